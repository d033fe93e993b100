#include "decoders/capture/waveform/layout.h"

#include "decoders/capture/number.h"
#include "decoders/capture/waveform/layout_header.h"

#include <string.h>

enum {
    STRAY_NUMBERS_MAX = 2 /* so many in a column of levels are damage, and more make it analog */
};

typedef struct {
    size_t levels[ORB_LEVEL_UNKNOWN + 1];
    size_t numbers; /* that are not levels */
    size_t rises;
    size_t falls;
    bool has_fractions;
    bool has_time;
    OrbTime last;
    int64_t step;
} Tally;

int orb_cell_level(const OrbCell *cell)
{
    if (cell->length == 1) {
        const char digit = g_ascii_toupper(cell->text[0]);
        return digit == '0' || digit == '1' ? digit - '0' : digit == 'X' ? ORB_LEVEL_UNKNOWN : -1;
    }
    return g_ascii_strcasecmp(cell->text, "true") == 0    ? ORB_LEVEL_HIGH
           : g_ascii_strcasecmp(cell->text, "false") == 0 ? ORB_LEVEL_LOW
                                                          : -1;
}

static size_t count_filled(const OrbRow *row)
{
    size_t count = row->count;
    while (count > 0 && row->cells[count - 1].length == 0) {
        count--;
    }
    return count;
}

void orb_layout_split(const OrbLayout *layout, OrbRow *row, const char *line, size_t length)
{
    orb_row_split(row, line, length, layout->delimiter);
    if (row->count <= layout->header.count || layout->delimiter != ',' || !layout->time_is_named ||
        layout->time_column < 0 || layout->time_unit != 0 ||
        count_filled(row) != count_filled(&layout->header) + 1 ||
        (size_t)layout->time_column + 1 >= row->count) {
        return;
    }
    OrbCell *whole = &row->cells[layout->time_column];
    const OrbCell *fraction = whole + 1;
    if (strspn(whole->text, "-0123456789") == whole->length && g_ascii_isdigit(fraction->text[0]) &&
        fraction->text == whole->text + whole->length + 1) {
        row->storage[fraction->text - 1 - row->storage] = ',';
        whole->length += 1 + fraction->length;
        row->count--;
        memmove(whole + 1, whole + 2,
                (row->count - (size_t)layout->time_column - 1) * sizeof *whole);
    }
}

static int64_t greatest_common_divisor(int64_t a, int64_t b)
{
    return b == 0 ? ABS(a) : greatest_common_divisor(b, a % b);
}

static void tally_cell(Tally *tally, const OrbCell *cell)
{
    const int level = orb_cell_level(cell);
    OrbTime time;
    double number;
    const bool is_time = orb_time_parse(cell->text, cell->length, &time);
    if (level >= 0) {
        tally->levels[level]++;
    } else if (is_time ? !time.is_date : orb_number_parse(cell->text, cell->length, &number)) {
        tally->numbers++;
    }
    if (is_time) {
        const double change = tally->has_time ? orb_time_since(time, tally->last) : 0;
        tally->rises += change > 0;
        tally->falls += change < 0;
        tally->has_fractions |= time.femtoseconds != 0;
        tally->step = greatest_common_divisor(time.seconds, tally->step);
        tally->has_time = true;
        tally->last = time;
    }
}

/* By majority, so that a damaged cell is reported and does not hide its whole column. */
static OrbColumnKind judge(const Tally *tally, size_t rows)
{
    const size_t levels = tally->levels[0] + tally->levels[1] + tally->levels[ORB_LEVEL_UNKNOWN];
    if ((levels + tally->numbers) * 2 < rows) {
        return ORB_COLUMN_OTHER;
    }
    return tally->numbers > STRAY_NUMBERS_MAX || tally->numbers > levels ? ORB_COLUMN_ANALOG
                                                                         : ORB_COLUMN_LOGIC;
}

static void describe_columns(OrbLayout *layout, const Tally *tallies)
{
    for (size_t i = 0; i < layout->column_count; i++) {
        const Tally *tally = &tallies[i];
        const OrbCell *name = orb_row_cell(&layout->header, (int)i);
        OrbColumn *column = &layout->columns[i];
        column->radix = orb_layout_word_radix(name);
        column->kind = column->radix ? ORB_COLUMN_WORD : judge(tally, layout->rows_seen);
        column->toggles = tally->levels[ORB_LEVEL_LOW] > 0 && tally->levels[ORB_LEVEL_HIGH] > 0;
        column->has_fractions = tally->has_fractions;
        if (layout->time_column < 0 && layout->header.count == 0 && layout->column_count > 1 &&
            tally->falls == 0 && tally->rises * 2 >= layout->rows_seen && tally->rises > 1) {
            layout->time_column = (int)i;
            layout->time_unit = tally->has_fractions ? 0 : ORB_UNIT_SAMPLES;
        }
        if ((int)i == layout->time_column) {
            column->kind = ORB_COLUMN_TIME;
            layout->time_step = tally->has_fractions ? 0 : tally->step;
            layout->last_time = tally->last.seconds;
        }
        const bool follows_time = layout->time_column >= 0 && (int)i > layout->time_column;
        column->name =
            name->length ? g_strdup(name->text) : g_strdup_printf("Channel %zu", i - follows_time);
    }
}

