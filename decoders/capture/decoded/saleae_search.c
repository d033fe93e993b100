/* Logic 1's export of search results: Time [s], Analyzer Name, Decoded Protocol Result. */
#include "decoders/capture/decoded/saleae_rows.h"
#include "decoders/capture/scan.h"

#include <string.h>

enum {
    BARE_TIME, /* the columns of a file that has no header */
    BARE_NAME,
    BARE_RESULT,
};

typedef struct {
    OrbValue value; /* has no radix if the result is of another protocol */
    unsigned errors;
    bool is_i2c;
    bool is_address;
    OrbDirection from;
    OrbAck ack;
} Result;

typedef struct {
    bool is_used;
    bool is_foreign;
    OrbSameness sameness;
} Analyzer;

/* "Setup Write to [0x50] + ACK", "0xFE + NAK", "'0' (framing error)" or just a value. */
static Result parse_result(const OrbCell *cell)
{
    Result result = {0};
    const char *start = cell->text;
    const char *end = start + cell->length;
    const char *plus = g_strrstr(start, "+ ");
    const char *bracket = strrchr(start, '(');
    if (plus && strcasestr(plus, "ACK") != strcasestr(plus, "NAK")) {
        result.is_i2c = true;
        result.ack = orb_saleae_ack(&(OrbCell){.text = plus});
        end = plus;
    } else if (bracket && orb_saleae_line_errors(bracket)) {
        result.errors = orb_saleae_line_errors(bracket);
        end = bracket;
    }
    end -= end > start && end[-1] == ' ' && *end != '\0';
    const bool reads = orb_scan_literal(&start, "Setup Read to [");
    if (reads || orb_scan_literal(&start, "Setup Write to [")) {
        if (!result.is_i2c || end <= start || *--end != ']') {
            return result;
        }
        result.is_address = true;
        result.from = reads ? ORB_FROM_DEVICE : ORB_FROM_HOST;
    }
    if (end > start) {
        result.value = orb_saleae_value(start, (size_t)(end - start));
    }
    return result;
}

static bool is_named_header(const OrbRow *row)
{
    return orb_row_find(row, "Decoded Protocol Result") >= 0;
}

static bool is_bare_row(const OrbRow *row)
{
    const OrbCell *time = orb_row_cell(row, BARE_TIME);
    const OrbCell *name = orb_row_cell(row, BARE_NAME);
    const OrbCell *result = orb_row_cell(row, BARE_RESULT);
    double number;
    return orb_number_parse(time->text, time->length, &number) && strpbrk(time->text, ".,eE") &&
           name->length > 1 && !orb_number_parse(name->text, name->length, &number) &&
           !orb_saleae_value(name->text, name->length).radixes && result->length > 0 &&
           parse_result(result).value.radixes;
}

static bool is_header(const OrbRow *row)
{
    return is_named_header(row) || is_bare_row(row);
}

static OrbConfidence probe_saleae_search(const OrbHead *head)
{
    if (orb_table_probe(head->text, is_named_header)) {
        return ORB_PROBE_CERTAIN;
    }
    /* No display shows a reading with so many decimals. */
    return orb_head_matches(head,
                            "^\"?-?\\d+([.,]\\d{6}|[.,]\\d+E-\\d)|Async Serial|Setup Write to") &&
                   orb_table_probe(head->text, is_bare_row)
               ? ORB_PROBE_LIKELY
               : ORB_PROBE_NO;
}

static bool give(OrbFeed *feed, OrbFeedStream *stream, const Result *result)
{
    Analyzer *analyzer = stream->state;
    if (!result->is_i2c) {
        orb_sameness_add(&analyzer->sameness, result->value, stream->t);
        return orb_feed_value(feed, stream, ORB_FROM_HOST, result->value, result->errors);
    }
    return result->is_address
               ? orb_feed_start(feed, stream, result->value, result->from, result->ack)
               : orb_feed_data(feed, stream, result->value, result->ack);
}

/* Returns whether the row was of use. */
static bool take_row(OrbSaleaeRows *rows, int name_column, int result_column)
{
    const OrbCell *cell = orb_saleae_rows_cell(rows, result_column);
    Result result = parse_result(cell);
    if (rows->split_column >= 0) {
        result = parse_result(orb_row_cell(rows->row, result_column + 1));
        result.value = orb_saleae_rows_value(rows, result_column);
    }
    OrbFeedStream *stream = orb_feed_stream(
        rows->feed, &(OrbStreamInfo){.name = orb_saleae_rows_cell(rows, name_column)->text,
                                     .is_i2c = result.is_i2c,
                                     .address_form_unknown = result.is_i2c});
    if (!stream) {
        return false;
    }
    Analyzer *analyzer = stream->state;
    if (!result.value.radixes && !analyzer->is_used) {
        analyzer->is_foreign = true;
        orb_feed_note(rows->feed, NULL, ORB_NOTE_DETECTED,
                      "a result that is neither serial nor I2C data is left out");
        return false;
    }
    if (analyzer->is_foreign || result.is_i2c != stream->info.is_i2c) {
        return orb_feed_reject(rows->feed, cell->text, "like this analyzer's results above");
    }
    analyzer->is_used = true;
    if (result.is_address) {
        orb_feed_stop(rows->feed, stream);
    }
    return orb_saleae_rows_stamp(rows, stream) &&
           (give(rows->feed, stream, &result) ||
            orb_saleae_rows_reject(rows, stream, result_column));
}

static void read_rows(OrbFeed *feed)
{
    g_auto(OrbSaleaeRows) rows = {0};
    if (!orb_saleae_rows_open(&rows, feed, is_header)) {
        return;
    }
    int name = orb_saleae_rows_column(&rows, "Analyzer Name");
    int result = orb_saleae_rows_column(&rows, "Decoded Protocol Result");
    if (result < 0) {
        if (g_regex_match_simple("^\\S*\\d{6}\\S*[,;\\t]", orb_table_titles(rows.table),
                                 G_REGEX_MULTILINE | G_REGEX_RAW, 0)) {
            orb_feed_note(
                feed, NULL, ORB_NOTE_DATA_LOST,
                "rows above this one are damaged or of another protocol, and are left out");
        }
        orb_table_keep_header(rows.table);
        rows.time_column = BARE_TIME;
        name = BARE_NAME;
        result = BARE_RESULT;
    }
    bool any_used = false;
    while (orb_saleae_rows_next(&rows, result)) {
        orb_saleae_rows_mend(&rows, result);
        any_used |= take_row(&rows, name, result);
    }
    if (!any_used && orb_feed_stream_at(feed, 0)) {
        orb_feed_fail(feed, "no row up to here is from an Async Serial or I2C analyzer");
    }
    OrbFeedStream *stream;
    for (size_t i = 0; (stream = orb_feed_stream_at(feed, i)); i++) {
        orb_feed_stop(feed, stream);
        orb_sameness_judge(&((Analyzer *)stream->state)->sameness, feed, stream);
    }
}

static bool read_saleae_search(OrbInput *input, const OrbReadOptions *options,
                               const OrbCaptureSink *sink, GError **error)
{
    static const OrbFeedReader reader = {.read = read_rows, .state_size = sizeof(Analyzer)};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_saleae_search = {
    .name = "saleae-search",
    .description = "Saleae Logic 1 search results",
    .kind = ORB_FORMAT_DECODED,
    .probe = probe_saleae_search,
    .read = read_saleae_search,
};
