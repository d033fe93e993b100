#include "decoders/display/commands.h"

#include "decoders/display/print.h"

#include <string.h>

/* One command on its way through the display. */
typedef struct {
    OrbDisplay *display;
    const OrbCommand *command;
    const uint8_t *arguments;
    bool stores;
} Call;

static bool will_store(const OrbDisplay *display, const OrbCommand *command)
{
    OrbPersistence persistence = command->persistence;
    if (command->persistence_question != ORB_QUESTION_COUNT) {
        const uint8_t reading = display->readings.chosen[command->persistence_question];
        persistence = command->persistence_by_reading[reading];
    }
    return persistence == ORB_STORED_IF_REMEMBER ? display->settings[ORB_SETTING_REMEMBER] != 0
                                                 : persistence != ORB_STORED_NEVER;
}

/* Whether the first `count` arguments, each of one byte, are within their ranges. */
static bool in_range(const Call *call, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const OrbArgument *argument = &call->command->arguments[i];
        if (call->arguments[i] < argument->min || call->arguments[i] > argument->max) {
            return false;
        }
    }
    return true;
}

static unsigned set(const Call *call, OrbSetting setting, uint32_t value)
{
    call->display->settings[setting] = value;
    call->display->settings_known |= 1U << setting;
    if (!call->stores) {
        return 0;
    }
    call->display->memory.settings[setting] = value;
    return ORB_EFFECT_STORED;
}

static unsigned set_checked(const Call *call, OrbSetting setting, uint32_t value)
{
    return in_range(call, call->command->argument_count) ? set(call, setting, value)
                                                         : ORB_EFFECT_INVALID;
}

static unsigned store(const Call *call, void *destination, const uint8_t *bytes, size_t length)
{
    if (!call->stores) {
        return 0;
    }
    memcpy(destination, bytes, length);
    return ORB_EFFECT_STORED;
}

void orb_command_start_timer(OrbDisplay *display)
{
    display->timer_left_us = display->settings[ORB_SETTING_TIMER_MINUTES] * G_TIME_SPAN_MINUTE;
}

static unsigned switch_display(const Call *call, bool on, unsigned minutes)
{
    OrbDisplay *display = call->display;
    const bool waits =
        minutes && orb_readings_other(&display->readings, ORB_QUESTION_DISPLAY_TIMER);
    set(call, ORB_SETTING_TIMER_MINUTES, minutes);
    orb_command_start_timer(display);
    return set(call, ORB_SETTING_DISPLAY_ON,
               waits ? display->settings[ORB_SETTING_DISPLAY_ON] : on);
}

static uint32_t with_bit(uint32_t bits, unsigned number, bool on)
{
    const uint32_t bit = 1U << (number - 1);
    return on ? bits | bit : bits & ~bit;
}

static unsigned switch_output(const Call *call, bool on, bool now)
{
    if (!in_range(call, call->command->argument_count)) {
        return ORB_EFFECT_INVALID;
    }
    OrbDisplay *display = call->display;
    const unsigned output = call->arguments[0];
    if (now) {
        uint32_t *outputs = &display->settings[ORB_SETTING_OUTPUTS];
        *outputs = with_bit(*outputs, output, on);
        display->outputs_known = with_bit(display->outputs_known, output, true);
    }
    if (!call->stores) {
        return 0;
    }
    uint32_t *stored = &display->memory.settings[ORB_SETTING_OUTPUTS];
    *stored = with_bit(*stored, output, on);
    return ORB_EFFECT_STORED;
}

static unsigned load_glyphs(OrbDisplay *display, OrbGlyphs glyphs, OrbGlyphSet set)
{
    display->screen.changes += memcmp(&display->glyphs, &glyphs, sizeof glyphs) != 0;
    display->glyphs = glyphs;
    display->glyph_set = set;
    return 0;
}

static unsigned load_built_in(OrbDisplay *display, OrbGlyphSet set)
{
    return load_glyphs(display, orb_glyphs_built_in(display->model, set), set);
}

