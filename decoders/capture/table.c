#include "decoders/capture/table.h"

#include <string.h>

enum {
    LINES_IN_A_CELL = 100
};

struct OrbTable {
    OrbLines *lines;
    OrbRow header;
    OrbRow row;
    GString *titles;
    GString *joined;
    bool header_is_data;
    bool header_is_next;
    bool multiline;
};

static bool is_padding(char character, char delimiter)
{
    return (character == ' ' || character == '\t') && character != delimiter;
}

/* Where the quoted cell that opens at `quote` ends, or NULL if it is not one. */
static const char *find_quoted_end(const char *quote, const char *end, char delimiter, bool *open)
{
    const char *next = quote + 1;
    for (;; next += 2) {
        next = memchr(next, '"', (size_t)(end - next));
        if (!next) {
            *open = true;
            return NULL;
        }
        if (next + 1 == end || next[1] != '"') {
            break;
        }
    }
    for (next++; next < end && is_padding(*next, delimiter); next++) {
    }
    return next == end || *next == delimiter ? next : NULL;
}

static size_t copy_unquoted(char *copy, const char *quote, const char *end)
{
    size_t length = 0;
    for (const char *next = quote + 1; *next != '"' || (next + 1 < end && next[1] == '"'); next++) {
        next += *next == '"';
        copy[length++] = *next;
    }
    return length;
}

/* Copies the cell at `next` to `copy`, and returns where it ends. */
static const char *take_cell(OrbRow *row, const char *next, const char *end, char *copy)
{
    const char delimiter = row->delimiter;
    const bool takes_rest = row->count + 1 == ORB_COLUMN_LIMIT;
    while (next < end && is_padding(*next, delimiter)) {
        next++;
    }
    const char *quoted_end = !takes_rest && next < end && *next == '"'
                                 ? find_quoted_end(next, end, delimiter, &row->open_quote)
                                 : NULL;
    size_t length = 0;
    if (quoted_end) {
        length = copy_unquoted(copy, next, end);
        next = quoted_end;
    } else {
        while (next < end && (*next != delimiter || takes_rest)) {
            copy[length++] = *next++;
        }
        while (length > 0 && is_padding(copy[length - 1], delimiter)) {
            length--;
        }
    }
    copy[length] = '\0';
    row->cells[row->count++] = (OrbCell){copy, length, quoted_end != NULL};
    return next;
}

void orb_row_split(OrbRow *row, const char *line, size_t length, char delimiter)
{
    if (row->capacity <= length) {
        row->capacity = 2 * length + 1;
        row->storage = g_realloc(row->storage, row->capacity);
        row->cells = g_renew(OrbCell, row->cells, MIN(row->capacity, ORB_COLUMN_LIMIT));
    }
    row->count = 0;
    row->delimiter = delimiter;
    row->open_quote = false;
    const char *end = line + length;
    for (const char *next = line;; next++) {
        next = take_cell(row, next, end, row->storage + (next - line));
        if (next == end) {
            break;
        }
    }
}

void orb_row_clear(OrbRow *row)
{
    g_free(row->cells);
    g_free(row->storage);
    *row = (OrbRow){0};
}

const OrbCell *orb_row_cell(const OrbRow *row, int column)
{
    static const OrbCell empty = {"", 0, false};
    return column >= 0 && (size_t)column < row->count ? &row->cells[column] : &empty;
}

bool orb_row_is_blank(const OrbRow *row)
{
    for (size_t i = 0; i < row->count; i++) {
        if (row->cells[i].length > 0) {
            return false;
        }
    }
    return true;
}

char orb_name_next(const char **text)
{
    /* The micro sign, and the Greek letters that stand in for it. */
    static const char *const micro[] = {"\u00B5", "\u03BC", "\u039C"};
    for (; **text; ++*text) {
        if (g_ascii_isalnum(**text)) {
            return g_ascii_tolower(*(*text)++);
        }
        for (size_t i = 0; (**text & 0x80) && i < G_N_ELEMENTS(micro); i++) {
            if (g_str_has_prefix(*text, micro[i])) {
                *text += strlen(micro[i]);
                return 'u';
            }
        }
    }
    return '\0';
}

bool orb_cell_is(const OrbCell *cell, const char *name)
{
    const char *text = cell->text;
    for (char next; (next = orb_name_next(&text)) == orb_name_next(&name);) {
        if (!next) {
            return true;
        }
    }
    return false;
}

