/* The cells and the cursor. Columns and rows count from 1, except as array indexes. */
#pragma once

#include "decoders/protocol/model.h"

enum {
    ORB_CELL_BLANK = 0x20,
    ORB_CELL_SOLID = 0xFF,
};

typedef enum {
    ORB_CELL_UNKNOWN, /* never seen; it holds a blank */
    ORB_CELL_GUESSED, /* written before the cursor was known, taking it to have started at home */
    ORB_CELL_KNOWN,
} OrbCellKnowledge;

typedef struct {
    uint8_t columns;
    uint8_t rows;
    uint8_t cells[ORB_MAX_ROWS][ORB_MAX_COLUMNS];
    uint8_t knowledge[ORB_MAX_ROWS][ORB_MAX_COLUMNS]; /* OrbCellKnowledge */
    uint8_t cursor_column; /* past `columns` when text has run off the glass */
    uint8_t cursor_row;
    bool cursor_known;
    uint64_t changes; /* grows whenever a cell or a glyph takes a new value */
} OrbScreen;

/* Every cell unknown, and the cursor taken to be at home. */
void orb_screen_forget(OrbScreen *screen);

/* Makes the guessed cells unknown again, for a capture that turns out to have begun mid-stream. */
void orb_screen_drop_guesses(OrbScreen *screen);

/* None of the next four moves the cursor. */
void orb_screen_clear(OrbScreen *screen);
void orb_screen_scroll(OrbScreen *screen);

/* Sets one cell. A place outside the glass is passed over. */
void orb_screen_put(OrbScreen *screen, int column, int row, uint8_t code);

/* Copies `length` codes, which must fit the row, to the cursor. */
void orb_screen_copy(OrbScreen *screen, const uint8_t *codes, size_t length);
