/* CSV: one table, with a row for each record, each detected fact and each row of a screen. */
#include "decoders/support/hex.h"
#include "reports/capture/line_writer.h"
#include "reports/capture/words.h"
#include "reports/csv.h"

enum {
    TIME_DECIMALS = 9,
};

typedef enum {
    COLUMN_FROM,
    COLUMN_OPCODE,
    COLUMN_NAME,
    COLUMN_BYTES,
    COLUMN_MEANING,
    COLUMN_SEVERITY,
    COLUMN_REPEATS,
    COLUMN_REMEDY,
    COLUMN_MANUAL,
    COLUMN_COUNT,
} Column;

static const char *const headings[] = {"type",  "t",       "offset",   "from",  "opcode", "name",
                                       "bytes", "meaning", "severity", "count", "remedy", "manual"};

/* `place` may be NULL. */
static void append_row(OrbLineWriter *writer, const char *type, const OrbPlace *place,
                       const char *const cells[COLUMN_COUNT])
{
    GString *out = writer->out;
    g_string_append_c(g_string_append(out, type), ',');
    if (place && place->timed) {
        orb_line_append_seconds(out, place->t, TIME_DECIMALS);
    }
    g_string_append_c(out, ',');
    if (place) {
        orb_text_append_number(out, place->offset);
    }
    g_string_append_c(out, ',');
    orb_csv_row(out, cells, COLUMN_COUNT);
}

static void append_facts(OrbLineWriter *writer, const OrbRecord *record, GArray *facts)
{
    for (size_t i = 0; i < facts->len; i++) {
        const OrbFact *fact = &g_array_index(facts, OrbFact, i);
        const char *cells[COLUMN_COUNT] = {
            [COLUMN_NAME] = fact->label, [COLUMN_MEANING] = fact->value};
        append_row(writer, orb_line_type(record), NULL, cells);
    }
    g_array_unref(facts);
}

static void append_screen(OrbLineWriter *writer, const OrbRecord *record, const OrbPlace *place)
{
    const OrbScreen *screen = &record->display->screen;
    for (size_t row = 0; row < screen->rows; row++) {
        g_autofree char *name = g_strdup_printf("Row %zu", row + 1);
        g_autofree char *bytes = orb_hex_format(screen->cells[row], screen->columns);
        GString *text = g_string_truncate(writer->scratch, 0);
        orb_screen_append_row(text, screen, row);
        const char *cells[COLUMN_COUNT] = {
            [COLUMN_NAME] = name, [COLUMN_BYTES] = bytes, [COLUMN_MEANING] = text->str};
        append_row(writer, orb_line_type(record), place, cells);
    }
}

static void append_diagnostic(OrbLineWriter *writer, const OrbRecord *record)
{
    const OrbDiagnostic *finding = record->finding.diagnostic;
    g_autofree char *count = g_strdup_printf("%" G_GUINT64_FORMAT, finding->count);
    orb_words_cites(g_string_truncate(writer->scratch, 0), finding);
    const char *cells[COLUMN_COUNT] = {
        [COLUMN_NAME] = orb_code_info(finding->code)->name,
        [COLUMN_MEANING] = finding->message,
        [COLUMN_SEVERITY] = orb_severity_name(finding->severity),
        [COLUMN_REPEATS] = count,
        [COLUMN_REMEDY] = finding->remedy,
        [COLUMN_MANUAL] = writer->scratch->str,
    };
    append_row(writer, orb_line_type(record), &record->place, cells);
}

static void append_traffic(OrbLineWriter *writer, const OrbRecord *record)
{
    const bool has_opcode = record->kind == ORB_RECORD_COMMAND && record->length > 1;
    g_autofree char *opcode = has_opcode        ? orb_hex_format(record->bytes + 1, 1)
                              : record->command ? orb_hex_format(&record->command->opcode, 1)
                                                : NULL;
    g_autofree char *bytes = orb_hex_format(record->bytes, record->length);
    const char *cells[COLUMN_COUNT] = {
        [COLUMN_FROM] = record->from == ORB_FROM_HOST ? "host" : "device",
        [COLUMN_OPCODE] = opcode,
        [COLUMN_NAME] = record->command ? record->command->name : orb_record_title(record),
        [COLUMN_BYTES] = bytes,
        [COLUMN_MEANING] = orb_line_writer_explain(writer, record),
    };
    append_row(writer, orb_line_type(record), &record->place, cells);
}

static void write_record(void *state, const OrbRecord *record)
{
    OrbLineWriter *writer = state;
    if (!writer->headed) {
        writer->headed = true;
        orb_csv_row(writer->out, headings, G_N_ELEMENTS(headings));
    }
    switch (record->kind) {
    case ORB_RECORD_DETECTION:
        append_facts(writer, record,
                     orb_facts_of_detection(record->detection, writer->options.source));
        break;
    case ORB_RECORD_SCREEN:
        append_screen(writer, record, &record->place);
        break;
    case ORB_RECORD_DIAGNOSTIC:
        append_diagnostic(writer, record);
        break;
    case ORB_RECORD_SUMMARY:
        append_facts(writer, record, orb_facts_of_summary(record->summary));
        if (record->display) {
            append_screen(writer, record, NULL);
        }
        break;
    default:
        append_traffic(writer, record);
    }
    orb_line_writer_send(writer);
}

const OrbCaptureWriter orb_capture_csv = {
    .name = "csv",
    .open = orb_line_writer_open,
    .record = write_record,
    .free = orb_line_writer_free,
};
