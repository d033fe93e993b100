#include "reports/capture/text_summary.h"

#include "reports/capture/words.h"
#include "reports/screen_text.h"

#include <string.h>

enum {
    INDENT = 2,
    LABEL_WIDTH = 9,
    COUNT_WIDTH = 8,
    GRAPHIC_GLYPHS = 4,
    MOST_UNKNOWN_OPCODES = 8,
};

static void append_heading(OrbLineWriter *writer, const char *heading)
{
    g_string_append_c(writer->out, '\n');
    orb_style_wrap(writer->out, &writer->options.style, ORB_TONE_STRONG, 0, heading);
}

static void append_labelled(OrbLineWriter *writer, size_t indent, const char *label,
                            const char *value)
{
    const OrbStyle *style = &writer->options.style;
    orb_style_tab(writer->out, indent);
    orb_style_column(writer->out, style, ORB_TONE_FAINT, label, LABEL_WIDTH);
    orb_style_wrap(writer->out, style, ORB_TONE_PLAIN, indent + LABEL_WIDTH, value);
}

static void append_facts(OrbLineWriter *writer, size_t indent, const GArray *facts)
{
    for (size_t i = 0; i < facts->len; i++) {
        const OrbFact *fact = &g_array_index(facts, OrbFact, i);
        append_labelled(writer, indent, fact->label, fact->value);
    }
}

void orb_capture_text_detection(OrbLineWriter *writer, const OrbDetection *detection)
{
    g_autoptr(GArray) facts = orb_facts_of_detection(detection, writer->options.source);
    append_facts(writer, 0, facts);
}

void orb_capture_text_finding(OrbLineWriter *writer, const OrbRecord *record)
{
    static const OrbTone tones[ORB_SEVERITY_COUNT] = {ORB_TONE_BAD, ORB_TONE_WARNING,
                                                      ORB_TONE_NOTE};
    const OrbDiagnostic *finding = record->finding.diagnostic;
    const OrbStyle *style = &writer->options.style;
    const size_t indent = INDENT + LABEL_WIDTH;
    GString *out = writer->out;
    GString *text = g_string_truncate(writer->scratch, 0);
    if (!record->finding.early && !writer->in_findings) {
        writer->in_findings = true;
        append_heading(writer, "Findings");
    } else {
        g_string_append_c(out, '\n');
    }
    orb_style_tab(out, INDENT);
    orb_style_column(out, style, tones[finding->severity], orb_severity_name(finding->severity),
                     LABEL_WIDTH);
    orb_style_append(out, style, ORB_TONE_STRONG, orb_code_info(finding->code)->name);
    g_string_append(out, ", ");
    orb_words_place(text, finding);
    orb_style_wrap(out, style, ORB_TONE_PLAIN, indent, text->str);
    orb_style_wrap(out, style, ORB_TONE_PLAIN, indent, finding->message);
    if (finding->remedy) {
        orb_style_tab(out, indent);
        orb_style_append(out, style, ORB_TONE_GOOD, "Remedy: ");
        orb_style_wrap(out, style, ORB_TONE_PLAIN, indent, finding->remedy);
    }
    if (finding->cite_count) {
        orb_words_cites(g_string_assign(text, "Manual: "), finding);
        if (finding->finding_id) {
            g_string_append_printf(text, " (%s in 'orbcheck lint')", finding->finding_id);
        }
        orb_style_wrap(out, style, ORB_TONE_FAINT, indent, text->str);
    }
}

static gint compare_counts(gconstpointer left, gconstpointer right, gpointer counts)
{
    const uint64_t a = ((const uint64_t *)counts)[*(const uint8_t *)left];
    const uint64_t b = ((const uint64_t *)counts)[*(const uint8_t *)right];
    return (a < b) - (a > b);
}

static void append_command_counts(OrbLineWriter *writer, const OrbSummary *summary)
{
    uint8_t opcodes[UINT8_MAX + 1];
    size_t used = 0;
    for (size_t opcode = 0; opcode <= UINT8_MAX; opcode++) {
        opcodes[used] = (uint8_t)opcode;
        used += summary->commands[opcode] != 0;
    }
    g_qsort_with_data(opcodes, (gint)used, 1, compare_counts, (gpointer)summary->commands);
    g_string_append(writer->out, used ? "\n" : "");
    size_t unknown = 0;
    for (size_t i = 0; i < used; i++) {
        const uint8_t opcode = opcodes[i];
        const OrbCommand *command = orb_model_command(summary->detection->model, opcode);
        if (!command && ++unknown > MOST_UNKNOWN_OPCODES) {
            continue;
        }
        g_string_append_printf(writer->out, "%*" G_GUINT64_FORMAT "  FE %02X  %s", COUNT_WIDTH + 1,
                               summary->commands[opcode], opcode,
                               command ? command->name : "(not of this model)");
        if (summary->stored[opcode]) {
            g_string_append_printf(writer->out, ", %" G_GUINT64_FORMAT " stored",
                                   summary->stored[opcode]);
        }
        g_string_append_c(writer->out, '\n');
    }
    if (unknown > MOST_UNKNOWN_OPCODES) {
        orb_style_wrapf(writer->out, &writer->options.style, ORB_TONE_PLAIN, INDENT + LABEL_WIDTH,
                        "and %zu more not of this model", unknown - MOST_UNKNOWN_OPCODES);
    }
}

