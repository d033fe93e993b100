#include "reports/csv.h"

#include <criterion/criterion.h>

Test(csv, cells_are_quoted_and_never_formulas)
{
    static const char *const cases[][2] = {
        {"FE 58", "FE 58"},         {NULL, ""},        {"a,b", "\"a,b\""},    {"a;b", "\"a;b\""},
        {"a\"b", "\"a\"\"b\""},     {"=A1", "'=A1"},   {"+1", "'+1"},         {"@x", "'@x"},
        {"-1+1", "'-1+1"},          {"-0.5", "-0.5"},  {" =A1", "\"' =A1\""}, {"\t=A1", "\\x09=A1"},
        {"a\r\nb", "a\\x0D\\x0Ab"}, {"＝A1", "'＝A1"}, {"\xFF", "\\xFF"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) line = g_string_new(NULL);
        orb_csv_cell(line, cases[i][0]);
        cr_expect_str_eq(line->str, cases[i][1]);
    }
}
