/* The capture report. Steps stream out in blocks; the scripts of reports/assets/capture draw them.
 */
#include "reports/html.h"
#include "decoders/support/document.h"
#include "decoders/support/hex.h"
#include "reports/capture/html_state.h"
#include "reports/capture/html_waveform.h"
#include "reports/capture/json_records.h"
#include "reports/capture/line_writer.h"
#include "reports/capture/words.h"

#include <math.h>

enum {
    MOST_STEPS = 250000,
    MOST_MEGABYTES = 8,
    MEGABYTE = 1000 * 1000,
    STEPS_A_BLOCK = 2000,
};

static const char assets[] = "capture";

typedef struct {
    OrbCaptureWriterOptions options;
    bool begun;
    json_t *block; /* steps not yet written */
    size_t steps;
    size_t bytes;
    uint64_t steps_left_out;
    OrbPlace first_left_out;
    OrbHtmlState state;
    OrbHtmlWaveform *waveform;
    json_t *findings;
    GString *fallback;
} Writer;

static void *open_writer(const OrbCaptureWriterOptions *options)
{
    Writer *writer = g_new(Writer, 1);
    *writer = (Writer){.options = *options,
                       .block = json_array(),
                       .waveform = orb_html_waveform_new(),
                       .findings = json_array(),
                       .fallback = g_string_new(NULL)};
    return writer;
}

static void free_writer(void *state)
{
    Writer *writer = state;
    json_decref(writer->block);
    json_decref(writer->findings);
    orb_html_waveform_free(writer->waveform);
    g_string_free(writer->fallback, TRUE);
    g_free(writer);
}

static void take_edge(void *state, uint32_t channel, double t, OrbLevel level)
{
    Writer *writer = state;
    if (!writer->options.summary_only && writer->steps_left_out == 0) {
        orb_html_waveform_add(writer->waveform, channel, t, level);
    }
}

/* Rounded as a finding's times are, so that the page can match them. NULL if there is no time. */
static json_t *seconds(const OrbPlace *place, double t)
{
    return place->timed ? json_real(round(t * 1e9) / 1e9) : NULL;
}

static void write_block(Writer *writer)
{
    orb_html_data(writer->options.stream, "steps", writer->block);
    json_array_clear(writer->block);
}

static json_t *state_changes(Writer *writer, const OrbRecord *record)
{
    return record->display ? orb_html_state_update(&writer->state, record->display) : json_array();
}

static void add_step(Writer *writer, const OrbRecord *record)
{
    const OrbPlace *place = &record->place;
    if (writer->steps == MOST_STEPS || writer->bytes >= (size_t)MOST_MEGABYTES * MEGABYTE) {
        if (writer->steps_left_out++ == 0) {
            writer->first_left_out = *place;
        }
        return;
    }
    if (writer->steps++ == 0) {
        orb_html_waveform_begin(writer->waveform, place->t);
    }
    writer->bytes += record->length;

    g_autoptr(GString) meaning = g_string_new(NULL);
    orb_record_explain(record, meaning);
    json_array_append_new(
        writer->block,
        json_pack("[s i I o? o? o s o o]", orb_line_type(record), record->from == ORB_FROM_DEVICE,
                  (json_int_t)place->offset, seconds(place, place->t), seconds(place, place->end_t),
                  orb_hex_to_json(record->bytes, record->length), orb_record_title(record),
                  orb_json_text(meaning->str), state_changes(writer, record)));
    if (json_array_size(writer->block) == STEPS_A_BLOCK) {
        write_block(writer);
    }
}

static void add_finding(Writer *writer, const OrbRecord *record)
{
    const OrbDiagnostic *finding = record->finding.diagnostic;
    json_array_append_new(writer->findings, orb_record_to_json(record, writer->options.source));
    if (finding->first.timed) {
        orb_html_waveform_keep(writer->waveform, finding->first.t);
        orb_html_waveform_keep(writer->waveform, finding->last.t);
    }
    const OrbStyle style = {.utf8 = true};
    orb_style_wrapf(writer->fallback, &style, ORB_TONE_PLAIN, 0, "%s, %s: %s %s",
                    orb_severity_name(finding->severity), orb_code_info(finding->code)->name,
                    finding->message, finding->remedy ? finding->remedy : "");
    g_string_append_c(writer->fallback, '\n');
}

