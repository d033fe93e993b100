/* The 5x8 font of every picture, on a terminal and in HTML. It is not the display's own ROM. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    ORB_FONT_WIDTH = 5,
    ORB_FONT_HEIGHT = 8,
    ORB_FONT_CUSTOM_COUNT = 8, /* codes below this are custom glyphs */
};

/* Whether the shape of `code` differs between the character ROMs that displays are made with. */
bool orb_font_depends_on_rom(uint8_t code);

/* Rows from the top, with the leftmost dot in bit 4. A code with no shape here gets a hollow box.
 */
void orb_font_dots(uint8_t code, uint8_t dots[ORB_FONT_HEIGHT]);
