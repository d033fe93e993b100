#include "reports/run/text_failure.h"

#include "reports/run/transcript.h"
#include "reports/run/wording.h"
#include "reports/screen_text.h"

#include <string.h>

enum {
    LABEL_COLUMN = 2,
    VALUE_COLUMN = 12,
    BYTES_COLUMN = 14,
    MEANING_COLUMN = 33,
    MOST_CELLS_LISTED = 3,
};

void orb_text_field(GString *out, const OrbStyle *style, const char *label, const char *text)
{
    if (!text || !*text) {
        return;
    }
    orb_style_tab(out, LABEL_COLUMN);
    orb_style_append(out, style, ORB_TONE_FAINT, label);
    orb_style_tab(out, VALUE_COLUMN);
    orb_style_wrap(out, style, ORB_TONE_PLAIN, VALUE_COLUMN, text);
}

/* Codes are listed too, since two custom glyphs or two ROM characters can share a sign. */
static void write_cells(GString *out, const OrbStyle *style, const OrbPicture *expected,
                        const OrbPicture *seen, size_t count)
{
    size_t listed = 0;
    for (size_t row = 0; row < seen->rows; row++) {
        for (size_t column = 0; column < seen->columns && listed < MOST_CELLS_LISTED; column++) {
            if (seen->marked[row][column]) {
                orb_style_wrapf(out, style, ORB_TONE_PLAIN, VALUE_COLUMN,
                                "column %zu, row %zu: expected %02X, received %02X", column + 1,
                                row + 1, expected->cells[row][column], seen->cells[row][column]);
                listed++;
            }
        }
    }
    if (count > listed) {
        orb_style_wrapf(out, style, ORB_TONE_PLAIN, VALUE_COLUMN, "and %zu more cell%s",
                        count - listed, orb_plural(count - listed));
    }
}

static void write_sides(GString *out, const OrbStyle *style, const json_t *failure)
{
    OrbPicture expected = {0};
    OrbPicture seen;
    const bool has_expected =
        orb_picture_read_rows(&expected, json_object_get(failure, "expected_screen"));
    const bool has_seen = orb_picture_read_state(&seen, json_object_get(failure, "state"));
    const size_t count =
        has_expected && has_seen ? orb_picture_mark_differences(&expected, &seen) : 0;
    const char *what = orb_result_text(failure, "what");

    if (count == 0 || strcmp(what, "screen") != 0) {
        static const char *const sides[] = {"expected", "received"};
        for (size_t i = 0; i < G_N_ELEMENTS(sides); i++) {
            const char *text = orb_json_string(failure, sides[i]);
            orb_text_field(out, style, sides[i], text && !*text ? "nothing" : text);
        }
    }
    if (count > 0) {
        orb_screen_text_pair(out, style, &expected, "expected", &seen, "received", VALUE_COLUMN);
        write_cells(out, style, &expected, &seen, count);
    } else if (has_expected && !has_seen) {
        orb_text_field(out, style, "screen", "expected, but not read back:");
        orb_screen_text_compact(out, style, &expected, VALUE_COLUMN);
    } else if (has_seen && g_strv_contains((const char *const[]){"bars", "digits", NULL}, what)) {
        orb_screen_text_dots(out, style, &seen, VALUE_COLUMN);
    }
}

void orb_text_failure(GString *out, const OrbStyle *style, const OrbModel *model,
                      const json_t *result)
{
    size_t index;
    const json_t *item;
    json_array_foreach (json_object_get(result, "opcodes"), index, item) {
        g_autofree char *command = orb_wording_command(model, json_string_value(item));
        orb_text_field(out, style, index == 0 ? "command" : "", command);
    }
    g_autofree char *manual = orb_wording_cites(json_object_get(result, "cites"));
    orb_text_field(out, style, "manual", manual);
    orb_text_field(out, style, "known", orb_json_string(result, "known"));
    orb_text_field(out, style, "reason", orb_json_string(result, "reason"));
    json_array_foreach (json_object_get(result, "answers"), index, item) {
        g_autofree char *text = g_strdup_printf("%s %s", orb_result_text(item, "question"),
                                                orb_result_text(item, "answer"));
        orb_text_field(out, style, "operator", text);
    }
    const json_t *failure = json_object_get(result, "failure");
    orb_text_field(out, style, "sent", orb_json_string(failure, "sent"));
    write_sides(out, style, failure);
}

static void write_entry(GString *out, const OrbStyle *style, const json_t *entry)
{
    const char *from = orb_result_text(entry, "from");
    const json_t *time = json_object_get(entry, "t");
    if (time) {
        g_string_append_printf(out, "%10.4f", json_number_value(time));
    }
    orb_style_tab(out, VALUE_COLUMN);
    g_string_append(out, strcmp(from, "host") == 0     ? "> "
                         : strcmp(from, "device") == 0 ? "< "
                                                       : "  ");

    const char *bytes = orb_result_text(entry, "bytes");
    const char *meaning = orb_result_text(entry, "meaning");
    const char *note = orb_result_text(entry, "note");
    g_autofree char *words = g_strconcat(meaning, *meaning && *note ? "; " : "", note, NULL);
    if (*words && orb_style_width(style, bytes) < MEANING_COLUMN - BYTES_COLUMN) {
        orb_style_append(out, style, ORB_TONE_PLAIN, bytes);
        orb_style_tab(out, MEANING_COLUMN);
    } else {
        orb_style_wrap(out, style, ORB_TONE_PLAIN, BYTES_COLUMN, bytes);
    }
    if (*words) {
        orb_style_wrap(out, style, ORB_TONE_FAINT, MEANING_COLUMN, words);
    }
}

void orb_text_transcript(GString *out, const OrbStyle *style, const OrbModel *model,
                         const json_t *owner)
{
    json_auto_t *entries = orb_transcript_annotate(json_object_get(owner, "transcript"), model);
    if (json_array_size(entries) > 0) {
        orb_text_field(out, style, "wire", "> from the host, < from the display");
    }
    size_t index;
    const json_t *entry;
    json_array_foreach (entries, index, entry) {
        write_entry(out, style, entry);
    }
}
