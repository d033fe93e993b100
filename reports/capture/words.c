#include "reports/capture/words.h"

#include "decoders/analysis/opcodes.h"
#include "reports/style.h"

#include <math.h>
#include <string.h>

/* A measured rate is worth showing beside the standard one from this difference on. */
#define NOTABLE_RATE_ERROR 0.005

static void clear_fact(gpointer fact)
{
    g_free(((OrbFact *)fact)->value);
}

static GArray *new_facts(void)
{
    GArray *facts = g_array_new(FALSE, FALSE, sizeof(OrbFact));
    g_array_set_clear_func(facts, clear_fact);
    return facts;
}

/* Empties `value`. An empty one adds nothing. */
static void add_fact(GArray *facts, const char *label, GString *value)
{
    if (value->len) {
        g_array_append_vals(facts, &(OrbFact){label, g_strdup(value->str)}, 1);
    }
    g_string_truncate(value, 0);
}

/* Appends the next item of a list, if it is known, and says if it is a guess. */
G_GNUC_PRINTF(3, 4)
static void add_item(GString *value, OrbBasis basis, const char *format, ...)
{
    if (basis == ORB_BASIS_NONE) {
        return;
    }
    g_string_append(value, value->len ? ", " : "");
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(value, format, arguments);
    va_end(arguments);
    g_string_append(value, basis == ORB_BASIS_GUESS ? " (a guess)" : "");
}

static void describe_bus(const OrbTrafficInfo *traffic, GString *value)
{
    if (traffic->bus == ORB_BUS_I2C) {
        add_item(value, MAX(traffic->bus_basis, ORB_BASIS_GIVEN), "I2C");
        if (traffic->clock_hz > 0) {
            add_item(value, ORB_BASIS_MEASURED, "%.3g kHz", traffic->clock_hz / 1e3);
        }
        add_item(value, traffic->address_bits_basis, "addresses written in %u bits",
                 traffic->address_bits);
        return;
    }
    add_item(value, MAX(traffic->bus_basis, ORB_BASIS_GIVEN),
             traffic->bus == ORB_BUS_UART ? "serial" : "none found");
    add_item(value, traffic->baud_basis, "%.0f baud", traffic->baud);
    if (traffic->baud_basis != ORB_BASIS_NONE && traffic->measured_baud > 0 &&
        fabs(traffic->measured_baud / traffic->baud - 1) > NOTABLE_RATE_ERROR) {
        g_string_append_printf(value, " (measured %.0f)", traffic->measured_baud);
    }
    add_item(value, traffic->frame_basis, "%s", orb_frame_name(traffic->frame).text);
    add_item(value, traffic->polarity_basis, traffic->inverted ? "idle low (RS-232)" : "idle high");
}

static void describe_lines(const OrbTrafficInfo *traffic, GString *value)
{
    add_item(value, traffic->scl.basis, "SCL on %s", traffic->scl.name);
    add_item(value, traffic->sda.basis, "SDA on %s", traffic->sda.name);
    add_item(value, traffic->host.basis,
             traffic->bus == ORB_BUS_I2C ? "the stream named %s" : "host on %s",
             traffic->host.name);
    add_item(value, traffic->device.basis, "display on %s", traffic->device.name);
    if (traffic->bus == ORB_BUS_UART && !traffic->device_present) {
        g_string_append(value, value->len ? "; " : "the host's only; ");
        g_string_append(value, "replies were not captured");
    }
}

bool orb_detection_has_display(const OrbDetection *detection)
{
    return detection->traffic.bus == ORB_BUS_UART || detection->address_basis != ORB_BASIS_NONE;
}

static void describe_model(const OrbDetection *detection, GString *value)
{
    if (detection->model_basis == ORB_BASIS_GUESS && !orb_detection_has_display(detection)) {
        g_string_append(value, "not known: no display was found");
        return;
    }
    g_string_append(value, detection->model->name);
    if (detection->model_basis == ORB_BASIS_MEASURED) {
        g_string_append(value, ", from its type reply");
    }
    if (detection->model_basis != ORB_BASIS_GUESS) {
        return;
    }
    g_string_append(value, ", a guess from the commands and the screen size");
    const OrbModel *const *rivals = detection->rivals;
    for (size_t i = 0; rivals[i]; i++) {
        g_string_append(value, i == 0 ? "; " : rivals[i + 1] ? ", " : " and ");
        g_string_append(value, rivals[i]->name);
    }
    if (rivals[0]) {
        g_string_append(value, rivals[1] ? " fit as well" : " fits as well");
    }
    g_string_append(value, ". Name it with --model.");
}

GArray *orb_facts_of_detection(const OrbDetection *detection, const char *source)
{
    const OrbTrafficInfo *traffic = &detection->traffic;
    GArray *facts = new_facts();
    g_autoptr(GString) value = g_string_new(source);
    if (traffic->format) {
        add_item(value, MAX(traffic->format_basis, ORB_BASIS_GIVEN), "read as %s", traffic->format);
    }
    add_fact(facts, "Capture", value);
    describe_bus(traffic, value);
    add_fact(facts, "Bus", value);
    describe_lines(traffic, value);
    add_fact(facts, "Lines", value);
    add_item(value, detection->address_basis, "0x%02X, 7-bit 0x%02X", detection->address7 * 2,
             detection->address7);
    add_fact(facts, "Address", value);
    if (detection->model) {
        describe_model(detection, value);
        add_fact(facts, "Model", value);
    }
    return facts;
}

