/* What is to be drawn of a screen. */
#pragma once

#include "decoders/protocol/model.h"
#include "reports/font.h"

#include <jansson.h>

/* Plain data: start from zero and fill in what is known. */
typedef struct {
    uint8_t columns;
    uint8_t rows;
    uint8_t cells[ORB_MAX_ROWS][ORB_MAX_COLUMNS];
    bool unknown[ORB_MAX_ROWS][ORB_MAX_COLUMNS]; /* never seen, or free to hold anything */
    bool marked[ORB_MAX_ROWS][ORB_MAX_COLUMNS];
    uint8_t glyphs[ORB_FONT_CUSTOM_COUNT][ORB_FONT_HEIGHT];
    bool glyph_known[ORB_FONT_CUSTOM_COUNT];
    uint8_t cursor_column; /* from 1; 0 if unknown */
    uint8_t cursor_row;
    bool underline;
    bool block;
    bool dark; /* the display or its backlight is off */
} OrbPicture;

/* Takes the size and the cells from rows of hex, with ?? for unknown. False if there are none. */
bool orb_picture_read_rows(OrbPicture *picture, const json_t *rows);

/* Replaces `picture` with a state in the form of the fixture protocol. False without a screen. */
bool orb_picture_read_state(OrbPicture *picture, const json_t *state);

/* Marks, in both, the cells that both know and that differ. Returns how many. */
size_t orb_picture_mark_differences(OrbPicture *left, OrbPicture *right);

/* The dots of one cell, counted from 0, without the cursor. False if they are not known. */
bool orb_picture_dots(const OrbPicture *picture, size_t column, size_t row,
                      uint8_t dots[ORB_FONT_HEIGHT]);

/* Whether a visible cursor stands on that cell, counted from 0. */
bool orb_picture_has_cursor(const OrbPicture *picture, size_t column, size_t row);
