#include "decoders/capture/decoded/saleae_rows.h"

#include "decoders/capture/scan.h"

#include <string.h>

enum {
    SEARCH_HITS_MIN = 8,
    UNEVEN_STEP_RATIO = 2,
};

int orb_saleae_time_column(const OrbRow *header)
{
    static const char *const names[] = {"Time [s]", "start_time", "Time"};
    int column = -1;
    for (size_t i = 0; column < 0 && i < G_N_ELEMENTS(names); i++) {
        column = orb_row_find(header, names[i]);
    }
    return column;
}

bool orb_saleae_rows_open(OrbSaleaeRows *rows, OrbFeed *feed, OrbHeaderTest is_header)
{
    GError *error = NULL;
    *rows = (OrbSaleaeRows){.feed = feed,
                            .table = orb_table_open(orb_feed_lines(feed), is_header, &error)};
    if (!rows->table) {
        orb_feed_fail_with(feed, error);
        return false;
    }
    rows->time_column = orb_saleae_time_column(orb_table_header(rows->table));
    return true;
}

void orb_saleae_rows_clear(OrbSaleaeRows *rows)
{
    g_clear_pointer(&rows->table, orb_table_free);
}

int orb_saleae_rows_column(const OrbSaleaeRows *rows, const char *name)
{
    return orb_row_find(orb_table_header(rows->table), name);
}

bool orb_saleae_rows_next(OrbSaleaeRows *rows, int value_column)
{
    rows->split_column = -1;
    do { /* past the fence of a code block */
        rows->row = orb_feed_failed(rows->feed) ? NULL : orb_table_next(rows->table);
    } while (rows->row && g_str_has_prefix(rows->row->cells[0].text, "```"));
    if (!rows->row) {
        return false;
    }
    for (const OrbCell *cell = rows->row->cells; cell < rows->row->cells + rows->row->count;
         cell++) {
        if (cell->length > 1 && strlen(cell->text) < cell->length) {
            return orb_feed_fail(rows->feed,
                                 "there is a NUL byte in a cell, so the file is damaged");
        }
    }
    return (int)rows->row->count > value_column ||
           orb_feed_fail(rows->feed, "the row has too few cells; it is cut short");
}

void orb_saleae_rows_mend(OrbSaleaeRows *rows, int column)
{
    if (rows->split_column < 0 && column >= 0 &&
        rows->row->count == orb_table_header(rows->table)->count + 1 &&
        orb_row_cell(rows->row, column)->length == 0) {
        rows->split_column = column;
    }
}

const OrbCell *orb_saleae_rows_cell(const OrbSaleaeRows *rows, int column)
{
    return orb_row_cell(rows->row,
                        column + (rows->split_column >= 0 && column > rows->split_column));
}

/* A character as the ASCII radix writes it. An empty cell is a space that was trimmed. */
static bool parse_character(const char *text, size_t length, uint8_t *byte)
{
    if (length <= 1) {
        *byte = length ? (uint8_t)*text : ' ';
        return true;
    }
    const char *end = text + length;
    const char *next = text + 1;
    if (length >= 3 && *text == '\'' && end[-1] == '\'') {
        *byte = (uint8_t)*next;
        return orb_scan_byte(&next, 10, length - 2, byte) || length == 3;
    }
    if (length == 3 && *text == '"' && end[-1] == '"') {
        *byte = (uint8_t)*next;
        return true;
    }
    if (*text == '\\') {
        return orb_scan_character(&text, byte) && text == end;
    }
    if (length == 2 && g_utf8_get_char_validated(text, 2) <= UINT8_MAX && (*text & 0x80)) {
        *byte = (uint8_t)g_utf8_get_char(text);
        return true;
    }
    *byte = ',';
    return orb_scan_literal(&text, "COMMA") && text == end;
}

/* Logic 1 puts blanks between the nibbles. */
static bool parse_bits(const char *next, const char *end, uint8_t *byte)
{
    unsigned sum = 0;
    size_t count = 0;
    for (; next < end && sum <= UINT8_MAX && (*next == '0' || *next == '1' || *next == ' ');
         next++) {
        sum = *next == ' ' ? sum : sum * 2 + (*next == '1');
        count += *next != ' ';
    }
    *byte = (uint8_t)sum;
    return count > 0 && next == end && sum <= UINT8_MAX;
}

static bool parse_hex(const char *next, const char *end, uint8_t *byte)
{
    return orb_scan_literal(&next, "0x") && end - next >= 2 &&
           orb_scan_byte(&next, 16, (size_t)(end - next), byte);
}

