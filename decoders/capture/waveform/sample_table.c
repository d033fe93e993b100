#include "decoders/capture/waveform/sample_table.h"

#include "decoders/capture/waveform/layout_header.h"

bool orb_column_number(const OrbColumn *column, unsigned *number)
{
    static const char stem[] = "Channel ";
    guint64 value = 0;
    const bool has_number =
        g_ascii_strncasecmp(column->name, stem, strlen(stem)) == 0 &&
        g_ascii_string_to_unsigned(column->name + strlen(stem), 10, 0, UINT16_MAX, &value, NULL);
    *number = (unsigned)value;
    return has_number;
}

static bool fail_at_cell(OrbSampleTable *table, const OrbCell *cell, const char *column_name,
                         const char *fault)
{
    const char *verdict = table->line.unterminated ? "cut short" : "damaged";
    if (cell->length == 0) {
        return orb_lines_fail(table->lines, &table->damage,
                              "there is no value in the column %.40s; the file is %s", column_name,
                              verdict);
    }
    return orb_lines_fail(table->lines, &table->damage,
                          "\"%.40s\" in the column %.40s %s; the file is %s", cell->text,
                          column_name, fault, verdict);
}

bool orb_sample_table_fail(OrbSampleTable *table, size_t column, const char *expected)
{
    g_autofree char *fault = g_strconcat("is not ", expected, NULL);
    return fail_at_cell(table, orb_row_cell(&table->row, (int)column),
                        table->layout->columns[column].name, fault);
}

static bool holds_data(const OrbSampleTable *table)
{
    return !orb_layout_is_comment(table->line.text) && !orb_row_is_blank(&table->row);
}

bool orb_sample_table_next(OrbSampleTable *table)
{
    const OrbLayout *layout = table->layout;
    do {
        if (!orb_lines_next(table->lines, &table->line)) {
            orb_lines_finish(table->lines, &table->damage);
            return false;
        }
        orb_layout_split(layout, &table->row, table->line.text, table->line.length);
    } while (orb_lines_number(table->lines) <= layout->lines_before_data || !holds_data(table));

    if (layout->time_column < 0) {
        table->clock.tick += table->clock.started;
        table->clock.started = true;
        return true;
    }
    const OrbCell *time = orb_row_cell(&table->row, layout->time_column);
    const char *fault = orb_clock_set(&table->clock, time);
    return !fault || fail_at_cell(table, time, layout->columns[layout->time_column].name, fault);
}

/* Beside levels that change, a column of other numbers is more likely a user's than a signal. */
static bool is_analog(const OrbLayout *layout, const OrbReadOptions *options)
{
    bool has_logic = false;
    bool has_analog = false;
    bool is_asked = options->has_threshold;
    for (size_t i = 0; i < layout->column_count; i++) {
        const OrbColumn *column = &layout->columns[i];
        has_logic |= column->kind == ORB_COLUMN_WORD ||
                     (column->kind == ORB_COLUMN_LOGIC && column->toggles);
        has_analog |= column->kind == ORB_COLUMN_ANALOG;
        is_asked |=
            column->kind == ORB_COLUMN_ANALOG && orb_read_options_name(options, column->name);
    }
    return layout->is_analog || (has_analog && (is_asked || !has_logic));
}

static bool survey(OrbInput *input, OrbLayout *layout, GError **error)
{
    OrbHead head = {0};
    if (!orb_input_peek(input, &head.bytes, error)) {
        return false;
    }
    g_autofree char *text = orb_lines_decode(head.bytes);
    head.text = text;
    head.whole = head.bytes.length < ORB_HEAD_SIZE;
    if (!orb_layout_survey(&head, layout) ||
        orb_layout_count(layout, ORB_COLUMN_OTHER) + (layout->time_column >= 0) ==
            layout->column_count) {
        return orb_input_fail(input, error, "no rows of samples start in its first %d lines",
                              ORB_TITLE_LIMIT);
    }
    return layout->column_count - (layout->time_column >= 0) <= ORB_CHANNEL_LIMIT ||
           orb_input_fail(input, error, "has more columns than the limit of %d channels",
                          ORB_CHANNEL_LIMIT);
}

bool orb_sample_table_read(OrbInput *input, void (*adjust)(OrbLayout *layout),
                           const OrbReadOptions *options, const OrbCaptureSink *sink,
                           GError **error)
{
    g_auto(OrbLayout) layout = {0};
    if (!survey(input, &layout, error)) {
        return false;
    }
    if (adjust) {
        adjust(&layout);
    }
    if (layout.time_column >= 0 && layout.time_unit == ORB_UNIT_UNSTATED && layout.time_step > 0) {
        orb_note(&sink->notes, ORB_NOTE_GUESS,
                 "the times have no unit and are taken for seconds; a header such as "
                 "\"Time [us]\" settles it");
    }
    g_autoptr(OrbLines) lines = orb_lines_new(input);
    OrbSampleTable table = {
        .input = input, .options = options, .sink = sink, .layout = &layout, .lines = lines};
    orb_clock_init(&table.clock, &layout, options);
    if (!orb_sample_table_next(&table)) {
        if (table.damage) {
            g_propagate_error(error, table.damage);
        } else {
            orb_lines_fail(lines, error, "no rows of samples follow the header");
        }
        orb_row_clear(&table.row);
        return false;
    }
    const bool read = is_analog(&layout, options) ? orb_analog_table_read(&table, error)
                                                  : orb_logic_table_read(&table, error);
    orb_row_clear(&table.row);
    return read;
}
