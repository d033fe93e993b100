#include "decoders/display/glyphs.h"

#include <string.h>

enum {
    DIGIT_COUNT = 10,
    MEDIUM_DIGIT_HEIGHT = 2,
    NARROW_BAR_DOTS = 0x06,
    PARTIAL_WIDTHS = ORB_GLYPH_WIDTH - 1, /* a horizontal bar has a glyph for each, either way */
};

/* A digit is drawn as text, in which each sign of `signs` stands for the glyph at its place. */
typedef struct {
    const char *signs;
    uint8_t glyphs[ORB_GLYPH_COUNT][ORB_GLYPH_ROWS];
} DigitPieces;

/* Solid, upper bar, lower bar, both bars, and the four rounded corners. */
static const DigitPieces block_pieces = {
    "#^_=abcd",
    {
        {0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F},
        {0x1F, 0x1F, 0x1F, 0x00, 0x00, 0x00, 0x00, 0x00},
        {0x00, 0x00, 0x00, 0x00, 0x00, 0x1F, 0x1F, 0x1F},
        {0x1F, 0x1F, 0x1F, 0x00, 0x00, 0x00, 0x1F, 0x1F},
        {0x07, 0x0F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F},
        {0x1C, 0x1E, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F},
        {0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x0F, 0x07},
        {0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1E, 0x1C},
    },
};

/* Halves of a seven-segment digit; each sign looks like its glyph. */
static const DigitPieces line_pieces = {
    "|7rnuCDO",
    {
        {0x01, 0x01, 0x01, 0x01, 0x01, 0x01, 0x01, 0x01},
        {0x1F, 0x01, 0x01, 0x01, 0x01, 0x01, 0x01, 0x01},
        {0x1F, 0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0x10},
        {0x1F, 0x11, 0x11, 0x11, 0x11, 0x11, 0x11, 0x11},
        {0x11, 0x11, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1F},
        {0x1F, 0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0x1F},
        {0x1F, 0x01, 0x01, 0x01, 0x01, 0x01, 0x01, 0x1F},
        {0x1F, 0x11, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1F},
    },
};

static const char *const narrow_digits[MEDIUM_DIGIT_HEIGHT][DIGIT_COUNT] = {
    {"n", "|", "7", "7", "u", "r", "r", "7", "n", "n"},
    {"u", "|", "C", "D", "|", "D", "O", "|", "O", "D"},
};

static const char *const medium_digits[MEDIUM_DIGIT_HEIGHT][DIGIT_COUNT] = {
    {"a^b", "^# ", "==b", "^=b", "#_#", "#==", "a==", "^^#", "a=b", "a=b"},
    {"c_d", "_#_", "#__", "__d", "  #", "__d", "c_d", " a ", "c_d", "__d"},
};

static const char *const large_digits[ORB_LARGE_DIGIT_HEIGHT][DIGIT_COUNT] = {
    {"a^b", "^# ", "^^b", "^^b", "# #", "#^^", "a^^", "^^#", "a^b", "a^b"},
    {"# #", " # ", "__d", " _d", "c_#", "#__", "#__", "  d", "c_d", "c_#"},
    {"# #", " # ", "#  ", "  b", "  #", "  b", "# b", " a ", "a b", "  #"},
    {"c_d", "_#_", "#__", "__d", "  #", "__d", "c_d", " # ", "c_d", "__d"},
};

static void fill_horizontal_bar(OrbGlyphs *glyphs)
{
    for (int width = 1; width <= PARTIAL_WIDTHS; width++) {
        const int from_right = (1 << width) - 1;
        memset(glyphs->rows[width - 1], from_right << (ORB_GLYPH_WIDTH - width), ORB_GLYPH_ROWS);
        memset(glyphs->rows[PARTIAL_WIDTHS + width - 1], from_right, ORB_GLYPH_ROWS);
    }
}

static void fill_vertical_bar(OrbGlyphs *glyphs, uint8_t dots)
{
    for (size_t height = 1; height <= ORB_GLYPH_ROWS; height++) {
        memset(&glyphs->rows[height - 1][ORB_GLYPH_ROWS - height], dots, height);
    }
}

OrbGlyphs orb_glyphs_built_in(const OrbModel *model, OrbGlyphSet set)
{
    OrbGlyphs glyphs = {.known = ORB_ALL_GLYPHS};
    if (set == ORB_GLYPHS_HORIZONTAL_BAR) {
        fill_horizontal_bar(&glyphs);
    } else if (set == ORB_GLYPHS_WIDE_BAR || set == ORB_GLYPHS_NARROW_BAR) {
        fill_vertical_bar(&glyphs,
                          set == ORB_GLYPHS_WIDE_BAR ? ORB_GLYPH_ROW_MASK : NARROW_BAR_DOTS);
    } else if (set == ORB_GLYPHS_MEDIUM_DIGITS || set == ORB_GLYPHS_LARGE_DIGITS) {
        const bool narrow = set == ORB_GLYPHS_MEDIUM_DIGITS && model->medium_digit_width == 1;
        memcpy(glyphs.rows, (narrow ? &line_pieces : &block_pieces)->glyphs, sizeof glyphs.rows);
    }
    return glyphs;
}

void orb_draw_horizontal_bar(OrbScreen *screen, int column, int row, bool leftward, int length,
                             bool erase_rest)
{
    for (; column >= 1 && column <= screen->columns && (length > 0 || erase_rest);
         column += leftward ? -1 : 1, length -= ORB_GLYPH_WIDTH) {
        uint8_t code = length > 0 ? ORB_CELL_SOLID : ORB_CELL_BLANK;
        if (length > 0 && length < ORB_GLYPH_WIDTH) {
            code = (uint8_t)((leftward ? PARTIAL_WIDTHS : 0) + length - 1);
        }
        orb_screen_put(screen, column, row, code);
    }
}

void orb_draw_vertical_bar(OrbScreen *screen, int column, int height)
{
    for (int row = screen->rows; row >= 1; row--, height -= ORB_GLYPH_ROWS) {
        const int code = height > 0 ? MIN(height, ORB_GLYPH_ROWS) - 1 : ORB_CELL_BLANK;
        orb_screen_put(screen, column, row, (uint8_t)code);
    }
}

static void draw_digit_row(OrbScreen *screen, const DigitPieces *pieces, const char *signs,
                           int column, int row)
{
    for (int i = 0; signs[i]; i++) {
        const char *sign = strchr(pieces->signs, signs[i]);
        orb_screen_put(screen, column + i, row,
                       sign ? (uint8_t)(sign - pieces->signs) : ORB_CELL_BLANK);
    }
}

void orb_draw_medium_digit(OrbScreen *screen, int width, int column, int row, unsigned digit)
{
    for (int i = 0; i < MEDIUM_DIGIT_HEIGHT && digit < DIGIT_COUNT; i++) {
        draw_digit_row(screen, width == 1 ? &line_pieces : &block_pieces,
                       width == 1 ? narrow_digits[i][digit] : medium_digits[i][digit], column,
                       row + i);
    }
}

void orb_draw_large_digit(OrbScreen *screen, int column, unsigned digit)
{
    for (int i = 0; i < ORB_LARGE_DIGIT_HEIGHT && digit < DIGIT_COUNT; i++) {
        draw_digit_row(screen, &block_pieces, large_digits[i][digit], column, 1 + i);
    }
}
