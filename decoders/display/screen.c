#include "decoders/display/screen.h"

#include <string.h>

void orb_screen_forget(OrbScreen *screen)
{
    memset(screen->cells, ORB_CELL_BLANK, sizeof screen->cells);
    memset(screen->knowledge, ORB_CELL_UNKNOWN, sizeof screen->knowledge);
    screen->cursor_column = 1;
    screen->cursor_row = 1;
    screen->cursor_known = false;
    screen->changes++;
}

void orb_screen_drop_guesses(OrbScreen *screen)
{
    for (size_t row = 0; row < screen->rows; row++) {
        for (size_t column = 0; column < screen->columns; column++) {
            if (screen->knowledge[row][column] == ORB_CELL_GUESSED) {
                screen->knowledge[row][column] = ORB_CELL_UNKNOWN;
                screen->cells[row][column] = ORB_CELL_BLANK;
                screen->changes++;
            }
        }
    }
}

static bool is_filled_with(const void *bytes, size_t length, uint8_t value)
{
    const uint8_t *first = bytes;
    return *first == value && memcmp(first, first + 1, length - 1) == 0;
}

void orb_screen_clear(OrbScreen *screen)
{
    if (!is_filled_with(screen->cells, sizeof screen->cells, ORB_CELL_BLANK) ||
        !is_filled_with(screen->knowledge, sizeof screen->knowledge, ORB_CELL_KNOWN)) {
        memset(screen->cells, ORB_CELL_BLANK, sizeof screen->cells);
        memset(screen->knowledge, ORB_CELL_KNOWN, sizeof screen->knowledge);
        screen->changes++;
    }
}

void orb_screen_scroll(OrbScreen *screen)
{
    const size_t last = screen->rows - 1U;
    for (size_t row = 0; row < last; row++) {
        memcpy(screen->cells[row], screen->cells[row + 1], ORB_MAX_COLUMNS);
        memcpy(screen->knowledge[row], screen->knowledge[row + 1], ORB_MAX_COLUMNS);
    }
    memset(screen->cells[last], ORB_CELL_BLANK, ORB_MAX_COLUMNS);
    memset(screen->knowledge[last], screen->cursor_known ? ORB_CELL_KNOWN : ORB_CELL_GUESSED,
           ORB_MAX_COLUMNS);
    screen->changes++;
}

void orb_screen_put(OrbScreen *screen, int column, int row, uint8_t code)
{
    if (column < 1 || column > screen->columns || row < 1 || row > screen->rows) {
        return;
    }
    uint8_t *cell = &screen->cells[row - 1][column - 1];
    uint8_t *knowledge = &screen->knowledge[row - 1][column - 1];
    screen->changes += *cell != code || *knowledge == ORB_CELL_UNKNOWN;
    *cell = code;
    *knowledge = ORB_CELL_KNOWN;
}

void orb_screen_copy(OrbScreen *screen, const uint8_t *codes, size_t length)
{
    uint8_t *cells = &screen->cells[screen->cursor_row - 1][screen->cursor_column - 1];
    uint8_t *knowledge = &screen->knowledge[screen->cursor_row - 1][screen->cursor_column - 1];
    screen->changes +=
        memcmp(cells, codes, length) != 0 || memchr(knowledge, ORB_CELL_UNKNOWN, length);
    memcpy(cells, codes, length);
    memset(knowledge, screen->cursor_known ? ORB_CELL_KNOWN : ORB_CELL_GUESSED, length);
}