OrbValue orb_saleae_value(const char *text, size_t length)
{
    const char *end = text + length;
    const char *bracket = length > 0 && end[-1] == ')' ? memrchr(text, '(', length) : NULL;
    OrbValue value = {.names_radix = true};
    uint8_t byte;
    if (parse_hex(text, end, &byte) || (bracket && parse_hex(bracket + 1, end - 1, &byte))) {
        orb_value_add(&value, ORB_RADIX_HEX, byte);
    } else if (length > 2 && text[0] == '0' && g_ascii_tolower(text[1]) == 'b') {
        if (parse_bits(text + 2, end, &byte)) {
            orb_value_add(&value, ORB_RADIX_BINARY, byte);
        }
    } else {
        value.names_radix = false;
        /* A table library may have turned whole numbers into 254.0. */
        const bool has_point = length > 2 && (end[-2] == '.' || end[-2] == ',') && end[-1] == '0';
        orb_value_add_decimal(&value, text, has_point ? length - 2 : length);
        if (parse_character(text, length, &byte)) {
            orb_value_add(&value, ORB_RADIX_ASCII, byte);
        }
    }
    return value;
}

OrbValue orb_saleae_rows_value(const OrbSaleaeRows *rows, int column)
{
    if (column == rows->split_column) {
        return orb_value_exact((uint8_t)rows->row->delimiter);
    }
    const OrbCell *cell = orb_saleae_rows_cell(rows, column);
    const bool may_be_cut = rows->row->unterminated && (size_t)column + 1 == rows->row->count;
    return may_be_cut && (cell->length == 0 || rows->row->open_quote)
               ? (OrbValue){0}
               : orb_saleae_value(cell->text, cell->length);
}

bool orb_saleae_rows_stamp(OrbSaleaeRows *rows, OrbFeedStream *stream)
{
    stream->likelier = ORB_RADIX_ASCII;
    if (rows->time_column < 0) {
        return true;
    }
    const OrbCell *cell = orb_saleae_rows_cell(rows, rows->time_column);
    OrbTime time;
    if (!orb_time_parse(cell->text, cell->length, &time)) {
        return orb_feed_reject(rows->feed, cell->text, "a time");
    }
    if (!rows->has_origin && time.is_date) {
        rows->origin = time;
    }
    rows->has_origin = true;
    const double t = orb_time_since(time, rows->origin);
    if (stream->timed && t < stream->t) {
        return orb_feed_fail(rows->feed, "the time goes backwards; sort the rows by time");
    }
    stream->timed = true;
    stream->t = t;
    return true;
}

bool orb_saleae_rows_reject(const OrbSaleaeRows *rows, const OrbFeedStream *stream, int column)
{
    const OrbRadix radix = orb_radix_first(stream->radixes);
    g_autofree char *expected =
        stream->radixes != ORB_RADIX_BIT(radix)
            ? g_strdup("a value of 8 bits or fewer in any radix")
            : g_strdup_printf(
                  "a value of 8 bits or fewer in %s, the radix %s", orb_radix_name(radix),
                  orb_feed_options(rows->feed)->radix ? "that --radix gives" : "of the rows above");
    return orb_feed_reject(rows->feed, orb_saleae_rows_cell(rows, column)->text, expected);
}

OrbAck orb_saleae_ack(const OrbCell *cell)
{
    if (orb_cell_is(cell, "ACK") || orb_cell_is(cell, "true")) {
        return ORB_ACK_GIVEN;
    }
    return orb_cell_is(cell, "NAK") || orb_cell_is(cell, "NACK") || orb_cell_is(cell, "false")
               ? ORB_ACK_REFUSED
               : ORB_ACK_UNSEEN;
}

unsigned orb_saleae_line_errors(const char *text)
{
    return (strcasestr(text, "framing") ? ORB_LINE_FRAMING : 0U) |
           (strcasestr(text, "parity") ? ORB_LINE_PARITY : 0U);
}

void orb_sameness_add(OrbSameness *sameness, OrbValue value, double t)
{
    const double step = t - sameness->previous_t;
    if (sameness->count == 0) {
        sameness->first = value;
    } else {
        sameness->varies |= memcmp(value.in, sameness->first.in, sizeof value.in) != 0;
        sameness->shortest_step = sameness->count == 1 ? step : MIN(sameness->shortest_step, step);
        sameness->longest_step = MAX(sameness->longest_step, step);
    }
    sameness->count++;
    sameness->previous_t = t;
}

void orb_sameness_judge(const OrbSameness *sameness, OrbFeed *feed, OrbFeedStream *stream)
{
    /* A test pattern has one value too, but comes at an even pace. */
    if (sameness->count >= SEARCH_HITS_MIN && !sameness->varies &&
        sameness->longest_step > UNEVEN_STEP_RATIO * sameness->shortest_step) {
        orb_feed_lose(feed, stream, ORB_FROM_HOST,
                      "every row up to here has the same value, so a search filter has probably "
                      "dropped the rest; clear the search box and export again");
    }
}
