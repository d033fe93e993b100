/*
 * Delimited tables as programs write them and spreadsheets save them again.
 *
 *     g_autoptr(OrbTable) table = orb_table_open(lines, is_header, error);
 *     const int time = orb_row_find(orb_table_header(table), "Time [s]");
 *     for (const OrbRow *row; (row = orb_table_next(table));) { ... orb_row_cell(row, time) ... }
 *     return orb_lines_finish(lines, error);
 */
#pragma once

#include "decoders/capture/lines.h"

enum {
    ORB_COLUMN_LIMIT = 4096, /* the last cell holds the rest of a wider row */
    ORB_TITLE_LIMIT = 200,   /* lines above the header */
};

typedef struct {
    const char *text; /* unquoted, or else without the blanks around it; ends in NUL */
    size_t length;
    bool quoted;
} OrbCell;

typedef struct {
    OrbCell *cells;
    size_t count;
    char delimiter;
    bool open_quote;   /* a cell starts with a quote that nothing closes, and was taken literally */
    bool unterminated; /* as in OrbLine */

    char *storage;
    size_t capacity;
} OrbRow;

/* Start from a zeroed row. The cells are valid until the row is split again or cleared. */
void orb_row_split(OrbRow *row, const char *line, size_t length, char delimiter);
void orb_row_clear(OrbRow *row);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbRow, orb_row_clear)

/* An empty cell if `column` is negative or the row is too short. */
const OrbCell *orb_row_cell(const OrbRow *row, int column);

/* Whether every cell is empty. */
bool orb_row_is_blank(const OrbRow *row);

/* The first column with this name, as orb_cell_is compares them, or -1. */
int orb_row_find(const OrbRow *header, const char *name);

/* Compares ASCII letters and digits only, in any case: "Time [s]" is "TIME(S)" and "time_s". */
bool orb_cell_is(const OrbCell *cell, const char *name);

/* Steps past what orb_cell_is compares next, and returns it in lower case, with u for micro. */
char orb_name_next(const char **text);

typedef bool (*OrbHeaderTest)(const OrbRow *row);

/* Splits `line` at commas, semicolons, tabs or bars, whichever makes `is_header` accept it. */
bool orb_row_split_header(OrbRow *row, const char *line, size_t length, OrbHeaderTest is_header);

/* For probes: whether orb_table_open would find a header in `text`, which may be NULL. */
bool orb_table_probe(const char *text, OrbHeaderTest is_header);

typedef struct OrbTable OrbTable;

/* Skips titles up to the first row that `is_header` accepts. `lines` must outlive the result. */
OrbTable *orb_table_open(OrbLines *lines, OrbHeaderTest is_header, GError **error);
void orb_table_free(OrbTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbTable, orb_table_free)

const OrbRow *orb_table_header(const OrbTable *table);

/* The lines above the header, each ending in a line feed. */
const char *orb_table_titles(const OrbTable *table);

/* For a file that has no header: the row that was accepted as one is also the first data row. */
void orb_table_keep_header(OrbTable *table);

/* Lets a quoted cell run over several lines. Not for writers that leave a lone quote bare. */
void orb_table_allow_multiline(OrbTable *table);

/* The next row that is neither blank nor the header again. NULL where orb_lines_next is false. */
const OrbRow *orb_table_next(OrbTable *table);
