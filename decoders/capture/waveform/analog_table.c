/* The rows of a table of voltages. */
#include "decoders/capture/waveform/sample_table.h"
#include "decoders/capture/waveform/trace.h"

#include <float.h>
#include <math.h>

enum {
    BATCH_ROWS = 4096,
    ROUNDED_RUN_MIN = 3, /* two rows with one time may be the corners of a step */
};

/* A place where the printed time moves on, which is halfway between two rounded values. */
typedef struct {
    double row;
    double tick;
} Crossing;

typedef struct {
    OrbSampleTable *table;
    GPtrArray *traces;
    OrbSpool *ticks;
    int64_t rows;
    int64_t last_tick;
    int64_t run; /* of rows with that tick */
    int64_t longest_run;
    Crossing first;
    Crossing last;

    size_t batched;
    int64_t batch_ticks[BATCH_ROWS];
    float batch_volts[][BATCH_ROWS]; /* for each trace */
} Reader;

static bool is_signal(const OrbColumn *column)
{
    return column->kind == ORB_COLUMN_ANALOG || column->kind == ORB_COLUMN_LOGIC;
}

static bool store_batch(Reader *reader, GError **error)
{
    const size_t count = reader->batched;
    reader->batched = 0;
    for (guint i = 0; i < reader->traces->len; i++) {
        if (!orb_trace_add(reader->traces->pdata[i], reader->batch_volts[i], count, error)) {
            return false;
        }
    }
    return orb_spool_write(reader->ticks, reader->batch_ticks, count * sizeof(int64_t), error);
}

static inline bool finish_row(Reader *reader, int64_t tick)
{
    if (tick != reader->last_tick) {
        reader->last =
            (Crossing){(double)reader->rows - 0.5, ((double)tick + (double)reader->last_tick) / 2};
        reader->first = reader->first.row > 0 ? reader->first : reader->last;
        reader->last_tick = tick;
        reader->run = 0;
    }
    reader->run++;
    reader->longest_run = MAX(reader->longest_run, reader->run);
    reader->rows++;
    reader->batch_ticks[reader->batched++] = tick;
    return reader->batched < BATCH_ROWS || store_batch(reader, &reader->table->damage);
}

static bool parse_volts(const OrbCell *cell, float *volts)
{
    double number;
    const bool is_number = orb_number_parse(cell->text, cell->length, &number);
    *volts = is_number && fabs(number) <= FLT_MAX ? (float)number : NAN;
    /* The others are what scopes write for a sample that is missing or off the screen. */
    return is_number || orb_cell_is(cell, "X") || orb_cell_is(cell, "NaN") ||
           orb_cell_is(cell, "Inf") || strstr(cell->text, "\u221E");
}

static bool take_row(Reader *reader)
{
    OrbSampleTable *table = reader->table;
    size_t trace = 0;
    for (size_t i = 0; i < table->layout->column_count; i++) {
        if (is_signal(&table->layout->columns[i]) &&
            !parse_volts(orb_row_cell(&table->row, (int)i),
                         &reader->batch_volts[trace++][reader->batched])) {
            return orb_sample_table_fail(table, i, "a number");
        }
    }
    return finish_row(reader, table->clock.tick);
}

static inline const char *scan_volts(const char *text, char delimiter, float *volts)
{
    OrbDecimal decimal;
    text = orb_decimal_scan(text + (*text == ' '), delimiter, &decimal);
    if (!text || ABS(decimal.exponent) > ORB_DIGITS_MAX) {
        return NULL;
    }
    const double scale = (double)orb_power_of_ten(ABS(decimal.exponent));
    const double mantissa = (double)decimal.mantissa;
    *volts = (float)(decimal.exponent < 0 ? mantissa / scale : mantissa * scale);
    return text;
}

/* Reads a row of a time and plain numbers. Returns the start of the next, or NULL. */
static inline const char *scan_row(Reader *reader, const char *next, int64_t *tick)
{
    const OrbLayout *layout = reader->table->layout;
    const char delimiter = layout->delimiter;
    const bool has_times = layout->time_column == 0;
    next = has_times ? orb_clock_scan(&reader->table->clock, next, tick) : next;
    for (guint i = 0; next && i < reader->traces->len; i++) {
        if ((i > 0 || has_times) && *next++ != delimiter) {
            return NULL;
        }
        next = scan_volts(next, delimiter, &reader->batch_volts[i][reader->batched]);
    }
    while (next && (*next == delimiter || *next == '\r')) {
        next++;
    }
    return next && *next == '\n' ? next + 1 : NULL;
}

