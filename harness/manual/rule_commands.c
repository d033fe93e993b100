/* A command that a manual uses must be defined, and one that it defines must be in each index. */
#include "harness/manual/rules.h"

#include "harness/manual/claims.h"

/* A use gives the command's opcode or, where the manual prints none, its name. */
static void check_use(const OrbRuleRun *run, const json_t *defined, const json_t *use)
{
    const char *opcode = orb_json_string(use, "opcode");
    const char *name = opcode ? opcode : orb_json_string(use, "name");
    if (opcode ? json_object_get(defined, opcode)
               : orb_claims_find(json_object_get(run->manual, "commands"), "name", name)) {
        return;
    }
    g_autofree char *subject = g_strconcat(opcode ? "fe" : "", name, NULL);
    g_autofree char *label = g_strdup_printf(opcode ? "FE %s" : "The command \"%s\"", name);
    json_t *draft = orb_draft_open(run, subject, "%s is used, but no section defines it.", label);
    const char *purpose = orb_json_string(use, "purpose");
    orb_draft_cite(draft, run->manual, use, "%s %s.", label, purpose ? purpose : "is mentioned");
    if (opcode) {
        json_object_set_new(draft, "when", json_pack("[{ss}]", "opcode", opcode));
    }
}

static void check_undefined(const OrbRuleRun *run)
{
    json_auto_t *defined = orb_claims_by_opcode(json_object_get(run->manual, "commands"));
    json_auto_t *uses = json_array();
    json_array_extend(uses, json_object_get(run->manual, "uses"));
    size_t i;
    const json_t *entry;
    json_array_foreach (json_object_get(run->manual, "indexes"), i, entry) {
        json_array_extend(uses, json_object_get(entry, "entries"));
    }
    json_array_foreach (uses, i, entry) {
        check_use(run, defined, entry);
    }
}

static void check_index(const OrbRuleRun *run, const json_t *index)
{
    const char *title = orb_json_string(index, "name");
    json_auto_t *listed = orb_claims_by_opcode(json_object_get(index, "entries"));
    size_t i;
    const json_t *command;
    json_array_foreach (json_object_get(run->manual, "commands"), i, command) {
        const char *opcode = orb_json_string(command, "opcode");
        if (json_object_get(listed, opcode)) {
            continue;
        }
        const char *name = orb_json_string(command, "name");
        g_autofree char *subject =
            g_strdup_printf("fe%s-in-%s", opcode, orb_json_string(index, "section"));
        json_t *draft =
            orb_draft_open(run, subject, "FE %s, %s, is missing from the %s.", opcode, name, title);
        orb_draft_cite(draft, run->manual, command, "FE %s is %s.", opcode, name);
        orb_draft_cite(draft, run->manual, index, "The %s has no FE %s.", title, opcode);
        json_object_set_new(draft, "impact", json_string("editorial"));
    }
}

static void check_indexes(const OrbRuleRun *run)
{
    size_t i;
    const json_t *index;
    json_array_foreach (json_object_get(run->manual, "indexes"), i, index) {
        check_index(run, index);
    }
}

const OrbRule orb_rule_undefined = {
    .name = "undefined",
    .check_one = check_undefined,
    .effect = "Its arguments and persistence are unknown, and the unit may lack it.",
    .reading = "The command exists only if the model's command table has it.",
    .why = "A mention alone may have been carried over from another model's manual.",
};

const OrbRule orb_rule_index = {
    .name = "index",
    .check_one = check_indexes,
    .effect = "Someone who looks the opcode up there will take it for an unknown command.",
    .reading = "The command exists.",
    .why = "Its own section defines it in full.",
};
