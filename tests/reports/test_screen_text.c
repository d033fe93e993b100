#include "reports/screen_text.h"

#include <criterion/criterion.h>

static const OrbStyle ascii = {0};
static const OrbStyle utf8 = {.utf8 = true};

static OrbPicture picture_of(const char *state_text)
{
    json_auto_t *state = json_loads(state_text, 0, NULL);
    OrbPicture picture;
    cr_assert(orb_picture_read_state(&picture, state));
    return picture;
}

Test(screen_text, every_printable_character_has_a_shape_of_its_own)
{
    uint8_t shapes[0x80][ORB_FONT_HEIGHT];
    for (uint8_t code = ' '; code < 0x80; code++) {
        orb_font_dots(code, shapes[code]);
        for (uint8_t other = ' '; other < code; other++) {
            cr_assert_arr_neq(shapes[code], shapes[other], ORB_FONT_HEIGHT, "%02X and %02X", code,
                              other);
        }
    }
}

Test(screen_text, marks_custom_rom_and_unknown_cells)
{
    const OrbPicture picture = picture_of("{\"screen\": [\"41 03 5C DF ??\"]}");
    g_autoptr(GString) out = g_string_new(NULL);
    orb_screen_text_compact(out, &utf8, &picture, 1);
    cr_assert_str_eq(out->str, " ┌─────┐\n │A₃¤¤·│\n └─────┘\n"
                               " ₀-₇ custom glyph   ¤ depends on the ROM   · unknown\n");
}

Test(screen_text, an_ascii_sign_is_not_one_that_the_screen_shows)
{
    const OrbPicture picture = picture_of("{\"screen\": [\"23 00 3F ??\"]}");
    g_autoptr(GString) out = g_string_new(NULL);
    orb_screen_text_compact(out, &ascii, &picture, 0);
    cr_assert_str_eq(out->str, "+----+\n|#@?.|\n+----+\n@ custom glyph   . unknown\n");
}

Test(screen_text, a_cell_that_either_side_does_not_know_is_no_difference)
{
    OrbPicture left = picture_of("{\"screen\": [\"41 ?? 43 44\"]}");
    OrbPicture right = picture_of("{\"screen\": [\"41 42 ?? 45\"]}");
    cr_assert_eq(orb_picture_mark_differences(&left, &right), 1);
    cr_assert(left.marked[0][3] && right.marked[0][3]);
}

Test(screen_text, draws_a_glyphs_dots_and_the_cursor)
{
    const OrbPicture picture =
        picture_of("{\"screen\": [\"00 01\"], \"glyphs\": [\"18 14 00 00 00 00 00 01\"],"
                   " \"cursor\": {\"column\": 2, \"row\": 1, \"underline\": true}}");
    g_autoptr(GString) out = g_string_new(NULL);
    orb_screen_text_dots(out, &utf8, &picture, 0);
    cr_assert_str_eq(out->str, "┌─────────────┐\n"
                               "│ █▀▄         │\n"
                               "│             │\n"
                               "│             │\n"
                               "│     ▄ ▄▄▄▄▄ │\n"
                               "│       ????? │\n"
                               "└─────────────┘\n"
                               "? unknown\n");
}

Test(screen_text, the_dots_of_any_screen_fit_80_columns)
{
    const OrbStyle *const styles[] = {&ascii, &utf8};
    for (int columns = 1; columns <= ORB_MAX_COLUMNS; columns++) {
        OrbPicture picture = {.columns = (uint8_t)columns, .rows = 1};
        memset(picture.cells, 'H', sizeof picture.cells);
        for (size_t i = 0; i < G_N_ELEMENTS(styles); i++) {
            g_autoptr(GString) out = g_string_new(NULL);
            orb_screen_text_dots(out, styles[i], &picture, 2);
            g_auto(GStrv) lines = g_strsplit(out->str, "\n", -1);
            for (char **line = lines; *line; line++) {
                cr_assert_leq(g_utf8_strlen(*line, -1), ORB_TEXT_WIDTH);
            }
            cr_assert_eq(g_str_is_ascii(out->str), !styles[i]->utf8);
        }
    }
}
