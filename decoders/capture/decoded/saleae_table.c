/* Logic 2's data table: name,type,start_time,duration and whichever columns its analyzers add. */
#include "decoders/capture/decoded/saleae_rows.h"

#include <string.h>

typedef enum {
    ROW_DATA,
    ROW_ADDRESS,
    ROW_START,
    ROW_STOP,
    ROW_FOREIGN,
} RowKind;

typedef struct {
    bool is_used;
    bool after_start;
    double start_t;
    OrbSameness sameness;
} Analyzer;

typedef struct {
    OrbSaleaeRows rows;
    int name, type, duration, data, error, ack, address, read, channel; /* columns */
    bool any_used;
} Reader;

static bool is_header(const OrbRow *row)
{
    const int general = (orb_row_find(row, "name") >= 0) + (orb_row_find(row, "type") >= 0) +
                        (orb_row_find(row, "duration") >= 0);
    const bool has_data = orb_row_find(row, "data") >= 0;
    return orb_row_find(row, "start_time") >= 0 ? general > 0 || has_data : general > 0 && has_data;
}

static OrbConfidence probe_saleae_table(const OrbHead *head)
{
    return orb_table_probe(head->text, is_header) ? ORB_PROBE_CERTAIN : ORB_PROBE_NO;
}

static const OrbCell *cell_at(const Reader *reader, int column)
{
    return orb_saleae_rows_cell(&reader->rows, column);
}

static RowKind classify(const Reader *reader)
{
    static const char *const types[] = {
        [ROW_DATA] = "data", [ROW_ADDRESS] = "address", [ROW_START] = "start", [ROW_STOP] = "stop"};
    if (cell_at(reader, reader->channel)->length > 0) {
        return ROW_FOREIGN; /* I2S calls its samples data too */
    }
    if (reader->type >= 0) {
        RowKind kind = ROW_DATA;
        while (kind < ROW_FOREIGN && !orb_cell_is(cell_at(reader, reader->type), types[kind])) {
            kind++;
        }
        return kind;
    }
    if (cell_at(reader, reader->address)->length > 0) {
        return ROW_ADDRESS;
    }
    /* With no type, START and STOP look alike, and an address follows either. */
    return reader->address >= 0 && cell_at(reader, reader->data)->length == 0 &&
                   cell_at(reader, reader->ack)->length == 0
               ? ROW_STOP
               : ROW_DATA;
}

/* Logic 2 quotes characters and not numbers. A spreadsheet may quote everything, or nothing. */
static OrbValue value_at(const Reader *reader, int column)
{
    OrbValue value = orb_saleae_rows_value(&reader->rows, column);
    const int time = reader->rows.time_column;
    if (cell_at(reader, column)->quoted && time >= 0 && !cell_at(reader, time)->quoted &&
        (value.radixes & ORB_RADIX_BIT(ORB_RADIX_ASCII))) {
        value.radixes = ORB_RADIX_BIT(ORB_RADIX_ASCII);
    }
    return value;
}

static bool take_address(Reader *reader, OrbFeedStream *stream)
{
    OrbFeed *feed = reader->rows.feed;
    const Analyzer *analyzer = stream->state;
    if (reader->address < 0) {
        return orb_feed_fail(feed,
                             "the table has no \"address\" column; export it with all columns");
    }
    const OrbAck read = orb_saleae_ack(cell_at(reader, reader->read));
    if (reader->read < 0) {
        orb_feed_note(feed, stream, ORB_NOTE_DATA_LOST,
                      "there is no \"read\" column, so the transfer is taken for a write");
    } else if (read == ORB_ACK_UNSEEN) {
        return orb_feed_reject(feed, cell_at(reader, reader->read)->text, "true or false");
    }
    const double t = stream->t;
    stream->t = analyzer->after_start ? analyzer->start_t : t;
    const bool taken = orb_feed_start(feed, stream, value_at(reader, reader->address),
                                      read == ORB_ACK_GIVEN ? ORB_FROM_DEVICE : ORB_FROM_HOST,
                                      orb_saleae_ack(cell_at(reader, reader->ack)));
    stream->t = t;
    return taken || orb_feed_reject(feed, cell_at(reader, reader->address)->text,
                                    "a 7-bit address in the radix of this analyzer");
}

/* A quote that opens at the end of a row holds a line end, and closes in the next line. */
static bool takes_line_end(Reader *reader)
{
    const OrbRow *row = reader->rows.row;
    const OrbCell *cell = cell_at(reader, reader->data);
    OrbLine rest;
    return cell == &row->cells[row->count - 1] && !cell->quoted && strcmp(cell->text, "\"") == 0 &&
           (cell_at(reader, reader->name)->quoted ||
            row->count < orb_table_header(reader->rows.table)->count) &&
           orb_feed_next_line(reader->rows.feed, &rest) &&
           (*rest.text == '"' ||
            orb_feed_reject(reader->rows.feed, rest.text, "the end of the quoted cell above"));
}

