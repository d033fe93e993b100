#include "harness/suite/cells.h"

#include "decoders/support/error.h"

#include <string.h>

/* Reads "4A" or "??". */
static bool read_code(const char *at, int16_t *code)
{
    if (at[0] == '?' && at[1] == '?') {
        *code = ORB_CELL_OPEN;
        return true;
    }
    if (!g_ascii_isxdigit(at[0]) || !g_ascii_isxdigit(at[1])) {
        return false;
    }
    *code = (int16_t)(g_ascii_xdigit_value(at[0]) * 16 + g_ascii_xdigit_value(at[1]));
    return true;
}

/* Reads one character or one {...} group, and returns what follows; NULL if it is malformed. */
static const char *read_run(const char *at, int16_t *code, guint64 *count)
{
    *count = 1;
    if (*at != '{') {
        *code = (uint8_t)*at;
        return g_ascii_isprint(*at) ? at + 1 : NULL;
    }
    if (!read_code(at + 1, code)) {
        return NULL;
    }
    char *end = (char *)at + 3;
    if (*end == '*' && g_ascii_isdigit(end[1])) {
        *count = g_ascii_strtoull(end + 1, &end, 10);
    }
    return *end == '}' ? end + 1 : NULL;
}

static bool read_text_row(const char *text, size_t row, const OrbModel *model, OrbCells *cells,
                          GError **error)
{
    size_t column = 0;
    while (*text) {
        int16_t code = 0;
        guint64 count;
        const char *next = read_run(text, &code, &count);
        if (!next) {
            return orb_fail(error, ORB_ERROR_INPUT,
                            "row %zu, at \"%.8s\": expected printable ASCII, {4A}, {?\?} or {20*5}",
                            row + 1, text);
        }
        if (count > model->columns - column) {
            return orb_fail(error, ORB_ERROR_INPUT, "row %zu is wider than the %u columns of %s",
                            row + 1, model->columns, model->name);
        }
        for (; count > 0; count--) {
            cells->codes[row][column++] = code;
        }
        text = next;
    }
    for (; column < model->columns; column++) {
        cells->codes[row][column] = ORB_CELL_BLANK;
    }
    return true;
}

bool orb_cells_from_text(const json_t *rows, const OrbModel *model, OrbCells *cells, GError **error)
{
    *cells = (OrbCells){.columns = model->columns, .rows = model->rows};
    if (json_array_size(rows) > model->rows) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s has only %u rows", model->name, model->rows);
    }
    for (size_t row = 0; row < model->rows; row++) {
        const char *text = json_string_value(json_array_get(rows, row));
        if (!read_text_row(text ? text : "", row, model, cells, error)) {
            return false;
        }
    }
    return true;
}

bool orb_cells_from_hex(const json_t *rows, const OrbModel *model, OrbCells *cells)
{
    *cells = (OrbCells){.columns = model->columns, .rows = model->rows};
    for (size_t row = 0; row < model->rows; row++) {
        const char *text = json_string_value(json_array_get(rows, row));
        if (!text || strlen(text) != cells->columns * 3 - 1) {
            return false;
        }
        for (size_t column = 0; column < model->columns; column++) {
            if (!read_code(text + column * 3, &cells->codes[row][column])) {
                return false;
            }
        }
    }
    return json_array_size(rows) == model->rows;
}

static void append_code(GString *text, int16_t code)
{
    g_string_append_printf(text, code == ORB_CELL_OPEN ? "??" : "%02X", (unsigned)code);
}

json_t *orb_cells_to_text(const OrbCells *cells)
{
    json_t *rows = json_array();
    for (size_t row = 0; row < cells->rows; row++) {
        g_autoptr(GString) text = g_string_new(NULL);
        for (size_t column = 0; column < cells->columns; column++) {
            const int16_t code = cells->codes[row][column];
            if (code >= ' ' && code <= '~' && code != '{') {
                g_string_append_c(text, (char)code);
                continue;
            }
            g_string_append_c(text, '{');
            append_code(text, code);
            g_string_append_c(text, '}');
        }
        json_array_append_new(rows, json_string(g_strchomp(text->str)));
    }
    return rows;
}

json_t *orb_cells_to_hex(const OrbCells *cells)
{
    json_t *rows = json_array();
    for (size_t row = 0; row < cells->rows; row++) {
        g_autoptr(GString) text = g_string_new(NULL);
        for (size_t column = 0; column < cells->columns; column++) {
            g_string_append(text, column ? " " : "");
            append_code(text, cells->codes[row][column]);
        }
        json_array_append_new(rows, json_string(text->str));
    }
    return rows;
}
