/* The text report: one aligned row for each record of traffic. */
#include "reports/capture/text_summary.h"

#include "decoders/support/hex.h"

#include <string.h>

enum {
    TIME_WIDTH = 10,
    TIME_DECIMALS = 6,
    OFFSET_WIDTH = 6,
    BYTES_SHOWN = 4,
    BYTES_WIDTH = 3 * BYTES_SHOWN + 3,
    ESCAPE_WIDTH = sizeof "{00}" - 1,
    TRANSFER_BYTES_A_LINE = 16,
};

/* Where the row has got to, in columns; escape sequences take none. */
typedef struct {
    OrbLineWriter *writer;
    GString *out;
    size_t column;
} Row;

static void pad(Row *row, size_t count)
{
    const size_t start = row->out->len;
    memset(g_string_set_size(row->out, start + count)->str + start, ' ', count);
    row->column += count;
}

/* `text` is printable ASCII. */
static void put(Row *row, OrbTone tone, const char *text)
{
    const OrbStyle *style = &row->writer->options.style;
    const size_t length = strlen(text);
    if (style->colour) {
        g_string_append(row->out, orb_style_begin(style, tone));
    }
    g_string_append_len(row->out, text, (gssize)length);
    if (style->colour) {
        g_string_append(row->out, orb_style_end(style, tone));
    }
    row->column += length;
}

static GString *fresh(const Row *row)
{
    return g_string_truncate(row->writer->scratch, 0);
}

static void put_right(Row *row, const GString *text, size_t width)
{
    pad(row, width - MIN(text->len, width));
    put(row, ORB_TONE_FAINT, text->str);
    pad(row, 1);
}

static void end_line(Row *row, size_t indent)
{
    g_string_append_c(row->out, '\n');
    row->column = 0;
    pad(row, indent);
}

static void put_headings(Row *row, const OrbRecord *record)
{
    if (record->place.timed) {
        put_right(row, g_string_append(fresh(row), "Time (s)"), TIME_WIDTH);
    }
    put_right(row, g_string_append(fresh(row), "Offset"), OFFSET_WIDTH);
    put(row, ORB_TONE_FAINT,
        record->display ? "  Bytes          Meaning (> host, < display)" : "  (> host, < device)");
    end_line(row, 0);
}

static void put_place(Row *row, const OrbRecord *record)
{
    if (record->place.timed) {
        orb_line_append_seconds(fresh(row), record->place.t, TIME_DECIMALS);
        put_right(row, row->writer->scratch, TIME_WIDTH);
    }
    orb_text_append_number(fresh(row), record->place.offset);
    put_right(row, row->writer->scratch, OFFSET_WIDTH);
    put(row, ORB_TONE_PLAIN, record->from == ORB_FROM_HOST ? "> " : "< ");
}

static void put_bytes(Row *row, const OrbRecord *record, size_t width)
{
    GString *text = fresh(row);
    orb_hex_append(text, record->bytes, MIN(record->length, BYTES_SHOWN));
    g_string_append(text, record->length > BYTES_SHOWN ? ".." : "");
    put(row, record->kind == ORB_RECORD_BYTE ? ORB_TONE_PLAIN : ORB_TONE_FAINT, text->str);
    pad(row, width - MIN(text->len, width));
}

/* Spaces matter here, so long text is cut anywhere and each piece has its own quotes. */
static void put_text(Row *row, const OrbRecord *record)
{
    const size_t indent = row->column;
    for (size_t i = 0; i < record->length;) {
        if (i) {
            end_line(row, indent);
        }
        GString *text = g_string_append_c(fresh(row), '"');
        do {
            orb_text_append_cells(text, &record->bytes[i++], 1);
        } while (i < record->length && indent + text->len + ESCAPE_WIDTH < ORB_TEXT_WIDTH);
        put(row, ORB_TONE_GOOD, g_string_append_c(text, '"')->str);
    }
    if (record->host.effects & ORB_EFFECT_LOCKED) {
        end_line(row, indent);
        put(row, ORB_TONE_BAD, "ignored: locked");
    }
    end_line(row, 0);
}

