/* The display at each step of the HTML timeline, stored as what changed since the step before. */
#pragma once

#include "decoders/display/display.h"

#include <jansson.h>

enum {
    ORB_HTML_MAX_OUTPUTS = 32,
};

/* Only bytes, so that the page can hold it as one array. Start from zero. */
typedef struct {
    uint8_t columns;
    uint8_t rows;
    uint8_t cells[ORB_MAX_ROWS * ORB_MAX_COLUMNS];     /* row after row, with no gaps */
    uint8_t knowledge[ORB_MAX_ROWS * ORB_MAX_COLUMNS]; /* OrbCellKnowledge */
    uint8_t glyphs[ORB_GLYPH_COUNT][ORB_GLYPH_ROWS];
    uint8_t glyphs_known;  /* a bit a glyph */
    uint8_t cursor_column; /* 0 if unknown */
    uint8_t cursor_row;
    uint8_t underline;
    uint8_t block;
    uint8_t dark;
    uint8_t brightness[2];                 /* whether it is known, then the value */
    uint8_t colour[4];                     /* whether it is known, then red, green and blue */
    uint8_t outputs[ORB_HTML_MAX_OUTPUTS]; /* '?', '0' or '1'; 0 where the model has none */
} OrbHtmlState;

/* A new object that gives the page each member's offset, and the `size` of the whole. */
json_t *orb_html_state_layout(void);

/* Brings `state` up to `display`. Returns a new array of offsets, each followed by its new bytes.
 */
json_t *orb_html_state_update(OrbHtmlState *state, const OrbDisplay *display);
