#include "decoders/capture/lines.h"
#include "tests/support/waveform.h"

#include <criterion/criterion.h>
#include <string.h>

static void assert_lines(const char *data, size_t length, const char *expected)
{
    for (size_t chunk_size = 0; chunk_size <= 5; chunk_size++) {
        g_autoptr(OrbInput) input = orb_input_from_memory("in", data, length, chunk_size);
        g_autoptr(OrbLines) lines = orb_lines_new(input);
        g_autoptr(GString) seen = g_string_new(NULL);
        for (OrbLine line; orb_lines_next(lines, &line);) {
            g_string_append_printf(seen, "%d[%s%s", (int)orb_lines_number(lines), line.text,
                                   line.unterminated ? "" : "]");
        }
        cr_assert(orb_lines_finish(lines, NULL));
        cr_assert_str_eq(seen->str, expected);
    }
}

Test(lines, any_line_end)
{
    static const char text[] = "a\r\nb\rc\n\r\n\rd";
    assert_lines(text, strlen(text), "1[a]2[b]3[c]4[]5[]6[d");
    assert_lines("a\r", 2, "1[a]");
    assert_lines("a\r\n\x1A", 4, "1[a]");
    assert_lines("", 0, "");
}

Test(lines, any_encoding)
{
    static const char *const charsets[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    for (size_t i = 0; i < G_N_ELEMENTS(charsets); i++) {
        for (int marked = 0; marked <= 1; marked++) {
            g_autofree char *text =
                g_strconcat(marked ? "\uFEFF" : "", "Time [\u00B5s]\r\nbus \U0001F68C\r\n", NULL);
            gsize length;
            g_autofree char *data = g_convert(text, -1, charsets[i], "UTF-8", NULL, &length, NULL);
            assert_lines(data, length, "1[Time [\u00B5s]]2[bus \U0001F68C]");
        }
    }
}

Test(lines, windows_code_page)
{
    static const char text[] = "I\xB2"
                               "C \x80\nplain\n\x81\n";
    assert_lines(text, strlen(text), "1[I\u00B2C \u20AC]2[plain]3[\xC2\x81]");
}

Test(lines, refuses_a_line_past_the_limit)
{
    g_autofree char *text = g_strnfill(ORB_LINE_LIMIT + 10, 'a');
    text[1] = '\n';
    g_autoptr(OrbInput) input = orb_input_from_memory("in", text, strlen(text), 0);
    g_autoptr(OrbLines) lines = orb_lines_new(input);
    OrbLine line;
    cr_assert(orb_lines_next(lines, &line));
    cr_assert_not(orb_lines_next(lines, &line));
    g_autoptr(GError) error = NULL;
    cr_assert_not(orb_lines_finish(lines, &error));
    cr_assert_str_eq(error->message, "in: line 2: the line is longer than the limit of 1 MiB");
}

Test(lines, gives_a_long_line_in_pieces_of_whole_words)
{
    g_autoptr(GString) text = g_string_new(NULL);
    while (text->len < (size_t)ORB_LINE_LIMIT * 5 / 2) {
        g_string_append(text, "0xFE, ");
    }
    g_autoptr(OrbInput) input = orb_input_from_memory("in", text->str, text->len, 0);
    g_autoptr(OrbLines) lines = orb_lines_new(input);
    orb_lines_allow_long(lines);
    size_t length = 0;
    for (OrbLine line; orb_lines_next(lines, &line);) {
        length += line.length;
        cr_assert_eq(line.length % 6, 0);
        cr_assert_eq(line.continues, length < text->len);
        cr_assert_eq(orb_lines_number(lines), 1);
    }
    cr_assert_eq(length, text->len);
}
