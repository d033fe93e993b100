/* The export of Saleae's I2C analyzer: a row for each data byte, and none for START or STOP. */
#include "decoders/capture/decoded/saleae_rows.h"

#include <string.h>

typedef struct {
    OrbSaleaeRows rows;
    OrbFeedStream *stream;
    int packet, address, data, direction, ack; /* columns */
    GString *open_packet;
    OrbValue open_address;
} Reader;

static bool is_header(const OrbRow *row)
{
    return orb_row_find(row, "Address") >= 0 && orb_row_find(row, "Data") >= 0 &&
           (orb_row_find(row, "Read/Write") >= 0 || orb_row_find(row, "ACK/NAK") >= 0);
}

static OrbConfidence probe_saleae_i2c(const OrbHead *head)
{
    return orb_table_probe(head->text, is_header) ? ORB_PROBE_CERTAIN : ORB_PROBE_NO;
}

static bool parse_direction(const Reader *reader, OrbDirection *from)
{
    const OrbCell *cell = orb_saleae_rows_cell(&reader->rows, reader->direction);
    *from = orb_cell_is(cell, "Read") ? ORB_FROM_DEVICE : ORB_FROM_HOST;
    if (reader->direction < 0) {
        orb_feed_note(reader->rows.feed, NULL, ORB_NOTE_DATA_LOST,
                      "there is no Read/Write column, so the row is taken for a write");
        return true;
    }
    return *from == ORB_FROM_DEVICE || orb_cell_is(cell, "Write") ||
           orb_feed_reject(reader->rows.feed, cell->text, "Read or Write");
}

static bool parse_ack(const Reader *reader, OrbAck *ack)
{
    const OrbCell *cell = orb_saleae_rows_cell(&reader->rows, reader->ack);
    *ack = orb_saleae_ack(cell);
    return *ack != ORB_ACK_UNSEEN || reader->ack < 0 || orb_cell_is(cell, "Missing ACK/NAK") ||
           orb_feed_reject(reader->rows.feed, cell->text, "ACK or NAK");
}

/* The packet number may be empty, so whatever else changes also starts a transfer. */
static bool continues_transfer(const Reader *reader, OrbValue address, OrbDirection from)
{
    return reader->stream->in_transfer && from == reader->stream->transfer_from &&
           memcmp(&address, &reader->open_address, sizeof address) == 0 &&
           strcmp(orb_saleae_rows_cell(&reader->rows, reader->packet)->text,
                  reader->open_packet->str) == 0;
}

static bool take_row(Reader *reader)
{
    OrbSaleaeRows *rows = &reader->rows;
    OrbFeedStream *stream = reader->stream;
    OrbDirection from;
    OrbAck ack;
    if (!parse_direction(reader, &from) || !parse_ack(reader, &ack)) {
        return false;
    }
    const OrbValue address = orb_saleae_rows_value(rows, reader->address);
    const OrbValue data = orb_saleae_rows_value(rows, reader->data);
    const char *packet = orb_saleae_rows_cell(rows, reader->packet)->text;
    const bool continues = continues_transfer(reader, address, from);
    /* An empty cell is no data, or else a space in the ASCII radix. */
    const bool has_data =
        orb_saleae_rows_cell(rows, reader->data)->length > 0 || (continues && *packet) ||
        (ack == ORB_ACK_GIVEN && (data.radixes & address.radixes & stream->radixes));
    if (!continues || !has_data) {
        orb_feed_stop(rows->feed, stream);
    }
    if (!orb_saleae_rows_stamp(rows, stream)) {
        return false;
    }
    if (!stream->in_transfer &&
        !orb_feed_start(rows->feed, stream, address, from, has_data ? ORB_ACK_GIVEN : ack)) {
        return orb_saleae_rows_reject(rows, stream, reader->address);
    }
    g_string_assign(reader->open_packet, packet);
    reader->open_address = address;
    if (has_data && !orb_feed_data(rows->feed, stream, data, ack)) {
        return orb_saleae_rows_reject(rows, stream, reader->data);
    }
    if (!has_data || (ack == ORB_ACK_REFUSED && !*packet)) {
        orb_feed_stop(rows->feed, stream);
    }
    return true;
}

static void read_rows(OrbFeed *feed)
{
    g_autoptr(GString) open_packet = g_string_new(NULL);
    Reader reader = {.open_packet = open_packet};
    OrbSaleaeRows *rows = &reader.rows;
    if (orb_saleae_rows_open(rows, feed, is_header)) {
        reader.packet = orb_saleae_rows_column(rows, "Packet ID");
        reader.address = orb_saleae_rows_column(rows, "Address");
        reader.data = orb_saleae_rows_column(rows, "Data");
        reader.direction = orb_saleae_rows_column(rows, "Read/Write");
        reader.ack = orb_saleae_rows_column(rows, "ACK/NAK");
        reader.stream = orb_feed_stream(
            feed, &(OrbStreamInfo){.name = "", .is_i2c = true, .address_form_unknown = true});
        while (orb_saleae_rows_next(rows, MAX(reader.address, reader.data))) {
            orb_saleae_rows_mend(rows, reader.address);
            orb_saleae_rows_mend(rows, reader.data);
            take_row(&reader);
        }
        orb_feed_stop(feed, reader.stream);
    }
    orb_saleae_rows_clear(rows);
}

static bool read_saleae_i2c(OrbInput *input, const OrbReadOptions *options,
                            const OrbCaptureSink *sink, GError **error)
{
    static const OrbFeedReader reader = {.read = read_rows};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_saleae_i2c = {
    .name = "saleae-i2c",
    .description = "Saleae I2C export",
    .kind = ORB_FORMAT_DECODED,
    .probe = probe_saleae_i2c,
    .read = read_saleae_i2c,
};