/* Takes over `facts`. */
static void add_facts(Writer *writer, json_t *pairs, GArray *facts)
{
    for (size_t i = 0; i < facts->len; i++) {
        const OrbFact *fact = &g_array_index(facts, OrbFact, i);
        json_array_append_new(pairs, json_pack("[so]", fact->label, orb_json_text(fact->value)));
        g_string_append_printf(writer->fallback, "%s: %s\n", fact->label, fact->value);
    }
    g_array_unref(facts);
}

static json_t *command_counts(const OrbSummary *summary)
{
    const OrbModel *model = summary->detection->model;
    json_t *counts = json_array();
    for (unsigned opcode = 0; model && opcode <= UINT8_MAX; opcode++) {
        const OrbCommand *command = orb_model_command(model, (uint8_t)opcode);
        if (summary->commands[opcode] > 0) {
            json_array_append_new(counts,
                                  json_pack("{si ss sI}", "opcode", opcode, "name",
                                            command ? command->name : "Unknown command", "count",
                                            (json_int_t)summary->commands[opcode]));
        }
    }
    return counts;
}

static json_t *signal_lines(const OrbTrafficInfo *traffic)
{
    const struct {
        const char *role;
        const OrbLine *line;
    } lines[] = {{"Host", &traffic->host},
                 {"Display", &traffic->device},
                 {"SCL", &traffic->scl},
                 {"SDA", &traffic->sda}};
    json_t *list = json_array();
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        const OrbLine *line = lines[i].line;
        if (line->basis != ORB_BASIS_NONE) {
            json_array_append_new(list, json_pack("{ss so sI}", "role", lines[i].role, "name",
                                                  orb_json_text(line->name), "channel",
                                                  (json_int_t)line->channel));
        }
    }
    return list;
}

static json_t *left_out(const Writer *writer)
{
    const OrbPlace *place = &writer->first_left_out;
    return writer->steps_left_out == 0
               ? NULL
               : json_pack("{sI sI so*}", "steps", (json_int_t)writer->steps_left_out, "offset",
                           (json_int_t)place->offset, "t", seconds(place, place->t));
}

static void finish(Writer *writer, const OrbRecord *record)
{
    const OrbSummary *summary = record->summary;
    const OrbDetection *detection = summary->detection;
    json_t *facts = json_array();
    add_facts(writer, facts, orb_facts_of_detection(detection, writer->options.source));
    add_facts(writer, facts, orb_facts_of_summary(summary));
    const double end_t = writer->steps_left_out ? writer->first_left_out.t : summary->last_t;

    json_auto_t *page =
        json_pack("{so so sO so so}", "source", orb_json_text(writer->options.source), "facts",
                  facts, "findings", writer->findings, "counts", command_counts(summary), "layout",
                  orb_html_state_layout());
    json_object_set_new(page, "ignored", json_integer((json_int_t)summary->silenced));
    json_object_set_new(page, "final", state_changes(writer, record));
    json_object_set_new(page, "lines", signal_lines(&detection->traffic));
    json_object_set_new(page, "waveform", orb_html_waveform_to_json(writer->waveform, end_t));
    json_object_set_new(page, "left_out", left_out(writer));
    json_object_set_new(page, "limit",
                        json_pack("{si si}", "steps", MOST_STEPS, "megabytes", MOST_MEGABYTES));
    write_block(writer);
    orb_html_data(writer->options.stream, "capture", page);
    orb_html_end(writer->options.stream, assets, writer->fallback->str);
}

static void take_record(void *state, const OrbRecord *record)
{
    Writer *writer = state;
    if (!writer->begun) {
        orb_html_begin(writer->options.stream, assets, "orbcheck capture report");
        writer->begun = true;
    }
    switch (record->kind) {
    case ORB_RECORD_DETECTION: /* the summary has the last word */
    case ORB_RECORD_SCREEN:    /* every step has a screen here */
        break;
    case ORB_RECORD_DIAGNOSTIC:
        if (!record->finding.early) {
            add_finding(writer, record);
        }
        break;
    case ORB_RECORD_SUMMARY:
        finish(writer, record);
        break;
    default:
        add_step(writer, record);
        break;
    }
}

const OrbCaptureWriter orb_capture_html = {
    .name = "html",
    .open = open_writer,
    .record = take_record,
    .edge = take_edge,
    .free = free_writer,
};
