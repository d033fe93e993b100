#include "decoders/capture/table.h"

#include <criterion/criterion.h>
#include <string.h>

static void assert_cells(const char *line, char delimiter, const char *expected)
{
    g_auto(OrbRow) row = {0};
    orb_row_split(&row, line, strlen(line), delimiter);
    g_autoptr(GString) seen = g_string_new(NULL);
    for (size_t i = 0; i < row.count; i++) {
        g_string_append_printf(seen, row.cells[i].quoted ? "{%s}" : "[%s]", row.cells[i].text);
    }
    cr_assert_str_eq(seen->str, expected);
}

Test(table, splits_with_and_without_quoting)
{
    assert_cells(" a , b,,", ',', "[a][b][][]");
    assert_cells("\"a,b\",\" \",\"say \"\"hi\"\"\" ,\"\"", ',', "{a,b}{ }{say \"hi\"}{}");
    assert_cells("0.5,\",,", ',', "[0.5][\"][][]");
    assert_cells("1,5\t\t2", '\t', "[1,5][][2]");
    assert_cells("", ';', "[]");
}

static bool is_header(const OrbRow *row)
{
    return orb_row_find(row, "Time [s]") >= 0 && orb_row_find(row, "Value") >= 0;
}

Test(table, finds_columns_by_name_under_a_title)
{
    static const char text[] = "My capture, of today\n\nNote;VALUE;time (s)\n;;\n"
                               "\"two\nlines\";7;1,5\nNote;VALUE;time (s)\n;8;2";
    cr_assert(orb_table_probe(text, is_header));
    cr_assert_not(orb_table_probe("Time [s],Data\n", is_header));
    g_autoptr(OrbInput) input = orb_input_from_memory("in", text, strlen(text), 0);
    g_autoptr(OrbLines) lines = orb_lines_new(input);
    g_autoptr(OrbTable) table = orb_table_open(lines, is_header, NULL);
    orb_table_allow_multiline(table);
    cr_assert_str_eq(orb_table_titles(table), "My capture, of today\n\n");
    const int time = orb_row_find(orb_table_header(table), "Time [s]");
    cr_assert_str_eq(orb_row_cell(orb_table_next(table), time)->text, "1,5");
    const OrbRow *last = orb_table_next(table);
    cr_assert_str_eq(orb_row_cell(last, time)->text, "2");
    cr_assert(last->unterminated);
    cr_assert_eq(orb_lines_number(lines), 8);
    cr_assert_null(orb_table_next(table));
}
