#include "decoders/capture/waveform/time_column.h"

#include "decoders/capture/waveform/layout.h"

#include <string.h>

enum {
    NAME_SIZE = 32,
    DIGITS_PER_PREFIX = 3,
};

/* Channels are called S, T and X too, so the surest name wins. */
typedef enum {
    RANK_NONE,
    RANK_EMPTY,
    RANK_LETTER,
    RANK_SAMPLES,
    RANK_WORD,
    RANK_WORD_AND_UNIT,
} Rank;

/* False if the name is too long to be a time's. */
static bool simplify(const OrbCell *cell, char *name)
{
    const char *text = cell->text;
    for (size_t length = 0; length < NAME_SIZE; length++) {
        name[length] = orb_name_next(&text);
        if (!name[length]) {
            return true;
        }
    }
    return false;
}

static bool parse_unit(const char *name, int *unit)
{
    static const char *const prefixes[][2] = {{"", ""},      {"m", "milli"}, {"u", "micro"},
                                              {"n", "nano"}, {"p", "pico"},  {"f", "femto"}};
    static const char *const seconds[] = {"s", "sec", "secs", "second", "seconds", NULL};
    static const char *const samples[] = {"sample",    "samples",  "samplenumber",
                                          "samplenum", "sequence", NULL};
    for (int i = 0; i < (int)G_N_ELEMENTS(prefixes); i++) {
        for (size_t form = 0; form < 2; form++) {
            const char *prefix = prefixes[i][form];
            if (g_str_has_prefix(name, prefix) && g_strv_contains(seconds, name + strlen(prefix))) {
                *unit = i * DIGITS_PER_PREFIX;
                return true;
            }
        }
    }
    if (g_strv_contains(samples, name)) {
        *unit = ORB_UNIT_SAMPLES;
        return true;
    }
    return false;
}

static Rank rank_name(const char *name, int *unit)
{
    static const char *const stems[] = {"timestamp", "time", "xaxis", "t", "x"};
    *unit = ORB_UNIT_UNSTATED;
    for (size_t i = 0; i < G_N_ELEMENTS(stems); i++) {
        const size_t length = strlen(stems[i]);
        const bool has_stem = strncmp(name, stems[i], length) == 0;
        if (has_stem && (!name[length] || parse_unit(name + length, unit))) {
            return length == 1 ? RANK_LETTER : name[length] ? RANK_WORD_AND_UNIT : RANK_WORD;
        }
    }
    if (!parse_unit(name, unit)) {
        return RANK_NONE;
    }
    return *unit == ORB_UNIT_SAMPLES ? RANK_SAMPLES : strlen(name) > 2 ? RANK_WORD : RANK_LETTER;
}

int orb_time_column_find(const OrbRow *header, int *unit)
{
    /* Old Rigol scopes leave the name out: ",CH2,CH4". */
    const bool is_nameless = orb_row_cell(header, 0)->length == 0 &&
                             g_ascii_strncasecmp(orb_row_cell(header, 1)->text, "CH", 2) == 0;
    Rank best = is_nameless ? RANK_EMPTY : RANK_NONE;
    int column = is_nameless ? 0 : -1;
    *unit = ORB_UNIT_UNSTATED;
    for (size_t i = 0; i < header->count; i++) {
        char name[NAME_SIZE];
        int cell_unit = ORB_UNIT_UNSTATED;
        const Rank rank =
            simplify(&header->cells[i], name) ? rank_name(name, &cell_unit) : RANK_NONE;
        if (rank > best) {
            best = rank;
            column = (int)i;
            *unit = cell_unit;
        }
    }
    return column;
}

bool orb_time_column_unit(const OrbCell *cell, int *unit)
{
    char name[NAME_SIZE];
    return simplify(cell, name) && parse_unit(name, unit);
}
