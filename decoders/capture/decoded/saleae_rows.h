/* What Saleae's exports of decoded data share: rows with a time, and values in any radix. */
#pragma once

#include "decoders/capture/feed.h"
#include "decoders/capture/number.h"
#include "decoders/capture/table.h"

/* Tells a column of one value, which is what a search leaves, from traffic. Starts zeroed. */
typedef struct {
    uint64_t count;
    OrbValue first;
    bool varies;
    double previous_t;
    double shortest_step;
    double longest_step;
} OrbSameness;

typedef struct {
    OrbFeed *feed;
    OrbTable *table;
    const OrbRow *row;
    int time_column;  /* -1 if there is none */
    int split_column; /* in this row, the column whose value is a bare delimiter, or -1 */
    bool has_origin;
    OrbTime origin;
} OrbSaleaeRows;

/* Finds the header. Clear `rows` even if this fails. */
bool orb_saleae_rows_open(OrbSaleaeRows *rows, OrbFeed *feed, OrbHeaderTest is_header);
void orb_saleae_rows_clear(OrbSaleaeRows *rows);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbSaleaeRows, orb_saleae_rows_clear)

/* The column of times in a header, or -1. */
int orb_saleae_time_column(const OrbRow *header);

/* -1 if the header has no such column. */
int orb_saleae_rows_column(const OrbSaleaeRows *rows, const char *name);

/* False at the end and after a failure. `value_column` must be in the row; it may be -1. */
bool orb_saleae_rows_next(OrbSaleaeRows *rows, int value_column);

/* The writer does not quote a comma. Call this for each column that could hold one. */
void orb_saleae_rows_mend(OrbSaleaeRows *rows, int column);

const OrbCell *orb_saleae_rows_cell(const OrbSaleaeRows *rows, int column);
OrbValue orb_saleae_rows_value(const OrbSaleaeRows *rows, int column);

/* Gives the stream the row's time. Fails if that is no time, or is before the stream's last. */
bool orb_saleae_rows_stamp(OrbSaleaeRows *rows, OrbFeedStream *stream);

/* Fails, saying why the stream cannot take the value in this column. */
bool orb_saleae_rows_reject(const OrbSaleaeRows *rows, const OrbFeedStream *stream, int column);

/* 0x41, 65, 0b0100 0001, A, '254', ' ', COMMA, \n, \xFE or A (0x41). */
OrbValue orb_saleae_value(const char *text, size_t length);

/* ACK, NAK, true, false; anything else was not seen. */
OrbAck orb_saleae_ack(const OrbCell *cell);

/* The OrbLineError bits that the text names. */
unsigned orb_saleae_line_errors(const char *text);

void orb_sameness_add(OrbSameness *sameness, OrbValue value, double t);

/* At the end: gives a gap if the stream looks like the hits of a search. */
void orb_sameness_judge(const OrbSameness *sameness, OrbFeed *feed, OrbFeedStream *stream);
