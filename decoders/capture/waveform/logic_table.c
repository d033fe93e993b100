/* The rows of a table of levels. */
#include "decoders/capture/waveform/sample_table.h"
#include "decoders/capture/waveform/writer.h"

enum {
    WORD_CHANNELS = 16,
    PATTERN_WORDS = 32,
    PATTERN_SIZE = PATTERN_WORDS * sizeof(uint64_t),
};

/*
 * What follows the time in the last row, up to and with the line feed. The next row nearly always
 * differs from it only in the lowest bit of some 0s and 1s, and then need not be split.
 */
typedef struct {
    size_t length;
    uint64_t text[PATTERN_WORDS];
    uint64_t used[PATTERN_WORDS];
    uint64_t fixed[PATTERN_WORDS]; /* the used bits, less the levels' */
    uint16_t channels[PATTERN_SIZE];
} Pattern;

typedef struct {
    OrbSampleTable *table;
    OrbEdgeWriter *writer;
    Pattern pattern;
    uint64_t lost_pulses;
    int64_t changed_at[ORB_CHANNEL_LIMIT];
} Reader;

static bool add_channels(Reader *reader, GError **error)
{
    const OrbLayout *layout = reader->table->layout;
    for (size_t i = 0; i < layout->column_count; i++) {
        const OrbColumn *column = &layout->columns[i];
        const unsigned count =
            column->kind == ORB_COLUMN_WORD ? WORD_CHANNELS : column->kind == ORB_COLUMN_LOGIC;
        if (reader->writer->names->len + count > ORB_CHANNEL_LIMIT) {
            return orb_input_fail(reader->table->input, error,
                                  "has more than the limit of %d channels", ORB_CHANNEL_LIMIT);
        }
        for (unsigned bit = 0; bit < count; bit++) {
            g_autofree char *name = count > 1 ? g_strdup_printf("Channel %u", bit) : NULL;
            const uint32_t channel =
                orb_edge_writer_add_channel(reader->writer, name ? name : column->name);
            reader->changed_at[channel] = -1;
            unsigned number;
            if (orb_column_number(column, &number)) {
                orb_edge_writer_add_number(reader->writer, channel, number);
            }
        }
        if (column->kind == ORB_COLUMN_ANALOG) {
            orb_note(&reader->table->sink->notes, ORB_NOTE_DETECTED,
                     "the column %s holds no levels and is left out, unless a flag names it",
                     column->name);
        }
    }
    return true;
}

static inline void change(Reader *reader, int64_t tick, uint32_t channel, uint8_t level)
{
    reader->lost_pulses += reader->changed_at[channel] == tick && tick > 0;
    reader->changed_at[channel] = tick;
    orb_edge_writer_change(reader->writer, tick, channel, level);
}

static bool parse_word(const OrbCell *cell, unsigned radix, guint64 *word)
{
    g_auto(GStrv) groups = g_strsplit(cell->text, " ", -1);
    g_autofree char *digits = g_strjoinv("", groups);
    const char *prefix = radix == 16 ? "0x" : "0b";
    const size_t skipped = g_ascii_strncasecmp(digits, prefix, 2) == 0 ? 2 : 0;
    return g_ascii_string_to_unsigned(digits + skipped, radix, 0, UINT16_MAX, word, NULL);
}

/* A row counts whole or not at all. */
static bool take_row(Reader *reader)
{
    OrbSampleTable *table = reader->table;
    uint8_t levels[ORB_CHANNEL_LIMIT];
    uint32_t count = 0;
    for (size_t i = 0; i < table->layout->column_count; i++) {
        const OrbColumn *column = &table->layout->columns[i];
        const OrbCell *cell = orb_row_cell(&table->row, (int)i);
        guint64 word = 0;
        if (column->kind == ORB_COLUMN_LOGIC) {
            const int level = orb_cell_level(cell);
            if (level < 0) {
                return orb_sample_table_fail(table, i, "0, 1 or X");
            }
            levels[count++] = (uint8_t)level;
        } else if (column->kind == ORB_COLUMN_WORD && !parse_word(cell, column->radix, &word)) {
            return orb_sample_table_fail(table, i, "a 16-bit number");
        }
        for (int bit = 0; column->kind == ORB_COLUMN_WORD && bit < WORD_CHANNELS; bit++) {
            levels[count++] = word >> bit & 1;
        }
    }
    for (uint32_t channel = 0; channel < count; channel++) {
        if (levels[channel] != reader->writer->levels[channel]) {
            change(reader, table->clock.tick, channel, levels[channel]);
        }
    }
    return true;
}

/* The line after the row that was just taken shows whether lines end in CR LF. */
static bool ends_in_return(const OrbLineBlock *block)
{
    const char *feed = memchr(block->start, '\n', (size_t)(block->end - block->start));
    return feed > block->start && feed[-1] == '\r';
}

