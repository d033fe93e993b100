/* The eight custom glyphs, and our own shapes for bars and digits; the manuals show none. */
#pragma once

#include "decoders/display/screen.h"

enum {
    ORB_GLYPH_COUNT = 8,
    ORB_GLYPH_ROWS = 8,
    ORB_GLYPH_WIDTH = 5,
    ORB_GLYPH_ROW_MASK = 0x1F,
    ORB_GLYPH_BANKS = 5,
    ORB_ALL_GLYPHS = 0xFF,
    ORB_LARGE_DIGIT_WIDTH = 3,
    ORB_LARGE_DIGIT_HEIGHT = 4,
};

/* What last filled the glyphs. */
typedef enum {
    ORB_GLYPHS_UNKNOWN,
    ORB_GLYPHS_CUSTOM, /* the startup glyphs, or any set in which one has since been redefined */
    ORB_GLYPHS_BANK,   /* a stored bank, which may hold anything */
    ORB_GLYPHS_HORIZONTAL_BAR,
    ORB_GLYPHS_WIDE_BAR,
    ORB_GLYPHS_NARROW_BAR,
    ORB_GLYPHS_MEDIUM_DIGITS,
    ORB_GLYPHS_LARGE_DIGITS,
} OrbGlyphSet;

typedef struct {
    uint8_t rows[ORB_GLYPH_COUNT][ORB_GLYPH_ROWS];
    uint8_t known; /* a bit a glyph */
} OrbGlyphs;

/* The shapes that an Initialize command loads; blank glyphs for any other set. */
OrbGlyphs orb_glyphs_built_in(const OrbModel *model, OrbGlyphSet set);

/* Each draws with the cell codes of its built-in set, and leaves out what falls off the glass. */
void orb_draw_horizontal_bar(OrbScreen *screen, int column, int row, bool leftward, int length,
                             bool erase_rest);
void orb_draw_vertical_bar(OrbScreen *screen, int column, int height);
void orb_draw_medium_digit(OrbScreen *screen, int width, int column, int row, unsigned digit);
void orb_draw_large_digit(OrbScreen *screen, int column, unsigned digit);
