#include "reports/capture/json_records.h"

#include "decoders/display/state.h"
#include "decoders/support/document.h"
#include "decoders/support/hex.h"
#include "reports/capture/words.h"

#include <math.h>

static const char replacement_character[] = "\xEF\xBF\xBD";

static void append_plain(GString *text, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (g_ascii_isprint((char)bytes[i])) {
            g_string_append_c(text, (char)bytes[i]);
        } else {
            g_string_append(text, replacement_character);
        }
    }
}

json_t *orb_screen_to_json(const OrbScreen *screen)
{
    static const char marks[] = {
        [ORB_CELL_UNKNOWN] = '?', [ORB_CELL_GUESSED] = '~', [ORB_CELL_KNOWN] = '.'};
    json_t *cells = json_array();
    json_t *texts = json_array();
    json_t *unknown = json_array();
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t row = 0; row < screen->rows; row++) {
        json_array_append_new(cells, orb_hex_to_json(screen->cells[row], screen->columns));
        append_plain(g_string_truncate(text, 0), screen->cells[row], screen->columns);
        json_array_append_new(texts, json_string(text->str));
        g_string_truncate(text, 0);
        for (size_t column = 0; column < screen->columns; column++) {
            g_string_append_c(text, marks[screen->knowledge[row][column]]);
        }
        json_array_append_new(unknown, json_string(text->str));
    }
    return json_pack("{so so so}", "cells", cells, "text", texts, "unknown", unknown);
}

static json_t *count(uint64_t number)
{
    return json_integer((json_int_t)number);
}

static json_t *seconds(double value)
{
    return json_real(round(value * 1e9) / 1e9);
}

/* Takes `value`. Only what is known is added, with how it came to be known. */
static void add_detected(json_t *object, const char *key, OrbBasis basis, json_t *value)
{
    if (basis != ORB_BASIS_NONE) {
        json_object_set(object, key, value);
        json_object_set_new(json_object_get(object, "basis"), key,
                            json_string(orb_basis_name(basis)));
    }
    json_decref(value);
}

static void add_line(json_t *object, const char *key, const OrbLine *line)
{
    add_detected(object, key, line->basis, orb_json_text(line->name ? line->name : ""));
}

static void add_detection(json_t *object, const OrbDetection *detection, const char *source)
{
    static const char *const buses[] = {
        [ORB_BUS_NONE] = "none", [ORB_BUS_UART] = "uart", [ORB_BUS_I2C] = "i2c"};
    const OrbTrafficInfo *traffic = &detection->traffic;
    json_object_update_new(object,
                           json_pack("{si so ss s{}}", "format", 1, "source", orb_json_text(source),
                                     "bus", buses[traffic->bus], "basis"));
    add_detected(object, "bus", traffic->bus_basis, json_string(buses[traffic->bus]));
    if (traffic->format) {
        add_detected(object, "input_format", traffic->format_basis, json_string(traffic->format));
    }
    add_line(object, "host", &traffic->host);
    add_line(object, "device", &traffic->device);
    add_line(object, "scl", &traffic->scl);
    add_line(object, "sda", &traffic->sda);
    add_detected(object, "baud", traffic->baud_basis, json_integer(llround(traffic->baud)));
    add_detected(object, "frame", traffic->frame_basis,
                 json_string(orb_frame_name(traffic->frame).text));
    add_detected(object, "inverted", traffic->polarity_basis, json_boolean(traffic->inverted));
    add_detected(object, "address_bits", traffic->address_bits_basis, count(traffic->address_bits));
    add_detected(object, "address7", detection->address_basis, count(detection->address7));
    add_detected(object, "address", detection->address_basis, count(detection->address7 * 2ULL));
    if (traffic->measured_baud > 0) {
        json_object_set_new(object, "measured_baud", json_integer(llround(traffic->measured_baud)));
    }
    if (traffic->clock_hz > 0) {
        json_object_set_new(object, "clock_hz", json_integer(llround(traffic->clock_hz)));
    }
    json_object_set_new(object, "replies_captured", json_boolean(traffic->device_present));
    if (detection->model) {
        add_detected(object, "model", detection->model_basis, json_string(detection->model->name));
        json_t *rivals = json_array();
        for (const OrbModel *const *rival = detection->rivals; *rival; rival++) {
            json_array_append_new(rivals, json_string((*rival)->name));
        }
        json_object_set_new(object, "also_fit", rivals);
    }
}