static bool take_plain_rows(Reader *reader)
{
    OrbSampleTable *table = reader->table;
    for (OrbLineBlock block; orb_lines_peek_block(table->lines, &block);) {
        const char *next = block.start;
        uint64_t count = 0;
        for (; next < block.end; count++) {
            int64_t tick = table->clock.tick + 1;
            const char *end = scan_row(reader, next, &tick);
            if (!end) {
                break;
            }
            if (!finish_row(reader, tick)) {
                return false;
            }
            table->clock.tick = tick;
            next = end;
        }
        orb_lines_skip_to(table->lines, next, count);
        if (next < block.end) {
            break;
        }
    }
    return true;
}

/* Returns whether the signals follow the time with no other column among them. */
static bool add_traces(Reader *reader, OrbEdgeWriter *writer)
{
    const OrbLayout *layout = reader->table->layout;
    bool is_plain = layout->time_column <= 0;
    for (size_t i = 0; i < layout->column_count; i++) {
        unsigned number;
        if (is_signal(&layout->columns[i])) {
            is_plain = is_plain && i == reader->traces->len + (layout->time_column == 0);
            g_ptr_array_add(reader->traces, orb_trace_new(writer, layout->columns[i].name));
            if (orb_column_number(&layout->columns[i], &number)) {
                orb_edge_writer_add_number(writer, reader->traces->len - 1, number);
            }
        }
    }
    return is_plain;
}

/* A scope samples evenly, so where it printed too few digits the row numbers tell the times. */
static bool respace(const Reader *reader, OrbClock *clock)
{
    if (reader->longest_run < ROUNDED_RUN_MIN || clock->ticks_per_second == 0) {
        return false;
    }
    const OrbNoteSink *notes = &reader->table->sink->notes;
    const double given_rate = reader->table->options->sample_rate;
    if (given_rate == 0 && reader->last.row <= reader->first.row) {
        orb_note(notes, ORB_NOTE_DATA_LOST,
                 "the times have too few digits to tell the sample rate; give --sample-rate");
        clock->ticks_per_second = 0;
        return true;
    }
    const double ticks_per_row = given_rate > 0 ? clock->ticks_per_second / given_rate
                                                : (reader->last.tick - reader->first.tick) /
                                                      (reader->last.row - reader->first.row);
    clock->origin_s +=
        (reader->first.tick - reader->first.row * ticks_per_row) / clock->ticks_per_second;
    clock->ticks_per_second /= ticks_per_row;
    if (given_rate == 0) {
        orb_note(notes, ORB_NOTE_GUESS,
                 "the times have too few digits, so the rows are taken to be evenly spaced at "
                 "%.6g Hz; --sample-rate settles it",
                 clock->ticks_per_second);
    }
    return true;
}

bool orb_analog_table_read(OrbSampleTable *table, GError **error)
{
    const size_t count = orb_layout_count(table->layout, ORB_COLUMN_ANALOG) +
                         orb_layout_count(table->layout, ORB_COLUMN_LOGIC);
    if (count > ORB_TRACE_LIMIT) {
        return orb_input_fail(table->input, error, "has more than the limit of %d analog channels",
                              ORB_TRACE_LIMIT);
    }
    g_autoptr(OrbEdgeWriter) writer = orb_edge_writer_new(&table->sink->edges);
    g_autoptr(GPtrArray) traces = g_ptr_array_new_with_free_func(orb_trace_free);
    g_autoptr(OrbSpool) ticks = orb_spool_new();
    g_autofree Reader *reader = g_malloc0(sizeof *reader + count * sizeof *reader->batch_volts);
    reader->table = table;
    reader->traces = traces;
    reader->ticks = ticks;
    const bool is_plain = add_traces(reader, writer);
    while (take_row(reader) && (!is_plain || take_plain_rows(reader)) &&
           orb_sample_table_next(table)) {
    }
    store_batch(reader, table->damage ? NULL : &table->damage);

    const bool is_even = respace(reader, &table->clock);
    OrbEdgeSource sources[ORB_TRACE_LIMIT];
    for (guint i = 0; i < traces->len; i++) {
        sources[i] = orb_trace_slice(traces->pdata[i], is_even ? NULL : ticks, table->options,
                                     &table->sink->notes);
    }
    if (orb_edge_writer_begin(writer, table->clock.ticks_per_second, table->clock.origin_s)) {
        orb_edges_merge(sources, traces->len, writer, table->damage ? NULL : &table->damage);
    }
    return orb_edge_writer_end(writer, is_even ? reader->rows : reader->last_tick,
                               g_steal_pointer(&table->damage), error);
}
