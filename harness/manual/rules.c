#include "harness/manual/rules.h"

#include "decoders/support/document.h"

#include <math.h>
#include <stdint.h>

static const OrbRule *const rules[] = {
    &orb_rule_forms,
    &orb_rule_two_values,
    &orb_rule_persistence,
    &orb_rule_default,
    &orb_rule_geometry,
    &orb_rule_example,
    &orb_rule_undefined,
    &orb_rule_index,
    &orb_rule_shared_fact,
    &orb_rule_module_type,
    NULL,
};

json_t *orb_rules_apply(const json_t *manuals)
{
    json_t *drafts = json_object();
    for (const OrbRule *const *rule = rules; *rule; rule++) {
        OrbRuleRun run = {*rule, manuals, NULL, drafts};
        if ((*rule)->check_all) {
            (*rule)->check_all(&run);
            continue;
        }
        size_t i;
        json_array_foreach (manuals, i, run.manual) {
            (*rule)->check_one(&run);
        }
    }
    return drafts;
}

static char *make_id(const OrbRuleRun *run, const char *subject)
{
    const char *scope = run->manual ? orb_json_string(run->manual, "model") : "manuals";
    g_autofree char *slug =
        g_strcanon(g_ascii_strdown(subject, -1), G_CSET_a_2_z G_CSET_DIGITS ".", '-');
    g_autofree char *id = g_strjoin("/", scope, run->rule->name, slug, NULL);
    return g_ascii_strdown(id, -1);
}

json_t *orb_draft_open(const OrbRuleRun *run, const char *subject, const char *summary_format, ...)
{
    g_autofree char *id = make_id(run, subject);
    json_t *draft = json_object_get(run->drafts, id);
    if (draft) {
        return draft;
    }
    va_list arguments;
    va_start(arguments, summary_format);
    json_t *summary = json_vsprintf(summary_format, arguments);
    va_end(arguments);

    const OrbRule *rule = run->rule;
    draft = json_pack("{ss ss ss so s[] s[] s[] ss ss ss}", "id", id, "rule", rule->name, "impact",
                      "editorial", "summary", summary, "claims", "opcodes", "when", "effect",
                      rule->effect, "reading", rule->reading, "why", rule->why);
    json_object_set_new(run->drafts, id, draft);
    return draft;
}

void orb_draft_cite(json_t *draft, const json_t *manual, const json_t *claim,
                    const char *says_format, ...)
{
    va_list arguments;
    va_start(arguments, says_format);
    json_t *says = json_vsprintf(says_format, arguments);
    va_end(arguments);
    json_array_append_new(json_object_get(draft, "claims"),
                          json_pack("{s{s[s]} so}", "cites", orb_json_string(manual, "model"),
                                    orb_json_string(claim, "section"), "says", says));

    const char *opcode = orb_json_string(claim, "opcode");
    json_t *opcodes = json_object_get(draft, "opcodes");
    if (opcode && !orb_json_contains(opcodes, opcode)) {
        json_array_append_new(opcodes, json_string(opcode));
        json_object_set_new(draft, "impact", json_string("protocol"));
    }
}

void orb_draft_depend(json_t *draft, const json_t *range, double min, double max)
{
    json_t *opcode = json_object_get(range, "opcode");
    json_t *byte = json_object_get(range, "byte");
    min = MAX(ceil(min), 0);
    max = MIN(floor(max), UINT8_MAX);
    if (opcode && byte && min <= max) {
        json_array_append_new(json_object_get(draft, "when"),
                              json_pack("{sO sO si si}", "opcode", opcode, "byte", byte, "min",
                                        (int)min, "max", (int)max));
    }
}
