/* The export of Saleae's Async Serial analyzer: Time [s],Value,Parity Error,Framing Error. */
#include "decoders/capture/decoded/saleae_rows.h"

static int value_column(const OrbRow *header)
{
    const int value = orb_row_find(header, "Value");
    return value >= 0 ? value : orb_row_find(header, "Data"); /* in multidrop mode */
}

static bool has_error_column(const OrbRow *row)
{
    return orb_row_find(row, "Framing Error") >= 0 || orb_row_find(row, "Parity Error") >= 0;
}

static bool is_full_header(const OrbRow *row)
{
    return value_column(row) >= 0 && has_error_column(row);
}

static bool is_header(const OrbRow *row)
{
    return is_full_header(row) ||
           (orb_row_find(row, "Value") >= 0 && orb_saleae_time_column(row) >= 0);
}

static OrbConfidence probe_saleae_serial(const OrbHead *head)
{
    if (orb_table_probe(head->text, is_full_header)) {
        return ORB_PROBE_CERTAIN;
    }
    /* With only a time and a value, it could be a waveform, unless the values are spelled as bytes.
     */
    return orb_table_probe(head->text, is_header) && orb_head_matches(head, "\\b0xFE\\b|'254'")
               ? ORB_PROBE_CERTAIN
               : ORB_PROBE_NO;
}

static bool is_flagged(const OrbCell *cell)
{
    return cell->length > 0 && !orb_cell_is(cell, "false") && !orb_cell_is(cell, "0");
}

static void read_rows(OrbFeed *feed)
{
    g_auto(OrbSaleaeRows) rows = {0};
    if (!orb_saleae_rows_open(&rows, feed, is_header)) {
        return;
    }
    const int value = value_column(orb_table_header(rows.table));
    const int framing = orb_saleae_rows_column(&rows, "Framing Error");
    const int parity = orb_saleae_rows_column(&rows, "Parity Error");
    OrbFeedStream *stream = orb_feed_stream(feed, &(OrbStreamInfo){.name = ""});
    while (orb_saleae_rows_next(&rows, value)) {
        orb_saleae_rows_mend(&rows, value);
        const unsigned errors =
            (is_flagged(orb_saleae_rows_cell(&rows, framing)) ? ORB_LINE_FRAMING : 0U) |
            (is_flagged(orb_saleae_rows_cell(&rows, parity)) ? ORB_LINE_PARITY : 0U);
        if (orb_saleae_rows_stamp(&rows, stream) &&
            !orb_feed_value(feed, stream, ORB_FROM_HOST, orb_saleae_rows_value(&rows, value),
                            errors)) {
            orb_saleae_rows_reject(&rows, stream, value);
        }
    }
}

static bool read_saleae_serial(OrbInput *input, const OrbReadOptions *options,
                               const OrbCaptureSink *sink, GError **error)
{
    static const OrbFeedReader reader = {.read = read_rows};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_saleae_serial = {
    .name = "saleae-serial",
    .description = "Saleae Async Serial export",
    .kind = ORB_FORMAT_DECODED,
    .probe = probe_saleae_serial,
    .read = read_saleae_serial,
};
