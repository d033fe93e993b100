#include "decoders/display/print.h"

enum {
    BACKSPACE = 0x08,
    LINE_FEED = 0x0A,
    FORM_FEED = 0x0C,
    CARRIAGE_RETURN = 0x0D,
    CONTROL_CHARACTERS = 1 << BACKSPACE | 1 << LINE_FEED | 1 << FORM_FEED | 1 << CARRIAGE_RETURN,
};

void orb_cursor_move(OrbDisplay *display, unsigned column, unsigned row)
{
    display->screen.cursor_column = (uint8_t)column;
    display->screen.cursor_row = (uint8_t)row;
    display->screen.cursor_known = true;
}

unsigned orb_cursor_set(OrbDisplay *display, const OrbCommand *command, const uint8_t *arguments)
{
    /* No manual says what 0 does. Hosts that count from 0 mean the first. */
    const unsigned column = MAX(arguments[0], 1);
    const unsigned row = MAX(arguments[1], 1);
    const bool overflows = column > display->screen.columns;
    if (row > command->arguments[1].max || (overflows && !display->model->cursor_overflow_wraps)) {
        return ORB_EFFECT_INVALID;
    }
    orb_cursor_move(display, overflows ? 1 : column,
                    overflows ? row % display->screen.rows + 1 : row);
    return 0;
}

/* Takes the cursor over the end of its row, to the row before or after. False if it stays. */
static bool cross_row(OrbDisplay *display, bool forward)
{
    OrbScreen *screen = &display->screen;
    const unsigned index = screen->cursor_row - 1U;
    const bool at_end = index == (forward ? screen->rows - 1U : 0);
    if (at_end && display->model->cursor_ends_need_wrap && !display->settings[ORB_SETTING_WRAP]) {
        return false;
    }
    const bool paired = orb_readings_other(&display->readings, ORB_QUESTION_OTHER_LINE);
    const unsigned next = paired ? index ^ 1U : index + (forward ? 1U : screen->rows - 1U);
    screen->cursor_row = (uint8_t)(next % screen->rows + 1);
    return true;
}

void orb_cursor_back(OrbDisplay *display)
{
    OrbScreen *screen = &display->screen;
    if (screen->cursor_column > 1) {
        screen->cursor_column--;
    } else if (cross_row(display, false)) {
        screen->cursor_column = screen->columns;
    }
}

void orb_cursor_forward(OrbDisplay *display)
{
    OrbScreen *screen = &display->screen;
    if (screen->cursor_column < screen->columns) {
        screen->cursor_column++;
    } else if (cross_row(display, true)) {
        screen->cursor_column = 1;
    }
}

void orb_print_clear(OrbDisplay *display, bool home)
{
    orb_screen_clear(&display->screen);
    if (home) {
        orb_cursor_move(display, 1, 1);
    }
}

static unsigned go_down(OrbDisplay *display)
{
    OrbScreen *screen = &display->screen;
    if (screen->cursor_row < screen->rows) {
        screen->cursor_row++;
    } else if (display->settings[ORB_SETTING_SCROLL]) {
        orb_screen_scroll(screen);
        return ORB_EFFECT_SCROLLED;
    } else {
        screen->cursor_row = 1;
    }
    return 0;
}

/*
 * Moves a cursor that has passed the last column to where text goes on, if it does. On a glass of
 * two rows, the interleaved rows 3 and 4 are unseen second halves of rows 1 and 2.
 */
static unsigned leave_row(OrbDisplay *display)
{
    static const uint8_t interleaved_next[ORB_MAX_ROWS] = {3, 4, 2};
    OrbScreen *screen = &display->screen;
    if (!display->settings[ORB_SETTING_WRAP]) {
        const bool all_seen = screen->rows == ORB_MAX_ROWS;
        if (display->model->wrap_off == ORB_WRAP_OFF_LOSES ||
            (!all_seen && screen->cursor_column <= 2 * screen->columns)) {
            return 0;
        }
        if (all_seen && screen->cursor_row < screen->rows) {
            screen->cursor_column = 1;
            screen->cursor_row = interleaved_next[screen->cursor_row - 1];
            return 0;
        }
    }
    screen->cursor_column = 1;
    return go_down(display);
}

static bool scroll_must_wait(const OrbDisplay *display)
{
    return orb_readings_other(&display->readings, ORB_QUESTION_LAST_CELL_SCROLL) &&
           display->screen.cursor_row == display->screen.rows &&
           display->settings[ORB_SETTING_SCROLL];
}

/* Returns how many of `length` characters fall beyond the glass before text comes back to it. */
static size_t skip_unseen(OrbDisplay *display, size_t length)
{
    OrbScreen *screen = &display->screen;
    if (display->model->wrap_off == ORB_WRAP_OFF_LOSES) {
        return length;
    }
    const size_t count = MIN(length, 2U * screen->columns + 1U - screen->cursor_column);
    screen->cursor_column = (uint8_t)(screen->cursor_column + count);
    return count;
}

static unsigned print(OrbDisplay *display, const uint8_t *codes, size_t length)
{
    OrbScreen *screen = &display->screen;
    unsigned effects = 0;
    for (size_t done = 0; done < length;) {
        if (screen->cursor_column > screen->columns) {
            effects |= leave_row(display);
        }
        if (screen->cursor_column > screen->columns) {
            done += skip_unseen(display, length - done);
            effects |= ORB_EFFECT_TEXT_LOST;
        } else {
            const size_t count = MIN(length - done, screen->columns + 1U - screen->cursor_column);
            orb_screen_copy(screen, codes + done, count);
            screen->cursor_column = (uint8_t)(screen->cursor_column + count);
            done += count;
        }
        if (screen->cursor_column > screen->columns && !scroll_must_wait(display)) {
            effects |= leave_row(display);
        }
    }
    return effects;
}

static unsigned control(OrbDisplay *display, uint8_t code)
{
    static const uint8_t blank = ORB_CELL_BLANK;
    OrbScreen *screen = &display->screen;
    switch (code) {
    case BACKSPACE:
        orb_cursor_back(display);
        if (screen->cursor_column <= screen->columns &&
            !orb_readings_other(&display->readings, ORB_QUESTION_BACKSPACE_ERASES)) {
            orb_screen_copy(screen, &blank, 1);
        }
        return 0;
    case LINE_FEED:
        if (screen->cursor_column > screen->columns ||
            !orb_readings_other(&display->readings, ORB_QUESTION_LINE_FEED_COLUMN)) {
            screen->cursor_column = 1;
        }
        return go_down(display);
    case FORM_FEED:
        orb_print_clear(display, true);
        return 0;
    default:
        screen->cursor_column = 1;
        return 0;
    }
}

static size_t count_printing(const uint8_t *bytes, size_t length)
{
    size_t count = 0;
    while (count < length &&
           (bytes[count] > CARRIAGE_RETURN || !(CONTROL_CHARACTERS >> bytes[count] & 1))) {
        count++;
    }
    return count;
}

unsigned orb_print_text(OrbDisplay *display, const uint8_t *bytes, size_t length)
{
    if (!display->model->has_control_characters) {
        return print(display, bytes, length);
    }
    unsigned effects = 0;
    for (size_t done = 0; done < length;) {
        const size_t count = count_printing(bytes + done, length - done);
        effects |= count ? print(display, bytes + done, count) : control(display, bytes[done]);
        done += MAX(count, 1);
    }
    return effects;
}