/* Its times are not called `t`, which only grows from line to line. */
static void add_diagnostic(json_t *object, const OrbDiagnostic *finding, bool early)
{
    json_t *cites = json_array();
    for (size_t i = 0; i < finding->cite_count; i++) {
        json_array_append_new(cites, json_pack("{ss ss}", "model", finding->cites[i].model,
                                               "section", finding->cites[i].section));
    }
    const bool timed = finding->first.timed && finding->last.timed;
    json_object_update_new(
        object,
        json_pack("{ss ss so so so so so* so* ss* so ss* so*}", "code",
                  orb_code_info(finding->code)->name, "severity",
                  orb_severity_name(finding->severity), "message", orb_json_text(finding->message),
                  "count", count(finding->count), "offset", count(finding->first.offset),
                  "last_offset", count(finding->last.offset), "first_t",
                  timed ? seconds(finding->first.t) : NULL, "last_t",
                  timed ? seconds(finding->last.t) : NULL, "remedy", finding->remedy, "cites",
                  cites, "finding", finding->finding_id, "early", early ? json_true() : NULL));
}

static json_t *by_opcode(const uint64_t counts[UINT8_MAX + 1])
{
    json_t *object = json_object();
    for (unsigned opcode = 0; opcode <= UINT8_MAX; opcode++) {
        if (counts[opcode]) {
            g_autofree char *key = orb_hex_format(&(uint8_t){(uint8_t)opcode}, 1);
            json_object_set_new(object, key, count(counts[opcode]));
        }
    }
    return object;
}

static json_t *address_counts(const OrbSummary *summary)
{
    json_t *addresses = json_array();
    for (int address7 = 0; address7 < ORB_I2C_ADDRESS_COUNT; address7++) {
        const OrbAddressCounts *counts = &summary->addresses[address7];
        if (counts->transfers) {
            json_array_append_new(
                addresses, json_pack("{si si so so so}", "address7", address7, "address",
                                     address7 * 2, "transfers", count(counts->transfers), "refused",
                                     count(counts->refused), "bytes", count(counts->bytes)));
        }
    }
    return addresses;
}

static void add_display(json_t *object, const OrbSummary *summary, const OrbDisplay *display)
{
    json_t *state = orb_display_state(display);
    json_object_del(state, "screen");
    const OrbLatency *latency = &summary->latency;
    json_t *latencies = latency->count
                            ? json_pack("{so so so}", "min", seconds(latency->least_s), "mean",
                                        seconds(latency->total_s / (double)latency->count), "max",
                                        seconds(latency->most_s))
                            : NULL;
    json_object_update_new(
        object,
        json_pack("{ss sb so so so so so so so so*}", "model", display->model->name,
                  "model_guessed", summary->detection->model_basis == ORB_BASIS_GUESS, "screen",
                  orb_screen_to_json(&display->screen), "state", state, "commands",
                  by_opcode(summary->commands), "nvm_writes", by_opcode(summary->stored),
                  "characters", count(summary->text_bytes), "replies", count(summary->replies),
                  "keys", count(summary->keys), "latency", latencies));
}

static void add_summary(json_t *object, const OrbSummary *summary)
{
    const double load = orb_summary_load(summary);
    const bool i2c = summary->detection->traffic.bus == ORB_BUS_I2C;
    json_object_update_new(
        object,
        json_pack("{so so so so* so* so* s{so so so so}}", "host_bytes",
                  count(summary->bytes[ORB_FROM_HOST]), "device_bytes",
                  count(summary->bytes[ORB_FROM_DEVICE]), "gaps", count(summary->gaps), "duration",
                  summary->timed ? seconds(summary->last_t - summary->first_t) : NULL, "bus_load",
                  load >= 0 ? json_real(round(load * 1e6) / 1e6) : NULL, "addresses",
                  i2c ? address_counts(summary) : NULL, "findings", "error",
                  count(summary->findings[ORB_SEVERITY_ERROR]), "warning",
                  count(summary->findings[ORB_SEVERITY_WARNING]), "note",
                  count(summary->findings[ORB_SEVERITY_NOTE]), "ignored",
                  count(summary->silenced)));
}

json_t *orb_record_to_json(const OrbRecord *record, const char *source)
{
    json_t *object = json_pack("{ss}", "type", orb_record_kind_name(record->kind));
    if (record->kind == ORB_RECORD_DETECTION) {
        add_detection(object, record->detection, source);
    } else if (record->kind == ORB_RECORD_DIAGNOSTIC) {
        add_diagnostic(object, record->finding.diagnostic, record->finding.early);
    } else if (record->kind == ORB_RECORD_SCREEN) {
        json_object_update_new(object,
                               json_pack("{so* so so}", "t",
                                         record->place.timed ? seconds(record->place.t) : NULL,
                                         "offset", count(record->place.offset), "screen",
                                         orb_screen_to_json(&record->display->screen)));
    } else {
        if (record->display) {
            add_display(object, record->summary, record->display);
        }
        add_summary(object, record->summary);
    }
    return object;
}
