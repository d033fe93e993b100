/* Mistakes that firmware makes with text, the cursor, glyphs, bars and digits. */
#include "harness/simulator/fault.h"

#include <string.h>

static bool printed(const OrbFaultStep *step)
{
    return step->bytes[0] >= ORB_CELL_BLANK && !(step->effects & ORB_EFFECT_REFUSED);
}

/* Whether a character has just taken the cursor off the end of a row, with wrap on. */
static bool wrapped(const OrbFaultStep *step)
{
    return printed(step) && step->display->settings[ORB_SETTING_WRAP] &&
           step->earlier.screen.cursor_column == step->earlier.screen.columns &&
           step->display->screen.cursor_column == 1;
}

static void wrap_early(OrbFaultStep *step)
{
    OrbScreen *screen = &step->display->screen;
    if (printed(step) && step->display->settings[ORB_SETTING_WRAP] &&
        screen->cursor_column == screen->columns) {
        screen->cursor_column++;
    }
}

static void wrap_to_same_row(OrbFaultStep *step)
{
    if (wrapped(step) && step->earlier.screen.cursor_row < step->earlier.screen.rows) {
        step->display->screen.cursor_row = step->earlier.screen.cursor_row;
    }
}

static void wrap_to_second_column(OrbFaultStep *step)
{
    if (wrapped(step)) {
        step->display->screen.cursor_column++;
    }
}

static void swap_wrap_off_rule(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    OrbModel *model = &simulator->variant.model;
    model->wrap_off =
        model->wrap_off == ORB_WRAP_OFF_LOSES ? ORB_WRAP_OFF_INTERLEAVES : ORB_WRAP_OFF_LOSES;
}

static void keep_last_row(OrbFaultStep *step)
{
    OrbScreen *screen = &step->display->screen;
    if (step->effects & ORB_EFFECT_SCROLLED && screen->rows > 1) {
        memcpy(screen->cells[screen->rows - 1], screen->cells[screen->rows - 2], screen->columns);
    }
}

static void scroll_twice(OrbFaultStep *step)
{
    if (step->effects & ORB_EFFECT_SCROLLED) {
        orb_screen_scroll(&step->display->screen);
    }
}

static void clear_on_return_to_top(OrbFaultStep *step)
{
    if (wrapped(step) && step->display->screen.cursor_row == 1) {
        orb_screen_clear(&step->display->screen);
    }
}

static void drop_top_bit(OrbFaultStep *step)
{
    step->bytes[0] &= INT8_MAX;
}

static bool has_control_characters(const OrbModel *model, G_GNUC_UNUSED const OrbFault *fault)
{
    return model->has_control_characters;
}

static void print_control_characters(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    simulator->variant.model.has_control_characters = false;
}

static void feed_on_return(OrbFaultStep *step)
{
    step->bytes[0] = step->bytes[0] == '\r' ? '\n' : step->bytes[0];
}

static void drop_zero(OrbFaultStep *step)
{
    step->skip |= step->bytes[0] == 0;
}

static void keep_last_cell(OrbFaultStep *step)
{
    const OrbScreen *earlier = &step->earlier.screen;
    orb_screen_put(&step->display->screen, earlier->columns, earlier->rows,
                   earlier->cells[earlier->rows - 1][earlier->columns - 1]);
}

static void clear_screen(OrbFaultStep *step)
{
    orb_screen_clear(&step->display->screen);
}

static void erase_under_cursor(OrbFaultStep *step)
{
    OrbScreen *screen = &step->display->screen;
    orb_screen_put(screen, screen->cursor_column, screen->cursor_row, ORB_CELL_BLANK);
}

static void stop_at_row_start(OrbFaultStep *step)
{
    step->skip |= step->display->screen.cursor_column == 1;
}

static void stop_at_row_end(OrbFaultStep *step)
{
    step->skip |= step->display->screen.cursor_column == step->display->screen.columns;
}

static bool wraps_overflow(const OrbModel *model, G_GNUC_UNUSED const OrbFault *fault)
{
    return model->cursor_overflow_wraps;
}

static void clamp_column(OrbFaultStep *step)
{
    step->arguments[0] = MIN(step->arguments[0], step->display->screen.columns);
}

static bool has_underline(const OrbModel *model, G_GNUC_UNUSED const OrbFault *fault)
{
    return orb_setting_exists(model, ORB_SETTING_UNDERLINE);
}

static void hide_underline(OrbFaultStep *step)
{
    step->display->settings[ORB_SETTING_UNDERLINE] = false;
}

static void drop_eighth_row(OrbFaultStep *step)
{
    step->arguments[ORB_GLYPH_ROWS] = 0;
}

static void mirror_rows(OrbFaultStep *step)
{
    for (uint8_t *row = step->arguments + 1; row <= step->arguments + ORB_GLYPH_ROWS; row++) {
        unsigned mirrored = 0;
        for (int dot = 0; dot < ORB_GLYPH_WIDTH; dot++) {
            mirrored = mirrored << 1 | ((unsigned)*row >> dot & 1U);
        }
        *row = (uint8_t)mirrored;
    }
}

static void store_glyphs(OrbFaultStep *step)
{
    step->display->memory.banks[0] = step->display->glyphs;
}

static void load_startup_glyphs(OrbFaultStep *step)
{
    step->display->glyphs = step->display->memory.banks[0];
}

static void lengthen_bar(OrbFaultStep *step)
{
    step->arguments[step->fault->kind->action == ORB_ACTION_PLACE_VERTICAL_BAR ? 1 : 3]++;
}

