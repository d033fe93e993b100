#include "harness/manual/formula.h"

#include <criterion/criterion.h>
#include <string.h>

Test(formula, follows_the_usual_order_of_operations)
{
    static const struct {
        const char *formula;
        double result;
    } cases[] = {
        {"2 + 3 * 4", 14}, {"(2 + 3) * 4", 20},
        {"10 - 4 - 3", 3}, {"16 / 4 / 2", 2},
        {"-2 * -3", 6},    {" 0x20 + 0.5 ", 32.5},
        {"abs(1 - 4)", 3}, {"floor(crystal / (8 * baud) - 1)", 73},
    };
    json_auto_t *given = json_pack("{si si}", "crystal", 8000000, "baud", 13500);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        double result;
        cr_assert(orb_formula_evaluate(cases[i].formula, given, &result, NULL));
        cr_expect_float_eq(result, cases[i].result, 1e-12, "%s", cases[i].formula);
    }
}

Test(formula, names_the_cause_of_a_refusal)
{
    g_autofree char *deep = g_strnfill(ORB_FORMULA_MAX_LENGTH + 1, '(');
    const char *const cases[][2] = {
        {"", "a number or a name at character 1"},
        {"1 +", "a number or a name at character 4"},
        {"(1", "')' at character 3"},
        {"1 2", "an operator at character 3"},
        {"1 / (2 - 2)", "divides by zero"},
        {"1e300 * 1e300", "too large"},
        {"speed", "no number is given for \"speed\""},
        {"sqrt(4)", "\"sqrt\" is not a function"},
        {deep, "limit of 200"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        double result;
        cr_assert_not(orb_formula_evaluate(cases[i][0], NULL, &result, &error));
        cr_expect_not_null(strstr(error->message, cases[i][1]), "%s", error->message);
    }
}