int orb_row_find(const OrbRow *header, const char *name)
{
    for (size_t i = 0; i < header->count; i++) {
        if (orb_cell_is(&header->cells[i], name)) {
            return (int)i;
        }
    }
    return -1;
}

bool orb_row_split_header(OrbRow *row, const char *line, size_t length, OrbHeaderTest is_header)
{
    /* The comma is last because it may be a decimal mark, or part of a name. */
    for (const char *delimiter = "\t;|,"; *delimiter; delimiter++) {
        if (*delimiter == ',' || memchr(line, *delimiter, length)) {
            orb_row_split(row, line, length, *delimiter);
            if ((row->count > 1 || *delimiter == ',') && is_header(row)) {
                return true;
            }
        }
    }
    return false;
}

bool orb_table_probe(const char *text, OrbHeaderTest is_header)
{
    g_auto(OrbRow) row = {0};
    for (int number = 0; text && *text && number <= ORB_TITLE_LIMIT; number++) {
        const size_t length = strcspn(text, "\n");
        if (orb_row_split_header(&row, text, length, is_header)) {
            return true;
        }
        text += length + (text[length] != '\0');
    }
    return false;
}

OrbTable *orb_table_open(OrbLines *lines, OrbHeaderTest is_header, GError **error)
{
    g_autoptr(OrbTable) table = g_new0(OrbTable, 1);
    table->lines = lines;
    table->titles = g_string_new(NULL);
    table->joined = g_string_new(NULL);
    OrbLine line;
    for (int number = 0; number <= ORB_TITLE_LIMIT && orb_lines_next(lines, &line); number++) {
        if (orb_row_split_header(&table->header, line.text, line.length, is_header)) {
            table->header.unterminated = line.unterminated;
            return g_steal_pointer(&table);
        }
        if (table->titles->len < ORB_LINE_LIMIT) {
            g_string_append_c(g_string_append(table->titles, line.text), '\n');
        }
    }
    if (orb_lines_finish(lines, error)) {
        orb_lines_fail(lines, error, "no header row of this format was found up to here");
    }
    return NULL;
}

void orb_table_free(OrbTable *table)
{
    if (!table) {
        return;
    }
    orb_row_clear(&table->header);
    orb_row_clear(&table->row);
    g_string_free(table->titles, true);
    g_string_free(table->joined, true);
    g_free(table);
}

const OrbRow *orb_table_header(const OrbTable *table)
{
    return &table->header;
}

const char *orb_table_titles(const OrbTable *table)
{
    return table->titles->str;
}

void orb_table_keep_header(OrbTable *table)
{
    table->header_is_data = table->header_is_next = true;
}

void orb_table_allow_multiline(OrbTable *table)
{
    table->multiline = true;
}

static void join_lines(OrbTable *table, OrbLine *line)
{
    GString *joined = g_string_truncate(table->joined, 0);
    g_string_append_len(joined, line->text, (gssize)line->length);
    for (int count = 1; table->row.open_quote && count < LINES_IN_A_CELL &&
                        joined->len < ORB_LINE_LIMIT && orb_lines_next(table->lines, line);
         count++) {
        g_string_append_len(g_string_append_c(joined, '\n'), line->text, (gssize)line->length);
        orb_row_split(&table->row, joined->str, joined->len, table->header.delimiter);
    }
}

static bool repeats_header(const OrbTable *table)
{
    bool same = !table->header_is_data && table->row.count == table->header.count;
    for (size_t i = 0; same && i < table->row.count; i++) {
        same = strcmp(table->row.cells[i].text, table->header.cells[i].text) == 0;
    }
    return same;
}

const OrbRow *orb_table_next(OrbTable *table)
{
    if (table->header_is_next) {
        table->header_is_next = false;
        return &table->header;
    }
    OrbLine line;
    while (orb_lines_next(table->lines, &line)) {
        orb_row_split(&table->row, line.text, line.length, table->header.delimiter);
        if (table->multiline && table->row.open_quote) {
            join_lines(table, &line);
        }
        table->row.unterminated = line.unterminated;
        if (!orb_row_is_blank(&table->row) && !repeats_header(table)) {
            return &table->row;
        }
    }
    return NULL;
}