static void point_right(OrbFaultStep *step)
{
    step->arguments[2] = 0;
}

static void keep_old_bar(OrbFaultStep *step)
{
    OrbScreen *screen = &step->display->screen;
    for (size_t row = 0; row < screen->rows; row++) {
        for (size_t column = 0; column < screen->columns; column++) {
            if (screen->cells[row][column] == ORB_CELL_BLANK) {
                screen->cells[row][column] = step->earlier.screen.cells[row][column];
            }
        }
    }
}

static void load_wide_bars(OrbFaultStep *step)
{
    step->display->glyphs = orb_glyphs_built_in(step->display->model, ORB_GLYPHS_WIDE_BAR);
}

static void draw_nine_as_eight(OrbFaultStep *step)
{
    uint8_t *digit = &step->arguments[step->token.command->argument_count - 1];
    *digit = *digit == 9 ? 8 : *digit;
}

const OrbFaultKind orb_screen_faults[] = {
    {"wrap-early", "Text wraps one column before the end of a row.", .on_text = true,
     .after = wrap_early},
    {"wrap-same-row", "Text wraps to the start of the same row.", .on_text = true,
     .after = wrap_to_same_row},
    {"wrap-second-column", "Wrapped text starts in the second column.", .on_text = true,
     .after = wrap_to_second_column},
    {"wrap-off-rule", "With wrap off, text follows the rule of other models.",
     .plant = swap_wrap_off_rule},
    {"scroll-keeps-last-row", "Scrolling does not blank the new row.", .on_text = true,
     .after = keep_last_row},
    {"scroll-twice", "The screen scrolls by two rows.", .on_text = true, .after = scroll_twice},
    {"top-wrap-clears", "With scroll off, text that returns to the top clears the screen.",
     .on_text = true, .after = clear_on_return_to_top},
    {"text-7-bit", "Characters lose their top bit.", .on_text = true, .before = drop_top_bit},
    {"zero-dropped", "Custom character 0 is not shown, as if it ended a string.", .on_text = true,
     .before = drop_zero},
    {"control-characters-print", "Control characters print instead of acting.",
     .applies = has_control_characters, .plant = print_control_characters},
    {"return-feeds", "A carriage return acts as a line feed.", .on_text = true,
     .applies = has_control_characters, .before = feed_on_return},
    {"clear-misses-last-cell", "Clearing leaves the last cell.", ORB_FAULT_ON(CLEAR_SCREEN),
     .after = keep_last_cell},
    {"home-clears", "Sending the cursor home clears the screen.", ORB_FAULT_ON(CURSOR_HOME),
     .after = clear_screen},
    {"cursor-back-erases", "Moving the cursor back blanks a cell.", ORB_FAULT_ON(CURSOR_BACK),
     .after = erase_under_cursor},
    {"cursor-back-stops", "The cursor does not move back from the first column.",
     ORB_FAULT_ON(CURSOR_BACK), .before = stop_at_row_start},
    {"cursor-forward-stops", "The cursor does not move on from the last column.",
     ORB_FAULT_ON(CURSOR_FORWARD), .before = stop_at_row_end},
    {"cursor-overflow-clamps", "A column past the end selects the last, not the next row.",
     ORB_FAULT_ON(SET_CURSOR), .applies = wraps_overflow, .before = clamp_column},
    {"cursors-coupled", "Hiding the block cursor hides the underline too.", ORB_FAULT_ON(BLOCK_OFF),
     .applies = has_underline, .after = hide_underline},
    {"glyph-seven-rows", "A custom character loses its eighth row.", ORB_FAULT_ON(DEFINE_GLYPH),
     .before = drop_eighth_row},
    {"glyph-mirrored", "A custom character is mirrored.", ORB_FAULT_ON(DEFINE_GLYPH),
     .before = mirror_rows},
    {"glyph-stored", "A custom character outlasts a power cycle.", ORB_FAULT_ON(DEFINE_GLYPH),
     .after = store_glyphs},
    {"startup-glyph-at-once", "Saving a startup character loads it at once.",
     ORB_FAULT_ON(SAVE_STARTUP_GLYPH), .after = load_startup_glyphs},
    {"horizontal-bar-long", "A horizontal bar is one dot too long.",
     ORB_FAULT_ON(PLACE_HORIZONTAL_BAR), .before = lengthen_bar},
    {"horizontal-bar-one-way", "A horizontal bar always runs to the right.",
     ORB_FAULT_ON(PLACE_HORIZONTAL_BAR), .before = point_right},
    {"vertical-bar-long", "A vertical bar is one dot too tall.", ORB_FAULT_ON(PLACE_VERTICAL_BAR),
     .before = lengthen_bar},
    {"vertical-bar-remains", "A shorter vertical bar does not erase a taller one.",
     ORB_FAULT_ON(PLACE_VERTICAL_BAR), .after = keep_old_bar},
    {"narrow-bar-wide", "Narrow bars are five dots wide.", ORB_FAULT_ON(INIT_NARROW_BAR),
     .after = load_wide_bars},
    {"medium-digits-alike", "A medium 9 looks like an 8.", ORB_FAULT_ON(PLACE_MEDIUM_DIGIT),
     .before = draw_nine_as_eight},
    {"large-digits-alike", "A large 9 looks like an 8.", ORB_FAULT_ON(PLACE_LARGE_DIGIT),
     .before = draw_nine_as_eight},
    {0},
};
