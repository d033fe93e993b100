/* Reads a table of samples. The formats differ only in what their titles and headers add. */
#pragma once

#include "decoders/capture/waveform/clock.h"

/* `adjust` adds what the format knows to the layout that was surveyed. It may be NULL. */
bool orb_sample_table_read(OrbInput *input, void (*adjust)(OrbLayout *layout),
                           const OrbReadOptions *options, const OrbCaptureSink *sink,
                           GError **error);

/* The rest is shared by the logic and the analog way of reading the rows. */
typedef struct {
    const OrbInput *input;
    const OrbReadOptions *options;
    const OrbCaptureSink *sink;
    const OrbLayout *layout;
    OrbLines *lines;
    OrbClock clock;
    OrbLine line;
    OrbRow row;
    GError *damage;
} OrbSampleTable;

/* Splits the next row of data and sets the clock. False at the end, or with `damage` set. */
bool orb_sample_table_next(OrbSampleTable *table);

/* Sets `damage` to say that a cell of the row is not `expected`, and returns false. */
bool orb_sample_table_fail(OrbSampleTable *table, size_t column, const char *expected);

/* The 6 of a column named "Channel 6", by which a user may name it. */
bool orb_column_number(const OrbColumn *column, unsigned *number);

/* These start with the first row split, and take `damage`. */
bool orb_logic_table_read(OrbSampleTable *table, GError **error);
bool orb_analog_table_read(OrbSampleTable *table, GError **error);
