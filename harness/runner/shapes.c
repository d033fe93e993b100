#include "harness/runner/shapes.h"

#include "decoders/display/glyphs.h"
#include "decoders/support/document.h"
#include "decoders/support/hex.h"

#include <string.h>

typedef enum {
    CELL_DOTS,
    CELL_CHARACTER, /* lit, in a way that only the ROM knows */
    CELL_UNSEEN,
} CellKind;

typedef struct {
    size_t column; /* from 0 */
    size_t row;
    size_t width;
    size_t height;
} Box;

static CellKind read_cell(int16_t code, const json_t *glyphs, uint8_t dots[ORB_GLYPH_ROWS])
{
    memset(dots, code == ORB_CELL_SOLID ? ORB_GLYPH_ROW_MASK : 0, ORB_GLYPH_ROWS);
    if (code == ORB_CELL_BLANK || code == ORB_CELL_SOLID) {
        return CELL_DOTS;
    }
    if (code >= 0 && code < ORB_GLYPH_COUNT) {
        const char *rows = json_string_value(json_array_get(glyphs, (size_t)code));
        return orb_hex_parse_exact(rows, dots, ORB_GLYPH_ROWS) ? CELL_DOTS : CELL_UNSEEN;
    }
    return code > ' ' && code <= '~' ? CELL_CHARACTER : CELL_UNSEEN;
}

static uint8_t lit_columns(const uint8_t dots[ORB_GLYPH_ROWS])
{
    unsigned lit = 0;
    for (size_t row = 0; row < ORB_GLYPH_ROWS; row++) {
        lit |= dots[row];
    }
    return lit & ORB_GLYPH_ROW_MASK;
}

/* Appends, for each dot along the bar, how many dots across it are lit. */
static void add_to_profile(const uint8_t dots[ORB_GLYPH_ROWS], const char *direction,
                           GByteArray *profile)
{
    const bool up = strcmp(direction, "up") == 0;
    for (unsigned i = 0; i < (up ? ORB_GLYPH_ROWS : ORB_GLYPH_WIDTH); i++) {
        const unsigned bit = strcmp(direction, "left") == 0 ? i : ORB_GLYPH_WIDTH - 1 - i;
        const uint8_t across =
            (uint8_t)(up ? __builtin_popcount(dots[ORB_GLYPH_ROWS - 1 - i] & ORB_GLYPH_ROW_MASK)
                         : (lit_columns(dots) >> bit) & 1);
        g_byte_array_append(profile, &across, 1);
    }
}

static OrbSight judge_profile(const json_t *bar, const GByteArray *profile, GString *seen)
{
    const json_int_t width = orb_json_integer(bar, "width", 0);
    size_t length = 0;
    while (length < profile->len && profile->data[length]) {
        if (width && profile->data[length] != width) {
            g_string_printf(seen, "a bar %u dots wide", profile->data[length]);
            return ORB_SIGHT_FAILED;
        }
        length++;
    }
    bool broken = false;
    for (size_t i = length; i < profile->len; i++) {
        broken |= profile->data[i] != 0;
    }
    g_string_printf(seen, "a bar of %zu dots%s", length, broken ? ", and lit dots beyond it" : "");
    return !broken && (json_int_t)length == orb_json_integer(bar, "length", 0) ? ORB_SIGHT_HELD
                                                                               : ORB_SIGHT_FAILED;
}

OrbSight orb_shapes_check_bar(const json_t *bar, const OrbCells *screen, const json_t *glyphs,
                              GString *seen)
{
    const char *direction = orb_json_string(bar, "direction");
    const bool up = strcmp(direction, "up") == 0;
    size_t column = (size_t)orb_json_integer(bar, "column", 1) - 1;
    size_t row = up ? screen->rows - 1 : (size_t)orb_json_integer(bar, "row", 1) - 1;
    g_autoptr(GByteArray) profile = g_byte_array_new();
    /* Going below zero wraps round, which ends the walk as well. */
    while (row < screen->rows && column < screen->columns) {
        uint8_t dots[ORB_GLYPH_ROWS];
        const CellKind kind = read_cell(screen->codes[row][column], glyphs, dots);
        if (kind != CELL_DOTS) {
            g_string_printf(seen, "a character at column %zu, row %zu", column + 1, row + 1);
            return kind == CELL_UNSEEN ? ORB_SIGHT_UNSEEN : ORB_SIGHT_FAILED;
        }
        add_to_profile(dots, direction, profile);
        if (up) {
            row--;
        } else {
            column = strcmp(direction, "left") == 0 ? column - 1 : column + 1;
        }
    }
    return judge_profile(bar, profile, seen);
}