/* Takes the pattern from the row that was just read. Returns its length less the line end. */
static size_t trace_row(Reader *reader, uint8_t *text, uint8_t *fixed)
{
    const OrbSampleTable *table = reader->table;
    const OrbLayout *layout = table->layout;
    const char *tail = table->line.text;
    if (layout->time_column == 0) {
        tail += table->row.cells[0].length;
    }
    const size_t length = table->line.length - (size_t)(tail - table->line.text);
    if (layout->time_column > 0 || length + 2 > PATTERN_SIZE || memchr(tail, '"', length) ||
        (layout->time_column == 0 && *tail != layout->delimiter) ||
        orb_layout_count(layout, ORB_COLUMN_WORD) > 0) {
        return 0;
    }
    memcpy(text, tail, length);
    memset(fixed, UINT8_MAX, length + 2);
    size_t column = 0;
    uint16_t channel = 0;
    for (size_t i = 0; i < length && column < layout->column_count; i++) {
        const bool is_logic = layout->columns[column].kind == ORB_COLUMN_LOGIC;
        if (tail[i] == layout->delimiter) {
            column++;
            channel += is_logic;
        } else if (is_logic && (tail[i] == '0' || tail[i] == '1')) {
            fixed[i] = UINT8_MAX ^ 1;
            reader->pattern.channels[i] = channel;
        }
    }
    return length;
}

static void set_pattern(Pattern *pattern, uint8_t *text, const uint8_t *fixed, size_t length,
                        bool has_return)
{
    text[length] = '\r';
    length += has_return;
    text[length++] = '\n';
    pattern->length = length;
    for (size_t i = 0; i * 8 < length; i++) {
        pattern->used[i] = UINT64_MAX >> (8 * (8 - MIN(length - i * 8, 8)));
        pattern->text[i] = orb_le64(text + i * 8);
        pattern->fixed[i] = orb_le64(fixed + i * 8) & pattern->used[i];
    }
}

static inline bool take_matching_tail(Reader *reader, const char *tail, int64_t tick)
{
    Pattern *pattern = &reader->pattern;
    const size_t word_count = (pattern->length + 7) / 8;
    for (size_t i = 0; i < word_count; i++) {
        if ((orb_le64(tail + i * 8) ^ pattern->text[i]) & pattern->fixed[i]) {
            return false;
        }
    }
    for (size_t i = 0; i < word_count; i++) {
        const uint64_t word = orb_le64(tail + i * 8);
        for (uint64_t bits = (word ^ pattern->text[i]) & pattern->used[i]; bits; bits &= bits - 1) {
            const unsigned bit = (unsigned)__builtin_ctzll(bits);
            change(reader, tick, pattern->channels[i * 8 + bit / 8], word >> bit & 1);
        }
        pattern->text[i] = word;
    }
    return true;
}

/* True if that was the whole block. */
static bool take_matching_rows(Reader *reader, const OrbLineBlock *block)
{
    OrbClock *clock = &reader->table->clock;
    const bool has_times = reader->table->layout->time_column == 0;
    const size_t length = reader->pattern.length;
    const char *next = block->start;
    uint64_t count = 0;
    for (; next < block->end; count++) {
        int64_t tick = clock->tick + 1;
        const char *tail = has_times ? orb_clock_scan(clock, next, &tick) : next;
        if (!tail || tail + length > block->end || !take_matching_tail(reader, tail, tick)) {
            break;
        }
        clock->tick = tick;
        next = tail + length;
    }
    orb_lines_skip_to(reader->table->lines, next, count);
    return next == block->end;
}

static void take_similar_rows(Reader *reader)
{
    uint8_t text[PATTERN_SIZE] = {0};
    uint8_t fixed[PATTERN_SIZE] = {0};
    const size_t length = trace_row(reader, text, fixed);
    OrbLineBlock block;
    if (length == 0 || !orb_lines_peek_block(reader->table->lines, &block)) {
        return;
    }
    set_pattern(&reader->pattern, text, fixed, length, ends_in_return(&block));
    while (take_matching_rows(reader, &block) &&
           orb_edge_writer_flush(reader->writer, reader->table->clock.tick) &&
           orb_lines_peek_block(reader->table->lines, &block)) {
    }
}

bool orb_logic_table_read(OrbSampleTable *table, GError **error)
{
    g_autoptr(OrbEdgeWriter) writer = orb_edge_writer_new(&table->sink->edges);
    g_autofree Reader *reader = g_new0(Reader, 1);
    reader->table = table;
    reader->writer = writer;
    if (!add_channels(reader, error)) {
        return false;
    }
    orb_edge_writer_begin(writer, table->clock.ticks_per_second, table->clock.origin_s);
    int64_t end = 0;
    for (bool has_row = true; has_row && !writer->failure && take_row(reader);) {
        take_similar_rows(reader);
        end = table->clock.tick;
        has_row = orb_sample_table_next(table);
    }
    if (reader->lost_pulses > 0) {
        orb_note(&table->sink->notes, ORB_NOTE_DATA_LOST,
                 "%" G_GUINT64_FORMAT " pulses have no width, because the times have too few "
                 "digits; export the capture again, and do not save it from a spreadsheet",
                 reader->lost_pulses);
    }
    end += table->layout->time_column < 0; /* the last sample lasts a tick too */
    return orb_edge_writer_end(writer, end, g_steal_pointer(&table->damage), error);
}
