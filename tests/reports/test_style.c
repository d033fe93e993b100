#include "reports/style.h"

#include <criterion/criterion.h>
#include <pty.h>
#include <unistd.h>

static const OrbStyle ascii = {0};
static const OrbStyle rich = {.colour = true, .utf8 = true};

Test(style, colour_needs_a_terminal_and_obeys_no_color)
{
    int master;
    int slave;
    cr_assert_eq(openpty(&master, &slave, NULL, NULL, NULL), 0);
    FILE *terminal = fdopen(slave, "w");
    FILE *file = tmpfile();
    g_setenv("TERM", "xterm", TRUE);
    g_unsetenv("NO_COLOR");
    cr_assert(orb_style_detect(terminal).colour);
    cr_assert_not(orb_style_detect(file).colour);
    g_setenv("NO_COLOR", "1", TRUE);
    cr_assert_not(orb_style_detect(terminal).colour);
    fclose(file);
    fclose(terminal);
    close(master);
}

Test(style, outside_text_cannot_carry_an_escape_sequence)
{
    g_autoptr(GString) out = g_string_new(NULL);
    orb_style_append(out, &rich, ORB_TONE_GOOD, "\033[2J\xFF é");
    cr_assert_str_eq(out->str, "\033[32m\\x1B[2J\\xFF é\033[0m");
    g_autofree char *plain = orb_style_printable(&ascii, "é");
    cr_assert_str_eq(plain, "\\u00E9");
}

Test(style, wraps_between_words_and_ignores_colour)
{
    g_autoptr(GString) out = g_string_new(NULL);
    g_autofree char *label = g_strnfill(ORB_TEXT_WIDTH - strlen("one two"), '-');
    orb_style_append(out, &rich, ORB_TONE_BAD, label);
    const size_t start = out->len;
    orb_style_wrap(out, &rich, ORB_TONE_PLAIN, 2, "one two three");
    cr_assert_str_eq(out->str + start, "one two\n  three\n");
}

Test(style, splits_a_word_that_no_line_can_hold)
{
    g_autoptr(GString) out = g_string_new(NULL);
    g_autofree char *word = g_strnfill(ORB_TEXT_WIDTH, 'x');
    orb_style_wrap(out, &ascii, ORB_TONE_PLAIN, 4, word);
    cr_assert_str_eq(out->str + ORB_TEXT_WIDTH, "\n    xxxx\n");
}

Test(style, a_column_has_its_width_whatever_it_holds)
{
    g_autoptr(GString) out = g_string_new(NULL);
    orb_style_column(out, &ascii, ORB_TONE_PLAIN, "/dev/serial/by-id/port7", 12);
    cr_assert_str_eq(out->str, "/dev...port7");
    for (size_t width = 0; width < 20; width++) {
        g_string_truncate(out, 0);
        orb_style_column(out, &rich, ORB_TONE_PLAIN, "表示器の試験です", width);
        cr_assert_eq(orb_style_width(&rich, out->str), width);
    }
}