static void append_addresses(OrbLineWriter *writer, const OrbSummary *summary)
{
    bool headed = false;
    for (unsigned address7 = 0; address7 < ORB_I2C_ADDRESS_COUNT; address7++) {
        const OrbAddressCounts *counts = &summary->addresses[address7];
        if (!counts->transfers) {
            continue;
        }
        if (!headed) {
            headed = true;
            g_string_append_c(writer->out, '\n');
            orb_style_append(writer->out, &writer->options.style, ORB_TONE_FAINT,
                             "  Address  7-bit  Transfers    Refused      Bytes");
            g_string_append_c(writer->out, '\n');
        }
        const OrbDetection *detection = summary->detection;
        const bool is_display = detection->address_basis && detection->address7 == address7;
        g_string_append_printf(writer->out,
                               "  0x%02X     0x%02X  %10" G_GUINT64_FORMAT " %10" G_GUINT64_FORMAT
                               " %10" G_GUINT64_FORMAT "%s\n",
                               address7 * 2, address7, counts->transfers, counts->refused,
                               counts->bytes, is_display ? "  the display" : "");
    }
}

static void append_verdict(OrbLineWriter *writer, const OrbSummary *summary)
{
    GString *text = g_string_truncate(writer->scratch, 0);
    for (OrbSeverity severity = 0; severity < ORB_SEVERITY_COUNT; severity++) {
        const size_t count = (size_t)summary->findings[severity];
        g_string_append_printf(text, "%s%zu %s%s", severity ? ", " : "", count,
                               orb_severity_name(severity), orb_plural(count));
    }
    if (summary->silenced) {
        g_string_append_printf(text, ", %" G_GUINT64_FORMAT " ignored", summary->silenced);
    }
    append_labelled(writer, INDENT, "Findings", text->str);
}

/* Bars and large digits, unlike a lone degree sign, cannot be read from their codes. */
static bool is_graphic(const OrbPicture *picture)
{
    size_t glyphs = 0;
    for (size_t row = 0; row < picture->rows; row++) {
        for (size_t column = 0; column < picture->columns; column++) {
            const uint8_t code = picture->cells[row][column];
            glyphs += code < ORB_FONT_CUSTOM_COUNT && picture->glyph_known[code];
        }
    }
    return glyphs >= GRAPHIC_GLYPHS;
}

void orb_capture_text_screen(OrbLineWriter *writer, const OrbDisplay *display, size_t indent)
{
    const OrbPicture picture = orb_picture_of_display(display);
    orb_screen_text_compact(writer->out, &writer->options.style, &picture, indent);
}

static void append_final_screen(OrbLineWriter *writer, const OrbDisplay *display)
{
    const OrbStyle *style = &writer->options.style;
    const OrbPicture picture = orb_picture_of_display(display);
    append_heading(writer, "Screen");
    if (memchr(picture.marked, true, sizeof picture.marked)) {
        orb_style_wrap(writer->out, style, ORB_TONE_FAINT, INDENT,
                       "Marked cells are a guess: the cursor was not known, or data was lost.");
    }
    /* In ASCII the dots take four times the room, and show no more than the text does. */
    if (style->utf8 && is_graphic(&picture)) {
        orb_screen_text_dots(writer->out, style, &picture, INDENT);
    }
    orb_screen_text_compact(writer->out, style, &picture, INDENT);
}

void orb_capture_text_summary(OrbLineWriter *writer, const OrbRecord *record)
{
    const OrbSummary *summary = record->summary;
    g_autoptr(GArray) facts = orb_facts_of_summary(summary);
    append_heading(writer, "Summary");
    append_facts(writer, INDENT, facts);
    append_verdict(writer, summary);
    append_addresses(writer, summary);
    if (record->display && orb_detection_has_display(summary->detection)) {
        append_command_counts(writer, summary);
        append_final_screen(writer, record->display);
    }
}