static Box box_of(const json_t *digit, const OrbCells *screen)
{
    const size_t column = (size_t)orb_json_integer(digit, "column", 1) - 1;
    const size_t row = (size_t)orb_json_integer(digit, "row", 1) - 1;
    return (Box){column, row,
                 MIN((size_t)orb_json_integer(digit, "width", 1), screen->columns - column),
                 MIN((size_t)orb_json_integer(digit, "height", 1), screen->rows - row)};
}

/* Appends what the box looks like to `look`. */
static OrbSight read_digit(Box box, const OrbCells *screen, const json_t *glyphs, GString *look,
                           GString *seen)
{
    for (size_t row = box.row; row < box.row + box.height; row++) {
        bool lit = false;
        for (size_t column = box.column; column < box.column + box.width; column++) {
            const int16_t code = screen->codes[row][column];
            uint8_t dots[ORB_GLYPH_ROWS];
            const CellKind kind = read_cell(code, glyphs, dots);
            if (kind == CELL_UNSEEN) {
                return ORB_SIGHT_UNSEEN;
            }
            lit |= kind == CELL_CHARACTER || lit_columns(dots);
            orb_hex_append(look, dots, ORB_GLYPH_ROWS);
            g_string_append_c(look, kind == CELL_CHARACTER ? (char)code : ' ');
        }
        if (!lit) {
            g_string_printf(seen, "nothing at column %zu, row %zu", box.column + 1, row + 1);
            return ORB_SIGHT_FAILED;
        }
    }
    return ORB_SIGHT_HELD;
}

static bool looks_agree(const json_t *digits, const GPtrArray *looks, GString *seen)
{
    for (size_t i = 0; i < looks->len; i++) {
        for (size_t j = 0; j < i; j++) {
            const json_int_t left = orb_json_integer(json_array_get(digits, j), "digit", 0);
            const json_int_t right = orb_json_integer(json_array_get(digits, i), "digit", 0);
            const bool comparable = strlen(looks->pdata[i]) == strlen(looks->pdata[j]);
            const bool alike = strcmp(looks->pdata[i], looks->pdata[j]) == 0;
            if (comparable && alike != (left == right)) {
                g_string_printf(seen, "a %d and a %d that look %s", (int)left, (int)right,
                                alike ? "alike" : "different");
                return false;
            }
        }
    }
    return true;
}

static OrbSight check_blank(const OrbCells *rest, const json_t *glyphs, GString *seen)
{
    OrbSight sight = ORB_SIGHT_HELD;
    for (size_t row = 0; row < rest->rows; row++) {
        for (size_t column = 0; column < rest->columns; column++) {
            uint8_t dots[ORB_GLYPH_ROWS];
            const CellKind kind = read_cell(rest->codes[row][column], glyphs, dots);
            if (kind == CELL_CHARACTER || lit_columns(dots)) {
                g_string_printf(seen, "lit dots at column %zu, row %zu", column + 1, row + 1);
                return ORB_SIGHT_FAILED;
            }
            sight = kind == CELL_UNSEEN ? ORB_SIGHT_UNSEEN : sight;
        }
    }
    return sight;
}

OrbSight orb_shapes_check_digits(const json_t *digits, bool alone, const OrbCells *screen,
                                 const json_t *glyphs, GString *seen)
{
    g_autoptr(GPtrArray) looks = g_ptr_array_new_with_free_func(g_free);
    OrbCells rest = *screen;
    for (size_t i = 0; i < json_array_size(digits); i++) {
        const Box box = box_of(json_array_get(digits, i), screen);
        GString *look = g_string_new(NULL);
        const OrbSight sight = read_digit(box, screen, glyphs, look, seen);
        g_ptr_array_add(looks, g_string_free(look, FALSE));
        if (sight != ORB_SIGHT_HELD) {
            return sight;
        }
        for (size_t cell = 0; cell < box.width * box.height; cell++) {
            rest.codes[box.row + cell / box.width][box.column + cell % box.width] = ORB_CELL_BLANK;
        }
    }
    if (!looks_agree(digits, looks, seen)) {
        return ORB_SIGHT_FAILED;
    }
    return alone ? check_blank(&rest, glyphs, seen) : ORB_SIGHT_HELD;
}