double orb_summary_load(const OrbSummary *summary)
{
    const double span_s = summary->last_t - summary->first_t;
    return summary->busy_s > 0 && span_s > 0 ? MIN(summary->busy_s / span_s, 1) : -1;
}

static void add_count(GString *value, uint64_t count, const char *one, const char *many)
{
    add_item(value, ORB_BASIS_MEASURED, "%" G_GUINT64_FORMAT " %s", count, count == 1 ? one : many);
}

static uint64_t total(const uint64_t counts[UINT8_MAX + 1])
{
    uint64_t sum = 0;
    for (size_t opcode = 0; opcode <= UINT8_MAX; opcode++) {
        sum += counts[opcode];
    }
    return sum;
}

static void describe_time(const OrbSummary *summary, GString *value)
{
    const double load = orb_summary_load(summary);
    if (summary->timed) {
        g_string_append(value, orb_duration_label(summary->last_t - summary->first_t).text);
    }
    if (load >= 0) {
        add_item(value, ORB_BASIS_MEASURED, "%s busy %.*f %% of it",
                 summary->detection->traffic.bus == ORB_BUS_I2C ? "the bus" : "the host's line",
                 load < 0.001 ? 3 : 1, load * 100);
    }
}

static void describe_replies(const OrbSummary *summary, GString *value)
{
    const OrbLatency *latency = &summary->latency;
    add_count(value, summary->bytes[ORB_FROM_DEVICE], "byte", "bytes");
    if (summary->detection->model) {
        add_count(value, summary->replies, "reply", "replies");
        add_count(value, summary->keys, "key", "keys");
    }
    if (latency->count) {
        g_string_append_printf(value, "; latency %s", orb_duration_label(latency->least_s).text);
    }
    if (latency->count > 1) {
        g_string_append_printf(value, " to %s, mean %s", orb_duration_label(latency->most_s).text,
                               orb_duration_label(latency->total_s / (double)latency->count).text);
    }
}

GArray *orb_facts_of_summary(const OrbSummary *summary)
{
    const OrbDetection *detection = summary->detection;
    GArray *facts = new_facts();
    g_autoptr(GString) value = g_string_new(NULL);
    describe_time(summary, value);
    add_fact(facts, "Time", value);
    add_count(value, summary->bytes[ORB_FROM_HOST], "byte", "bytes");
    if (detection->model) {
        add_count(value, total(summary->commands), "command", "commands");
        add_count(value, summary->text_bytes, "character", "characters");
    }
    if (summary->gaps) {
        add_count(value, summary->gaps, "gap", "gaps");
    }
    add_fact(facts, "Host", value);
    if (detection->traffic.device_present || summary->bytes[ORB_FROM_DEVICE]) {
        describe_replies(summary, value);
        add_fact(facts, detection->model ? "Display" : "Device", value);
    }
    if (detection->model) {
        add_count(value, total(summary->stored), "non-volatile write", "non-volatile writes");
        add_fact(facts, "Memory", value);
    }
    return facts;
}

void orb_words_place(GString *text, const OrbDiagnostic *diagnostic)
{
    if (diagnostic->count > 1) {
        g_string_append_printf(text, "%" G_GUINT64_FORMAT " times, first ", diagnostic->count);
    }
    g_string_append_printf(text, "at offset %" G_GUINT64_FORMAT, diagnostic->first.offset);
    if (diagnostic->first.timed) {
        g_string_append_printf(text, " (%.6f s)", diagnostic->first.t);
    }
}

void orb_words_cites(GString *text, const OrbDiagnostic *diagnostic)
{
    for (size_t i = 0; i < diagnostic->cite_count; i++) {
        const OrbCite *cite = &diagnostic->cites[i];
        if (i && strcmp(cite->model, cite[-1].model) == 0) {
            g_string_append_printf(text, ", %s", cite->section);
        } else {
            g_string_append_printf(text, "%s%s %s", i ? "; " : "", cite->model, cite->section);
        }
    }
}

OrbPicture orb_picture_of_display(const OrbDisplay *display)
{
    const OrbScreen *screen = &display->screen;
    OrbPicture picture = {
        .columns = screen->columns,
        .rows = screen->rows,
        .cursor_column = screen->cursor_known ? screen->cursor_column : 0,
        .cursor_row = screen->cursor_row,
        .underline = display->settings[ORB_SETTING_UNDERLINE],
        .block = display->settings[ORB_SETTING_BLOCK],
        .dark = !display->settings[ORB_SETTING_DISPLAY_ON],
    };
    memcpy(picture.cells, screen->cells, sizeof picture.cells);
    memcpy(picture.glyphs, display->glyphs.rows, sizeof picture.glyphs);
    for (size_t glyph = 0; glyph < ORB_GLYPH_COUNT; glyph++) {
        picture.glyph_known[glyph] = display->glyphs.known >> glyph & 1;
    }
    for (size_t row = 0; row < screen->rows; row++) {
        for (size_t column = 0; column < screen->columns; column++) {
            picture.unknown[row][column] = screen->knowledge[row][column] == ORB_CELL_UNKNOWN;
            picture.marked[row][column] = screen->knowledge[row][column] == ORB_CELL_GUESSED;
        }
    }
    return picture;
}