static void survey_rows(char *const *lines, OrbLayout *layout)
{
    g_autoptr(GArray) tallies = g_array_new(false, true, sizeof(Tally));
    g_array_set_size(tallies, (guint)count_filled(&layout->header));
    g_auto(OrbRow) row = {0};
    for (; *lines; lines++) {
        orb_layout_split(layout, &row, *lines, strlen(*lines));
        const size_t count = count_filled(&row);
        if (layout->rows_seen == 0 && layout->header.count == 0) {
            g_array_set_size(tallies, (guint)count);
        }
        layout->rows_seen += count > 0;
        for (size_t i = 0; i < MIN(count, tallies->len); i++) {
            tally_cell(&g_array_index(tallies, Tally, i), &row.cells[i]);
        }
    }
    layout->column_count = tallies->len;
    layout->columns = g_new0(OrbColumn, tallies->len);
    describe_columns(layout, (const Tally *)(void *)tallies->data);
}

/* An analyzer's results have times and numbers too. */
static bool is_decoded(const OrbRow *header)
{
    static const char *const names[] = {"Parity Error",  "Framing Error", "Packet ID",
                                        "Analyzer Name", "ACK/NAK",       "start_time"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        if (orb_row_find(header, names[i]) >= 0) {
            return true;
        }
    }
    return false;
}

bool orb_layout_survey(const OrbHead *head, OrbLayout *layout)
{
    if (!head->text) {
        return false;
    }
    g_autofree char *text = g_strdup(head->text);
    char *last_feed = strrchr(text, '\n');
    if (!head->whole && last_feed) {
        *last_feed = '\0';
    }
    g_autoptr(GPtrArray) lines = g_ptr_array_new();
    for (char *rest = text; rest;) {
        g_ptr_array_add(lines, strsep(&rest, "\n"));
    }
    g_ptr_array_add(lines, NULL);
    char *const *list = (char *const *)lines->pdata;
    if (!orb_layout_find_header(list, layout) || is_decoded(&layout->header)) {
        return false;
    }
    survey_rows(list + layout->lines_before_data, layout);
    return layout->time_column < (int)layout->column_count;
}

void orb_layout_clear(OrbLayout *layout)
{
    for (size_t i = 0; i < layout->column_count; i++) {
        g_free(layout->columns[i].name);
    }
    g_free(layout->columns);
    orb_row_clear(&layout->header);
    orb_row_clear(&layout->units);
    if (layout->titles) {
        g_string_free(layout->titles, true);
    }
}

size_t orb_layout_count(const OrbLayout *layout, OrbColumnKind kind)
{
    size_t count = 0;
    for (size_t i = 0; i < layout->column_count; i++) {
        count += layout->columns[i].kind == kind;
    }
    return count;
}

char *orb_layout_find_title(const OrbLayout *layout, const char *pattern)
{
    g_autoptr(GRegex) regex =
        g_regex_new(pattern, G_REGEX_MULTILINE | G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    return g_regex_match(regex, layout->titles->str, 0, &match) ? g_match_info_fetch(match, 1)
                                                                : NULL;
}

double orb_layout_stated_rate(const OrbLayout *layout)
{
    g_autofree char *text = orb_layout_find_title(
        layout, "^[ \";#]*Sampl(?:e|ing) ?rate\\W+(\\d+(?:[.,]\\d+)?(?:e\\+?\\d+)? ?[kMG]?)");
    double rate;
    return text && orb_rate_parse(text, &rate) ? rate : 0;
}

bool orb_layout_names_volts(const OrbLayout *layout)
{
    g_autoptr(GRegex) regex = g_regex_new("volt|^CH ?\\d ?V?$|^m?V$|[[(]m?V[])]|^Second$",
                                          G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    for (int i = 0; i < (int)layout->column_count; i++) {
        const OrbColumn *column = &layout->columns[i];
        if ((column->kind != ORB_COLUMN_LOGIC || !column->toggles) &&
            (g_regex_match(regex, orb_row_cell(&layout->header, i)->text, 0, NULL) ||
             g_regex_match(regex, orb_row_cell(&layout->units, i)->text, 0, NULL))) {
            return true;
        }
    }
    return false;
}

void orb_layout_name_channels(OrbLayout *layout, const char *list)
{
    g_auto(GStrv) names = g_strsplit_set(list, ",;\t|\"", -1);
    char **name = names;
    for (size_t i = 0; i < layout->column_count; i++) {
        OrbColumn *column = &layout->columns[i];
        while (*name && !*g_strstrip(*name)) {
            name++;
        }
        if (*name && (column->kind == ORB_COLUMN_LOGIC || column->kind == ORB_COLUMN_ANALOG)) {
            g_free(column->name);
            column->name = g_strdup(*name++);
        }
    }
}
