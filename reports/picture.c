#include "reports/picture.h"

#include "decoders/support/document.h"
#include "decoders/support/hex.h"

#include <string.h>

static size_t read_row(OrbPicture *picture, size_t row, const char *text)
{
    memset(picture->unknown[row], true, sizeof picture->unknown[row]);
    size_t column = 0;
    for (text += strspn(text, " "); *text && column < ORB_MAX_COLUMNS; column++) {
        const size_t length = strcspn(text, " ");
        if (length == 2 && g_ascii_isxdigit(text[0]) && g_ascii_isxdigit(text[1])) {
            picture->cells[row][column] =
                (uint8_t)(g_ascii_xdigit_value(text[0]) * 16 + g_ascii_xdigit_value(text[1]));
            picture->unknown[row][column] = false;
        }
        text += length + strspn(text + length, " ");
    }
    return column;
}

bool orb_picture_read_rows(OrbPicture *picture, const json_t *rows)
{
    picture->rows = (uint8_t)MIN(json_array_size(rows), ORB_MAX_ROWS);
    picture->columns = 0;
    for (size_t row = 0; row < picture->rows; row++) {
        const char *text = json_string_value(json_array_get(rows, row));
        const size_t columns = read_row(picture, row, text ? text : "");
        picture->columns = (uint8_t)MAX(picture->columns, columns);
    }
    return picture->columns > 0;
}

static uint8_t read_position(const json_t *cursor, const char *key)
{
    const json_int_t value = orb_json_integer(cursor, key, 0);
    return value > 0 && value <= UINT8_MAX ? (uint8_t)value : 0;
}

bool orb_picture_read_state(OrbPicture *picture, const json_t *state)
{
    const json_t *cursor = json_object_get(state, "cursor");
    *picture = (OrbPicture){
        .cursor_column = read_position(cursor, "column"),
        .cursor_row = read_position(cursor, "row"),
        .underline = json_is_true(json_object_get(cursor, "underline")),
        .block = json_is_true(json_object_get(cursor, "block")),
        .dark = json_is_false(json_object_get(json_object_get(state, "settings"), "display_on")),
    };
    for (size_t i = 0; i < ORB_FONT_CUSTOM_COUNT; i++) {
        const char *rows = json_string_value(json_array_get(json_object_get(state, "glyphs"), i));
        picture->glyph_known[i] = orb_hex_parse_exact(rows, picture->glyphs[i], ORB_FONT_HEIGHT);
    }
    return orb_picture_read_rows(picture, json_object_get(state, "screen"));
}

size_t orb_picture_mark_differences(OrbPicture *left, OrbPicture *right)
{
    size_t count = 0;
    for (size_t row = 0; row < MIN(left->rows, right->rows); row++) {
        for (size_t column = 0; column < MIN(left->columns, right->columns); column++) {
            const bool differs = !left->unknown[row][column] && !right->unknown[row][column] &&
                                 left->cells[row][column] != right->cells[row][column];
            left->marked[row][column] = right->marked[row][column] = differs;
            count += differs;
        }
    }
    return count;
}

bool orb_picture_dots(const OrbPicture *picture, size_t column, size_t row,
                      uint8_t dots[ORB_FONT_HEIGHT])
{
    const uint8_t code = picture->cells[row][column];
    const bool is_custom = code < ORB_FONT_CUSTOM_COUNT;
    if (picture->unknown[row][column] || (is_custom && !picture->glyph_known[code])) {
        return false;
    }
    if (is_custom) {
        memcpy(dots, picture->glyphs[code], ORB_FONT_HEIGHT);
    } else {
        orb_font_dots(code, dots);
    }
    return true;
}

bool orb_picture_has_cursor(const OrbPicture *picture, size_t column, size_t row)
{
    return (picture->underline || picture->block) && picture->cursor_column == column + 1 &&
           picture->cursor_row == row + 1;
}