/* `definition` is the glyph's number and its rows. */
static OrbGlyphs with_glyph(OrbGlyphs glyphs, const uint8_t *definition)
{
    for (size_t row = 0; row < ORB_GLYPH_ROWS; row++) {
        glyphs.rows[definition[0]][row] = definition[1 + row] & ORB_GLYPH_ROW_MASK;
    }
    glyphs.known |= (uint8_t)(1U << definition[0]);
    return glyphs;
}

static unsigned save_glyph(const Call *call, unsigned bank, const uint8_t *definition)
{
    if (!call->stores) {
        return 0;
    }
    OrbGlyphs *glyphs = &call->display->memory.banks[bank];
    *glyphs = with_glyph(*glyphs, definition);
    return ORB_EFFECT_STORED;
}

/* These commands end in data or in a length that may overshoot; all before that must be valid. */
static unsigned perform_glyph_command(const Call *call)
{
    OrbDisplay *display = call->display;
    const uint8_t *arguments = call->arguments;
    if (!in_range(call, call->command->argument_count - 1)) {
        return ORB_EFFECT_INVALID;
    }
    switch (call->command->action) {
    case ORB_ACTION_DEFINE_GLYPH:
        return load_glyphs(display, with_glyph(display->glyphs, arguments), ORB_GLYPHS_CUSTOM);
    case ORB_ACTION_SAVE_GLYPH:
        return save_glyph(call, arguments[0], arguments + 1);
    case ORB_ACTION_SAVE_STARTUP_GLYPH:
        return save_glyph(call, 0, arguments);
    default:
        orb_draw_horizontal_bar(&display->screen, arguments[0], arguments[1], arguments[2] != 0,
                                arguments[3],
                                !orb_readings_other(&display->readings, ORB_QUESTION_SHORTER_BAR));
        return 0;
    }
}

/* These commands do nothing unless every argument is valid. */
static unsigned perform_checked_command(const Call *call)
{
    OrbDisplay *display = call->display;
    const uint8_t *arguments = call->arguments;
    if (!in_range(call, call->command->argument_count)) {
        return ORB_EFFECT_INVALID;
    }
    switch (call->command->action) {
    case ORB_ACTION_LOAD_GLYPH_BANK:
        display->glyph_bank = arguments[0];
        return load_glyphs(display, display->memory.banks[arguments[0]], ORB_GLYPHS_BANK);
    case ORB_ACTION_PLACE_VERTICAL_BAR:
        orb_draw_vertical_bar(&display->screen, arguments[0], arguments[1]);
        return 0;
    case ORB_ACTION_PLACE_MEDIUM_DIGIT:
        orb_draw_medium_digit(&display->screen, display->model->medium_digit_width, arguments[1],
                              arguments[0], arguments[2]);
        return 0;
    case ORB_ACTION_PLACE_LARGE_DIGIT:
        orb_draw_large_digit(&display->screen, arguments[0], arguments[1]);
        orb_cursor_move(display, arguments[0] + ORB_LARGE_DIGIT_WIDTH - 1U, display->screen.rows);
        return 0;
    case ORB_ACTION_FLOW_CONTROL_ON:
        set(call, ORB_SETTING_FLOW_FULL, arguments[0]);
        set(call, ORB_SETTING_FLOW_EMPTY, arguments[1]);
        return set(call, ORB_SETTING_FLOW_CONTROL, true);
    default:
        return switch_display(call, true, arguments[0]);
    }
}

static unsigned assign_keys(const Call *call)
{
    OrbDisplay *display = call->display;
    const size_t count = call->command->arguments[0].size;
    memcpy(display->key_codes.down, call->arguments, count);
    memcpy(display->key_codes.up, call->arguments + count, count);
    return store(call, &display->memory.key_codes, (const uint8_t *)&display->key_codes,
                 sizeof display->key_codes);
}

