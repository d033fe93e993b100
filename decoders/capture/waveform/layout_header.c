#include "decoders/capture/waveform/layout_header.h"

#include "decoders/capture/number.h"
#include "decoders/capture/waveform/time_column.h"

#include <string.h>

/* The comma is last because it may be a decimal mark. */
static const char delimiters[] = "\t;|,";

unsigned orb_layout_word_radix(const OrbCell *name)
{
    return orb_cell_is(name, "Data[Hex]")                                         ? 16
           : orb_cell_is(name, "Data[Dec]") || orb_cell_is(name, "Data[Decimal]") ? 10
           : orb_cell_is(name, "Data[Bin]") || orb_cell_is(name, "Data[Binary]")  ? 2
                                                                                  : 0;
}

static bool is_blank(const char *line)
{
    return line[strspn(line, " \t;|,\"")] == '\0';
}

bool orb_layout_is_comment(const char *line)
{
    line += *line == '"';
    return (*line == '#' || *line == ';') && line[1] == ' ';
}

static size_t next_filled(char *const *lines, size_t index)
{
    while (lines[index] && is_blank(lines[index])) {
        index++;
    }
    return index;
}

static bool is_value(const OrbCell *cell)
{
    OrbTime time;
    return orb_cell_level(cell) >= 0 || orb_time_parse(cell->text, cell->length, &time);
}

static size_t count_values(const OrbRow *row)
{
    size_t count = 0;
    for (size_t i = 0; i < row->count; i++) {
        count += is_value(&row->cells[i]);
    }
    return count;
}

static bool split(OrbRow *row, const char *line, char delimiter)
{
    orb_row_split(row, line, strlen(line), delimiter);
    return row->count > 1 || delimiter == ',';
}

static bool has_time_and_value(const char *line, const OrbRow *header, int column)
{
    g_auto(OrbRow) row = {0};
    split(&row, line, header->delimiter);
    const OrbCell *time = orb_row_cell(&row, column);
    const size_t needed = orb_layout_word_radix(&header->cells[1]) ? 1 : 2;
    return !g_ascii_isalpha(time->text[0]) && is_value(time) && count_values(&row) >= needed;
}

/* Many titles hold a word such as "Time", but only the header has times and values under it. */
static bool try_named(char *const *lines, size_t index, char delimiter, OrbLayout *layout)
{
    const OrbRow *header = &layout->header;
    split(&layout->header, lines[index], delimiter);
    int unit;
    const int column = orb_time_column_find(header, &unit);
    if (header->count < 2 || column < 0 || orb_layout_is_comment(lines[index])) {
        return false;
    }
    g_auto(OrbRow) row = {0};
    const size_t under = next_filled(lines, index + 1);
    const bool has_units = lines[under] && split(&row, lines[under], delimiter) &&
                           (orb_time_column_unit(orb_row_cell(&row, column), &unit) ||
                            orb_row_find(header, "Increment") >= 0);
    const size_t data = has_units ? next_filled(lines, under + 1) : under;
    /* Under this name, a bad first row is damage, which the reader will report. */
    const char *second = lines[data] ? lines[next_filled(lines, data + 1)] : NULL;
    const bool is_sure = orb_cell_is(&header->cells[column], "Time [s]") && second &&
                         has_time_and_value(second, header, column);
    if (!is_sure && (lines[data] ? !has_time_and_value(lines[data], header, column)
                                 : unit == ORB_UNIT_UNSTATED)) {
        return false;
    }
    if (has_units) {
        split(&layout->units, lines[under], delimiter);
    }
    layout->time_column = column;
    layout->time_unit = unit;
    layout->time_is_named = true;
    layout->lines_before_data = has_units ? under + 1 : index + 1;
    return true;
}

static bool is_data(OrbRow *row, const char *line, char delimiter)
{
    if (!line || orb_layout_is_comment(line) || !split(row, line, delimiter)) {
        return false;
    }
    size_t filled = 0;
    for (size_t i = 0; i < row->count; i++) {
        filled += row->cells[i].length > 0;
    }
    return filled > 0 && count_values(row) * 2 >= filled;
}

/* A header of numbers, such as "0,1,2,RX", has other things than levels above levels. */
static bool heads_levels(const OrbRow *row, const OrbRow *below)
{
    bool differs = false;
    for (size_t i = 0; i < row->count; i++) {
        const OrbCell *cell = &row->cells[i];
        if (is_value(cell) && cell->text[strspn(cell->text, "0123456789")]) {
            return false;
        }
        differs |= orb_cell_level(cell) < 0 && orb_cell_level(orb_row_cell(below, (int)i)) >= 0;
    }
    return differs;
}

/* Data starts at two rows of values running, and a row as wide just above them names them. */
static bool try_unnamed(char *const *lines, size_t index, char delimiter, OrbLayout *layout,
                        size_t *title_count)
{
    g_auto(OrbRow) row = {0};
    g_auto(OrbRow) below = {0};
    if (!is_data(&row, lines[index], delimiter) ||
        !is_data(&below, lines[next_filled(lines, index + 1)], delimiter)) {
        return false;
    }
    size_t above = index;
    while (above > 0 && is_blank(lines[--above])) {
    }
    const bool is_header = heads_levels(&row, &below);
    const bool has_header_above = !is_header && above < index && !is_blank(lines[above]) &&
                                  !orb_layout_is_comment(lines[above]) &&
                                  split(&layout->header, lines[above], delimiter) &&
                                  layout->header.count >= row.count;
    if (is_header) {
        split(&layout->header, lines[index], delimiter);
    } else if (!has_header_above) {
        layout->header.count = 0;
    }
    *title_count = has_header_above ? above : index;
    layout->lines_before_data = index + is_header;
    return true;
}

static bool search(char *const *lines, bool named, OrbLayout *layout, size_t *title_count)
{
    for (size_t index = 0; lines[index] && index <= ORB_TITLE_LIMIT; index++) {
        for (const char *delimiter = delimiters; *delimiter; delimiter++) {
            *title_count = index;
            layout->delimiter = *delimiter;
            if (named ? try_named(lines, index, *delimiter, layout)
                      : try_unnamed(lines, index, *delimiter, layout, title_count)) {
                return true;
            }
        }
    }
    return false;
}

bool orb_layout_find_header(char *const *lines, OrbLayout *layout)
{
    size_t title_count = 0;
    layout->titles = g_string_new(NULL);
    layout->time_column = -1;
    layout->time_unit = ORB_UNIT_UNSTATED;
    if (!search(lines, true, layout, &title_count) && !search(lines, false, layout, &title_count)) {
        return false;
    }
    for (size_t i = 0; i < title_count; i++) {
        g_string_append_c(g_string_append(layout->titles, lines[i]), '\n');
    }
    return true;
}