static bool take_data(Reader *reader, OrbFeedStream *stream)
{
    OrbFeed *feed = reader->rows.feed;
    Analyzer *analyzer = stream->state;
    if (reader->data >= (int)reader->rows.row->count) {
        return orb_feed_fail(feed, "the row has too few cells; it is cut short");
    }
    const OrbValue value =
        takes_line_end(reader) ? orb_value_exact('\n') : value_at(reader, reader->data);
    if (orb_feed_failed(feed)) {
        return false;
    }
    bool taken;
    if (stream->info.is_i2c) {
        taken = orb_feed_data(feed, stream, value, orb_saleae_ack(cell_at(reader, reader->ack)));
    } else {
        orb_sameness_add(&analyzer->sameness, value, stream->t);
        taken = orb_feed_value(feed, stream, ORB_FROM_HOST, value,
                               orb_saleae_line_errors(cell_at(reader, reader->error)->text));
    }
    return taken || orb_saleae_rows_reject(&reader->rows, stream, reader->data);
}

static bool stamp(Reader *reader, OrbFeedStream *stream)
{
    const OrbCell *duration = cell_at(reader, reader->duration);
    if (reader->duration >= 0 && reader->rows.time_column >= 0 &&
        (!orb_number_parse(duration->text, duration->length, &stream->duration) ||
         stream->duration < 0)) {
        stream->duration = 0;
        return orb_feed_reject(reader->rows.feed, duration->text, "a duration");
    }
    return orb_saleae_rows_stamp(&reader->rows, stream);
}

static void take_row(Reader *reader)
{
    OrbFeed *feed = reader->rows.feed;
    const RowKind kind = classify(reader);
    OrbFeedStream *stream =
        orb_feed_stream(feed, &(OrbStreamInfo){.name = cell_at(reader, reader->name)->text});
    if (!stream || !stamp(reader, stream)) {
        return;
    }
    Analyzer *analyzer = stream->state;
    if (kind == ROW_FOREIGN) {
        if (analyzer->is_used && reader->name >= 0) {
            orb_feed_reject(feed, cell_at(reader, reader->type)->text,
                            "a type of serial or I2C row");
        } else {
            orb_feed_note(feed, NULL, ORB_NOTE_DETECTED,
                          "a row that is neither serial nor I2C data is left out");
        }
        return;
    }
    const bool is_i2c = kind != ROW_DATA || cell_at(reader, reader->ack)->length > 0;
    if (!analyzer->is_used) {
        stream->info.is_i2c = is_i2c;
    } else if (is_i2c && !stream->info.is_i2c) {
        orb_feed_fail(feed, "an I2C row follows serial rows of the same name; export all columns, "
                            "and give each analyzer its own name");
        return;
    }
    reader->any_used = analyzer->is_used = true;
    if (kind == ROW_DATA) {
        take_data(reader, stream);
    } else if (kind == ROW_ADDRESS) {
        take_address(reader, stream);
    } else if (kind == ROW_STOP) {
        orb_feed_stop(feed, stream);
    }
    analyzer->after_start = kind == ROW_START;
    analyzer->start_t = stream->t;
}

static void read_rows(OrbFeed *feed)
{
    Reader reader = {0};
    OrbSaleaeRows *rows = &reader.rows;
    if (!orb_saleae_rows_open(rows, feed, is_header)) {
        return;
    }
    reader.name = orb_saleae_rows_column(rows, "name");
    reader.type = orb_saleae_rows_column(rows, "type");
    reader.duration = orb_saleae_rows_column(rows, "duration");
    reader.data = orb_saleae_rows_column(rows, "data");
    reader.error = orb_saleae_rows_column(rows, "error");
    reader.ack = orb_saleae_rows_column(rows, "ack");
    reader.address = orb_saleae_rows_column(rows, "address");
    reader.read = orb_saleae_rows_column(rows, "read");
    reader.channel = orb_saleae_rows_column(rows, "channel");
    while (orb_saleae_rows_next(rows, -1)) {
        if (reader.data < 0 && classify(&reader) == ROW_DATA) {
            orb_feed_fail(feed, "the table has no \"data\" column; export it with all columns");
        } else {
            take_row(&reader);
        }
    }
    if (!reader.any_used && orb_feed_stream_at(feed, 0)) {
        orb_feed_fail(feed, "no row up to here is from an Async Serial or I2C analyzer");
    }
    OrbFeedStream *stream;
    for (size_t i = 0; (stream = orb_feed_stream_at(feed, i)); i++) {
        orb_sameness_judge(&((Analyzer *)stream->state)->sameness, feed, stream);
    }
    orb_saleae_rows_clear(rows);
}

static bool read_saleae_table(OrbInput *input, const OrbReadOptions *options,
                              const OrbCaptureSink *sink, GError **error)
{
    static const OrbFeedReader reader = {.read = read_rows, .state_size = sizeof(Analyzer)};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_saleae_table = {
    .name = "saleae-table",
    .description = "Saleae Logic 2 data table",
    .kind = ORB_FORMAT_DECODED,
    .probe = probe_saleae_table,
    .read = read_saleae_table,
};
