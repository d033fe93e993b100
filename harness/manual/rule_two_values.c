/* A manual must give a quantity, a range, a default or a command's persistence only one value. */
#include "harness/manual/rules.h"

#include "harness/manual/claims.h"
#include "harness/manual/quantity.h"

#include <string.h>

static bool all_agree(const json_t *claims)
{
    for (size_t i = 1; i < json_array_size(claims); i++) {
        if (!orb_quantity_agrees(json_array_get(claims, 0), json_array_get(claims, i))) {
            return false;
        }
    }
    return true;
}

static void group_by_name(json_t *groups, const json_t *claims, const char *prefix)
{
    size_t i;
    json_t *claim;
    json_array_foreach (claims, i, claim) {
        g_autofree char *name = g_strconcat(prefix, orb_json_string(claim, "of"), NULL);
        orb_claims_group(groups, name, claim);
    }
}

static void group_geometry(json_t *groups, const json_t *claims, const char *key)
{
    g_autofree char *name = g_strconcat("number of ", key, NULL);
    size_t i;
    const json_t *claim;
    json_array_foreach (claims, i, claim) {
        json_auto_t *value = json_pack("{sO sO}", "section", json_object_get(claim, "section"),
                                       "value", json_object_get(claim, key));
        orb_claims_group(groups, name, value);
    }
}

static void check_quantities(const OrbRuleRun *run)
{
    json_auto_t *groups = json_object();
    group_geometry(groups, json_object_get(run->manual, "geometry"), "columns");
    group_geometry(groups, json_object_get(run->manual, "geometry"), "rows");
    group_by_name(groups, json_object_get(run->manual, "values"), "");
    group_by_name(groups, json_object_get(run->manual, "ranges"), "range of the ");
    group_by_name(groups, json_object_get(run->manual, "defaults"), "default ");

    const char *name;
    const json_t *claims;
    json_object_foreach (groups, name, claims) {
        if (all_agree(claims)) {
            continue;
        }
        g_autofree char *values = orb_quantity_format_all(claims);
        json_t *draft = orb_draft_open(run, name, "The %s is given %s.", name, values);
        size_t i;
        const json_t *claim;
        json_array_foreach (claims, i, claim) {
            g_autofree char *value = orb_quantity_format(claim);
            orb_draft_cite(draft, run->manual, claim, "The %s is %s.", name, value);
        }
    }
}

static const char *describe_persistence(const char *remembered)
{
    if (strcmp(remembered, "yes") == 0) {
        return "stored only under Remember";
    }
    return strcmp(remembered, "always") == 0 ? "always stored" : "never stored";
}

static void check_persistence(const OrbRuleRun *run)
{
    size_t i;
    const json_t *prose;
    json_array_foreach (json_object_get(run->manual, "persistence"), i, prose) {
        const char *opcode = orb_json_string(prose, "opcode");
        const json_t *command =
            orb_claims_find(json_object_get(run->manual, "commands"), "opcode", opcode);
        const char *listed = orb_json_string(command, "remembered");
        const char *described = orb_json_string(prose, "remembered");
        if (!listed || strcmp(listed, described) == 0) {
            continue;
        }
        listed = describe_persistence(listed);
        described = describe_persistence(described);
        g_autofree char *subject = g_strconcat("fe", opcode, NULL);
        json_t *draft = orb_draft_open(run, subject, "FE %s is listed as %s, but described as %s.",
                                       opcode, listed, described);
        orb_draft_cite(draft, run->manual, command, "By its Remembered line, it is %s.", listed);
        orb_draft_cite(draft, run->manual, prose, "By the text, it is %s.", described);
    }
}

const OrbRule orb_rule_two_values = {
    .name = "two-values",
    .check_one = check_quantities,
    .effect = "A design that relies on one value may meet a unit that has the other.",
    .reading = "None is recorded.",
    .why = "The claims alone cannot say which value is right.",
};

const OrbRule orb_rule_persistence = {
    .name = "persistence",
    .check_one = check_persistence,
    .effect = "A setting may be lost at power-off, or may wear the memory unexpectedly.",
    .reading = "The persistence in the model's command table.",
    .why = "The claims alone cannot say which is right; a power cycle of a unit can.",
};