static OrbTone tone_of(const OrbRecord *record)
{
    if (record->kind == ORB_RECORD_COMMAND) {
        const bool amiss = !record->command || record->host.unfinished ||
                           record->host.effects & ORB_EFFECT_REFUSED;
        return amiss ? ORB_TONE_BAD : ORB_TONE_PLAIN;
    }
    return record->from == ORB_FROM_DEVICE ? ORB_TONE_NOTE : ORB_TONE_WARNING;
}

static void put_meaning(Row *row, const OrbRecord *record)
{
    const size_t indent = row->column;
    put(row, tone_of(record), orb_record_title(record));
    const char *meaning = orb_line_writer_explain(row->writer, record);
    put(row, ORB_TONE_PLAIN, *meaning ? ": " : "");
    if (row->column + strlen(meaning) <= ORB_TEXT_WIDTH) {
        put(row, ORB_TONE_PLAIN, meaning);
        end_line(row, 0);
    } else {
        orb_style_wrap(row->out, &row->writer->options.style, ORB_TONE_PLAIN, indent + 2, meaning);
    }
}

static void put_transfer(Row *row, const OrbRecord *record)
{
    const size_t indent = row->column + 2;
    put(row, record->transfer.acked ? ORB_TONE_PLAIN : ORB_TONE_BAD,
        orb_line_writer_explain(row->writer, record));
    const bool fits = row->column + 1 + 3 * record->length <= ORB_TEXT_WIDTH;
    put(row, ORB_TONE_PLAIN, record->length ? ":" : "");
    for (size_t i = 0; i < record->length; i += TRANSFER_BYTES_A_LINE) {
        if (fits) {
            pad(row, 1);
        } else {
            end_line(row, indent);
        }
        orb_hex_append(row->out, record->bytes + i, MIN(record->length - i, TRANSFER_BYTES_A_LINE));
    }
    end_line(row, 0);
}

static void put_byte(Row *row, const OrbRecord *record)
{
    put_bytes(row, record, 2);
    const char *meaning = orb_line_writer_explain(row->writer, record);
    pad(row, *meaning ? 2 : 0);
    put(row, record->line_errors ? ORB_TONE_BAD : ORB_TONE_FAINT, meaning);
    end_line(row, 0);
}

static void write_row(OrbLineWriter *writer, const OrbRecord *record)
{
    Row row = {writer, writer->out, 0};
    if (writer->interrupted) {
        end_line(&row, 0);
    }
    if (!writer->headed) {
        put_headings(&row, record);
    }
    writer->headed = true;
    writer->interrupted = false;
    put_place(&row, record);
    if (record->kind == ORB_RECORD_BYTE) {
        put_byte(&row, record);
    } else if (record->kind == ORB_RECORD_TRANSFER) {
        put_transfer(&row, record);
    } else {
        put_bytes(&row, record, record->display ? BYTES_WIDTH : 0);
        (record->kind == ORB_RECORD_TEXT ? put_text : put_meaning)(&row, record);
    }
}

static void write_screen(OrbLineWriter *writer, const OrbRecord *record)
{
    const size_t indent = (record->place.timed ? TIME_WIDTH + 1 : 0) + OFFSET_WIDTH + 3;
    /* Without the rows of traffic, nothing else says when this was. */
    if (writer->options.summary_only) {
        Row row = {writer, writer->out, 0};
        end_line(&row, 0);
        put_place(&row, record);
        put(&row, ORB_TONE_PLAIN, orb_record_title(record));
        end_line(&row, 0);
    }
    orb_capture_text_screen(writer, record->display, indent);
}

static void write_record(void *state, const OrbRecord *record)
{
    OrbLineWriter *writer = state;
    switch (record->kind) {
    case ORB_RECORD_DETECTION:
        g_string_append(writer->out, writer->headed || writer->interrupted ? "\n" : "");
        orb_capture_text_detection(writer, record->detection);
        writer->interrupted = true;
        break;
    case ORB_RECORD_DIAGNOSTIC:
        orb_capture_text_finding(writer, record);
        writer->interrupted = true;
        break;
    case ORB_RECORD_SCREEN:
        write_screen(writer, record);
        break;
    case ORB_RECORD_SUMMARY:
        orb_capture_text_summary(writer, record);
        break;
    default:
        write_row(writer, record);
    }
    orb_line_writer_send(writer);
}

const OrbCaptureWriter orb_capture_text = {
    .name = "text",
    .open = orb_line_writer_open,
    .record = write_record,
    .free = orb_line_writer_free,
};