static unsigned write_serial_number(const Call *call)
{
    OrbMemory *memory = &call->display->memory;
    if (memory->serial_number_set) {
        return 0;
    }
    memory->serial_number_set = call->stores;
    return store(call, memory->serial_number, call->arguments, ORB_SERIAL_NUMBER_BYTES);
}

static unsigned perform_setting_command(const Call *call)
{
    const uint8_t *arguments = call->arguments;
    const OrbAction action = call->command->action;
    switch (action) {
    case ORB_ACTION_SCROLL_ON:
    case ORB_ACTION_SCROLL_OFF:
        return set(call, ORB_SETTING_SCROLL, action == ORB_ACTION_SCROLL_ON);
    case ORB_ACTION_WRAP_ON:
    case ORB_ACTION_WRAP_OFF:
        return set(call, ORB_SETTING_WRAP, action == ORB_ACTION_WRAP_ON);
    case ORB_ACTION_UNDERLINE_ON:
    case ORB_ACTION_UNDERLINE_OFF:
        return set(call, ORB_SETTING_UNDERLINE, action == ORB_ACTION_UNDERLINE_ON);
    case ORB_ACTION_BLOCK_ON:
    case ORB_ACTION_BLOCK_OFF:
        return set(call, ORB_SETTING_BLOCK, action == ORB_ACTION_BLOCK_ON);
    case ORB_ACTION_AUTO_TRANSMIT_ON:
    case ORB_ACTION_AUTO_TRANSMIT_OFF:
        return set(call, ORB_SETTING_AUTO_TRANSMIT, action == ORB_ACTION_AUTO_TRANSMIT_ON);
    case ORB_ACTION_SET_ADDRESS:
        return arguments[0] % 2 ? ORB_EFFECT_INVALID : set(call, ORB_SETTING_ADDRESS, arguments[0]);
    case ORB_ACTION_SET_BAUD:
    case ORB_ACTION_SET_BAUD_DIVISOR: {
        const uint32_t baud = orb_model_baud(call->display->model, call->command, arguments);
        return baud ? set(call, ORB_SETTING_BAUD, baud) : ORB_EFFECT_INVALID;
    }
    case ORB_ACTION_ROUTE_REPLIES:
        return set_checked(call, ORB_SETTING_REPLY_ROUTE, arguments[0]);
    case ORB_ACTION_FLOW_CONTROL_OFF:
        return set(call, ORB_SETTING_FLOW_CONTROL, false);
    case ORB_ACTION_SET_PORT_MODE:
        return set_checked(call, ORB_SETTING_PORT_MODE, arguments[0]);
    case ORB_ACTION_SET_DEBOUNCE:
        return set(call, ORB_SETTING_DEBOUNCE, arguments[0]);
    case ORB_ACTION_SET_REPEAT:
        return set_checked(call, ORB_SETTING_REPEAT,
                           arguments[0] ? ORB_REPEAT_UP_DOWN : ORB_REPEAT_RESEND);
    case ORB_ACTION_REPEAT_OFF:
        return set(call, ORB_SETTING_REPEAT, ORB_REPEAT_OFF);
    case ORB_ACTION_KEYPAD_BACKLIGHT_OFF:
        return set(call, ORB_SETTING_KEYPAD_BACKLIGHT, false);
    case ORB_ACTION_SET_KEYPAD_BRIGHTNESS:
        set(call, ORB_SETTING_KEYPAD_BACKLIGHT, true);
        return set(call, ORB_SETTING_KEYPAD_BRIGHTNESS, arguments[0]);
    case ORB_ACTION_SET_BRIGHTNESS:
        return set_checked(call, ORB_SETTING_BRIGHTNESS, arguments[0]);
    case ORB_ACTION_SET_CONTRAST:
        return set(call, ORB_SETTING_CONTRAST, arguments[0]);
    case ORB_ACTION_SET_COLOUR:
        return set(call, ORB_SETTING_COLOUR,
                   (uint32_t)(arguments[0] << 16 | arguments[1] << 8 | arguments[2]));
    case ORB_ACTION_SET_REMEMBER:
        return set_checked(call, ORB_SETTING_REMEMBER, arguments[0] != 0);
    case ORB_ACTION_SET_LOCK:
        return set_checked(call, ORB_SETTING_LOCK, arguments[2]);
    default:
        return 0; /* queries and the key buffer leave the display as it is */
    }
}

