/* A worked example must follow from its formula, to the digits that it prints. */
#include "harness/manual/rules.h"

#include "harness/manual/claims.h"
#include "harness/manual/formula.h"

#include <math.h>
#include <string.h>

static bool follows(const json_t *example, double result)
{
    const char *printed = orb_json_string(example, "printed");
    const char *point = strchr(printed, '.');
    const double last_digit = pow(10, point ? -(double)strlen(point + 1) : 0);
    const double slack = fabs(result) * json_number_value(json_object_get(example, "within")) / 100;
    return fabs(g_ascii_strtod(printed, NULL) - result) <= MAX(last_digit / 2, slack);
}

static char *describe_given(json_t *given)
{
    GString *text = g_string_new(NULL);
    const char *name;
    const json_t *value;
    json_object_foreach (given, name, value) {
        g_string_append_printf(text, "%s%s %.10g", text->len ? ", " : "", name,
                               json_number_value(value));
    }
    return g_string_free(text, FALSE);
}

static void check(const OrbRuleRun *run)
{
    size_t i;
    const json_t *example;
    json_array_foreach (json_object_get(run->manual, "examples"), i, example) {
        const json_t *claim = orb_claims_formula(run->manual, example);
        const char *formula = orb_json_string(claim, "formula");
        json_t *given = json_object_get(example, "given");
        double result;
        if (!formula || !orb_formula_evaluate(formula, given, &result, NULL) ||
            follows(example, result)) {
            continue;
        }
        const char *name = orb_json_string(example, "of");
        const char *printed = orb_json_string(example, "printed");
        g_autofree char *inputs = describe_given(given);
        json_t *draft =
            orb_draft_open(run, name, "The %s is printed as %s, but its formula gives %.6g.", name,
                           printed, result);
        orb_draft_cite(draft, run->manual, claim, "The %s is %s.", orb_json_string(claim, "name"),
                       formula);
        orb_draft_cite(draft, run->manual, example, "With %s, it is printed as %s.", inputs,
                       printed);
    }
}

const OrbRule orb_rule_example = {
    .name = "example",
    .check_one = check,
    .effect = "Copying the example and applying the formula give different results.",
    .reading = "The formula.",
    .why = "The formula covers every case, and the example is meant to be one of them.",
};
