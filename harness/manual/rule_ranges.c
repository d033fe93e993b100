/* A range must hold its default, and must fit the screen. */
#include "harness/manual/rules.h"

#include "harness/manual/claims.h"
#include "harness/manual/formula.h"
#include "harness/manual/quantity.h"

static bool same_member(const json_t *left, const json_t *right, const char *key)
{
    return json_equal(json_object_get(left, key), json_object_get(right, key));
}

/* The range in the default's own section, or else the first for that quantity. */
static const json_t *find_range(const json_t *manual, const json_t *setting)
{
    const json_t *found = NULL;
    size_t i;
    const json_t *range;
    json_array_foreach (json_object_get(manual, "ranges"), i, range) {
        if (same_member(range, setting, "of") && orb_quantity_comparable(range, setting) &&
            (!found || same_member(range, setting, "section"))) {
            found = range;
        }
    }
    return found;
}

static void check_default(const OrbRuleRun *run, const json_t *setting)
{
    const json_t *range = find_range(run->manual, setting);
    const json_t *printed = json_object_get(setting, "value");
    const double value = orb_quantity_number(setting, "value");
    if (!range || !json_is_number(printed) ||
        (value >= orb_quantity_number(range, "min") &&
         value <= orb_quantity_number(range, "max"))) {
        return;
    }
    const char *name = orb_json_string(setting, "of");
    g_autofree char *subject =
        g_strdup_printf("%s-in-%s", name, orb_json_string(setting, "section"));
    g_autofree char *given = orb_quantity_format(setting);
    g_autofree char *limits = orb_quantity_format(range);
    json_t *draft = orb_draft_open(run, subject, "The default %s, %s, is outside its range of %s.",
                                   name, given, limits);
    orb_draft_cite(draft, run->manual, setting, "The default %s is %s.", name, given);
    orb_draft_cite(draft, run->manual, range, "The %s runs from %s.", name, limits);
    orb_draft_depend(draft, range, json_number_value(printed), json_number_value(printed));
}

static void check_defaults(const OrbRuleRun *run)
{
    size_t i;
    const json_t *setting;
    json_array_foreach (json_object_get(run->manual, "defaults"), i, setting) {
        check_default(run, setting);
    }
}

static void check_geometry(const OrbRuleRun *run)
{
    const json_t *geometry = orb_claims_geometry(run->manual);
    size_t i;
    const json_t *range;
    json_array_foreach (json_object_get(run->manual, "ranges"), i, range) {
        const char *reaches = orb_json_string(range, "reaches");
        const double max = json_number_value(json_object_get(range, "max"));
        double edge;
        if (!reaches || !orb_formula_evaluate(reaches, geometry, &edge, NULL) || edge == max) {
            continue;
        }
        const char *name = orb_json_string(range, "of");
        g_autofree char *limits = orb_quantity_format(range);
        json_t *draft = orb_draft_open(
            run, name, "The %s ends at %.10g, but on a %dx%d display it should end at %.10g.", name,
            max, (int)orb_json_integer(geometry, "columns", 0),
            (int)orb_json_integer(geometry, "rows", 0), edge);
        orb_draft_cite(draft, run->manual, range, "The %s runs from %s.", name, limits);
        orb_draft_depend(draft, range, MIN(max, edge) + 1, MAX(max, edge));
    }
}

const OrbRule orb_rule_default = {
    .name = "default",
    .check_one = check_defaults,
    .effect = "A host that sends the default to restore it sends an invalid value.",
    .reading = "The range in the model's command table.",
    .why = "The range says what the command takes; a default is only one case of it.",
};

const OrbRule orb_rule_geometry = {
    .name = "geometry",
    .check_one = check_geometry,
    .effect = "A host that keeps to the range misses part of the screen, or runs off it.",
    .reading = "The size of the screen.",
    .why = "The size can be seen, and a range is easily carried over from another model.",
};