unsigned orb_command_perform(OrbDisplay *display, const OrbCommand *command,
                             const uint8_t *arguments)
{
    const Call call = {display, command, arguments, will_store(display, command)};
    const OrbReadings *readings = &display->readings;
    switch (command->action) {
    case ORB_ACTION_CLEAR_SCREEN:
        orb_print_clear(display, !orb_readings_other(readings, ORB_QUESTION_CLEAR_HOMES_CURSOR));
        return 0;
    case ORB_ACTION_SET_CURSOR:
        return orb_cursor_set(display, command, arguments);
    case ORB_ACTION_CURSOR_HOME:
        orb_cursor_move(display, 1, 1);
        return 0;
    case ORB_ACTION_CURSOR_BACK:
        orb_cursor_back(display);
        return 0;
    case ORB_ACTION_CURSOR_FORWARD:
        orb_cursor_forward(display);
        return 0;
    case ORB_ACTION_INIT_MEDIUM_DIGITS:
        return load_built_in(display, ORB_GLYPHS_MEDIUM_DIGITS);
    case ORB_ACTION_INIT_LARGE_DIGITS:
        return load_built_in(display, ORB_GLYPHS_LARGE_DIGITS);
    case ORB_ACTION_INIT_HORIZONTAL_BAR:
        return load_built_in(display, ORB_GLYPHS_HORIZONTAL_BAR);
    case ORB_ACTION_INIT_NARROW_BAR:
        return load_built_in(display, ORB_GLYPHS_NARROW_BAR);
    case ORB_ACTION_INIT_WIDE_BAR:
        return load_built_in(display, ORB_GLYPHS_WIDE_BAR);
    case ORB_ACTION_DEFINE_GLYPH:
    case ORB_ACTION_SAVE_GLYPH:
    case ORB_ACTION_SAVE_STARTUP_GLYPH:
    case ORB_ACTION_PLACE_HORIZONTAL_BAR:
        return perform_glyph_command(&call);
    case ORB_ACTION_LOAD_GLYPH_BANK:
    case ORB_ACTION_PLACE_VERTICAL_BAR:
    case ORB_ACTION_PLACE_MEDIUM_DIGIT:
    case ORB_ACTION_PLACE_LARGE_DIGIT:
    case ORB_ACTION_FLOW_CONTROL_ON:
    case ORB_ACTION_DISPLAY_ON:
        return perform_checked_command(&call);
    case ORB_ACTION_DISPLAY_OFF:
        return switch_display(&call, false, 0);
    case ORB_ACTION_OUTPUT_OFF:
    case ORB_ACTION_OUTPUT_ON:
        return switch_output(&call, command->action == ORB_ACTION_OUTPUT_ON, true);
    case ORB_ACTION_SAVE_STARTUP_OUTPUT:
        return switch_output(
            &call, arguments[1] != orb_readings_other(readings, ORB_QUESTION_STARTUP_OUTPUT_ONE),
            false);
    case ORB_ACTION_SAVE_STARTUP_SCREEN:
        return store(&call, display->memory.startup_screen, arguments, command->arguments[0].size);
    case ORB_ACTION_ASSIGN_KEYS:
        return assign_keys(&call);
    case ORB_ACTION_WRITE_CUSTOMER_DATA:
        memcpy(display->customer_data, arguments, ORB_CUSTOMER_DATA_BYTES);
        return store(&call, display->memory.customer_data, arguments, ORB_CUSTOMER_DATA_BYTES);
    case ORB_ACTION_WRITE_SERIAL_NUMBER:
        return write_serial_number(&call);
    default:
        return perform_setting_command(&call);
    }
}
