#include "decoders/display/display.h"

#include "decoders/display/commands.h"
#include "decoders/display/print.h"

#include <string.h>

enum {
    ERASED_BYTE = 0xFF,
    WHITE = 0xFFFFFF,
    FINE_TICKS_PER_TICK = 10,
};

/* Beyond the command lock, which stops everything but a change of lock. */
static const uint8_t locks[ORB_ACTION_COUNT] = {
    [ORB_ACTION_SET_ADDRESS] = ORB_LOCK_LINK,
    [ORB_ACTION_SET_BAUD] = ORB_LOCK_LINK,
    [ORB_ACTION_SET_BAUD_DIVISOR] = ORB_LOCK_LINK,
    [ORB_ACTION_DISPLAY_ON] = ORB_LOCK_SETTINGS,
    [ORB_ACTION_DISPLAY_OFF] = ORB_LOCK_SETTINGS,
    [ORB_ACTION_SET_BRIGHTNESS] = ORB_LOCK_SETTINGS,
    [ORB_ACTION_SET_CONTRAST] = ORB_LOCK_SETTINGS,
    [ORB_ACTION_SET_COLOUR] = ORB_LOCK_SETTINGS,
    [ORB_ACTION_KEYPAD_BACKLIGHT_OFF] = ORB_LOCK_SETTINGS,
    [ORB_ACTION_SET_KEYPAD_BRIGHTNESS] = ORB_LOCK_SETTINGS,
    [ORB_ACTION_SET_PORT_MODE] = ORB_LOCK_SETTINGS,
    [ORB_ACTION_OUTPUT_OFF] = ORB_LOCK_SETTINGS,
    [ORB_ACTION_OUTPUT_ON] = ORB_LOCK_SETTINGS,
    [ORB_ACTION_SAVE_STARTUP_OUTPUT] = ORB_LOCK_SETTINGS,
    [ORB_ACTION_CLEAR_SCREEN] = ORB_LOCK_DISPLAY,
    [ORB_ACTION_PLACE_MEDIUM_DIGIT] = ORB_LOCK_DISPLAY,
    [ORB_ACTION_PLACE_LARGE_DIGIT] = ORB_LOCK_DISPLAY,
    [ORB_ACTION_PLACE_HORIZONTAL_BAR] = ORB_LOCK_DISPLAY,
    [ORB_ACTION_PLACE_VERTICAL_BAR] = ORB_LOCK_DISPLAY,
};

static void factory_settings(const OrbDisplay *display, uint32_t settings[ORB_SETTING_COUNT])
{
    const OrbModel *model = display->model;
    const bool fine_ticks = orb_readings_other(&display->readings, ORB_QUESTION_DEBOUNCE_UNIT);
    settings[ORB_SETTING_WRAP] = model->default_wrap;
    settings[ORB_SETTING_SCROLL] = model->default_scroll;
    settings[ORB_SETTING_DISPLAY_ON] = true;
    settings[ORB_SETTING_AUTO_TRANSMIT] = true;
    settings[ORB_SETTING_KEYPAD_BACKLIGHT] = true;
    settings[ORB_SETTING_BRIGHTNESS] = model->default_brightness;
    settings[ORB_SETTING_CONTRAST] = model->default_contrast;
    settings[ORB_SETTING_KEYPAD_BRIGHTNESS] = UINT8_MAX;
    settings[ORB_SETTING_DEBOUNCE] =
        model->default_debounce * (fine_ticks ? FINE_TICKS_PER_TICK : 1U);
    settings[ORB_SETTING_LOCK] = 0;
    settings[ORB_SETTING_COLOUR] = WHITE;
    settings[ORB_SETTING_REPLY_ROUTE] = ORB_ROUTE_SERIAL;
    settings[ORB_SETTING_BAUD] = model->default_baud;
    settings[ORB_SETTING_ADDRESS] = 2U * model->default_address7;
    settings[ORB_SETTING_BLOCK] =
        orb_readings_other(&display->readings, ORB_QUESTION_BLOCK_CURSOR_DEFAULT);
}

static void factory_memory(OrbDisplay *display)
{
    static const OrbGlyphSet bank_sets[ORB_GLYPH_BANKS] = {
        ORB_GLYPHS_CUSTOM,        ORB_GLYPHS_HORIZONTAL_BAR, ORB_GLYPHS_WIDE_BAR,
        ORB_GLYPHS_MEDIUM_DIGITS, ORB_GLYPHS_LARGE_DIGITS,
    };
    const OrbModel *model = display->model;
    OrbMemory *memory = &display->memory;
    factory_settings(display, memory->settings);
    for (size_t bank = 0; bank < ORB_GLYPH_BANKS; bank++) {
        memory->banks[bank] = orb_glyphs_built_in(model, bank_sets[bank]);
    }
    memset(memory->startup_screen, ORB_CELL_BLANK, sizeof memory->startup_screen);
    for (size_t row = 0; row < model->rows && model->startup_screen[row]; row++) {
        memcpy(&memory->startup_screen[row * model->columns], model->startup_screen[row],
               strnlen(model->startup_screen[row], model->columns));
    }
    for (size_t i = 0; i < model->key_count; i++) {
        const OrbKey *key = &model->keys[i];
        memory->key_codes.down[orb_model_key_position(model, key)] = key->code;
        memory->key_codes.up[orb_model_key_position(model, key)] =
            (uint8_t)(key->code + ORB_KEY_UP_OFFSET);
    }
    memset(memory->customer_data, ERASED_BYTE, sizeof memory->customer_data);
    memset(memory->serial_number, ERASED_BYTE, sizeof memory->serial_number);
}

void orb_display_init(OrbDisplay *display, const OrbModel *model, OrbInterface interface,
                      const OrbReadings *readings)
{
    *display = (OrbDisplay){
        .model = model,
        .interface = interface,
        .screen = {.columns = model->columns, .rows = model->rows},
    };
    if (readings) {
        display->readings = *readings;
    }
    factory_memory(display);
    orb_display_power_cycle(display, false);
}

void orb_display_forget(OrbDisplay *display)
{
    orb_screen_forget(&display->screen);
    display->glyphs = (OrbGlyphs){0};
    display->glyph_set = ORB_GLYPHS_UNKNOWN;
    display->memory.banks[0] = (OrbGlyphs){0};
    display->settings_known = 0;
    display->outputs_known = 0;
}

static void apply_override(OrbDisplay *display)
{
    static const OrbSetting overridden[] = {
        ORB_SETTING_BRIGHTNESS, ORB_SETTING_CONTRAST, ORB_SETTING_BAUD,
        ORB_SETTING_ADDRESS,    ORB_SETTING_LOCK,     ORB_SETTING_AUTO_TRANSMIT,
    };
    uint32_t defaults[ORB_SETTING_COUNT] = {0};
    factory_settings(display, defaults);
    for (size_t i = 0; i < G_N_ELEMENTS(overridden); i++) {
        display->settings[overridden[i]] = defaults[overridden[i]];
    }
}

void orb_display_power_cycle(OrbDisplay *display, bool override)
{
    const OrbMemory *memory = &display->memory;
    OrbScreen *screen = &display->screen;
    memcpy(display->settings, memory->settings, sizeof display->settings);
    if (override && display->model->has_manual_override) {
        apply_override(display);
    }
    display->settings_known = UINT32_MAX;
    display->outputs_known = UINT32_MAX;
    orb_command_start_timer(display);
    display->glyphs = memory->banks[0];
    display->glyph_set = ORB_GLYPHS_CUSTOM;
    display->key_codes = memory->key_codes;
    memcpy(display->customer_data, memory->customer_data, sizeof display->customer_data);

    orb_print_clear(display, true);
    for (size_t row = 0; row < screen->rows; row++) {
        memcpy(screen->cells[row], &memory->startup_screen[row * screen->columns], screen->columns);
    }
    screen->changes++;
}

unsigned orb_display_lock_against(const OrbDisplay *display, OrbAction action)
{
    const unsigned applicable =
        action == ORB_ACTION_SET_LOCK ? 0U : ORB_LOCK_COMMANDS | locks[action];
    return display->settings[ORB_SETTING_LOCK] & applicable;
}

static unsigned apply_command(OrbDisplay *display, const OrbToken *token)
{
    const OrbCommand *command = token->command;
    if (orb_display_lock_against(display, command->action)) {
        return ORB_EFFECT_LOCKED;
    }
    if (!(command->interfaces & display->interface)) {
        return ORB_EFFECT_UNAVAILABLE;
    }
    const unsigned effects =
        orb_command_perform(display, command, token->bytes + ORB_COMMAND_HEADER_BYTES);
    display->memory_writes += (effects & ORB_EFFECT_STORED) != 0;
    return effects;
}

unsigned orb_display_apply(OrbDisplay *display, const OrbToken *token)
{
    const uint64_t changes = display->screen.changes;
    unsigned effects = 0;
    if (token->kind == ORB_TOKEN_COMMAND) {
        effects = apply_command(display, token);
    } else if (token->kind == ORB_TOKEN_TEXT) {
        effects = display->settings[ORB_SETTING_LOCK] & ORB_LOCK_DISPLAY
                      ? ORB_EFFECT_LOCKED
                      : orb_print_text(display, token->bytes, token->length);
    }
    return effects | (display->screen.changes != changes ? ORB_EFFECT_CHANGED : 0U);
}

void orb_display_advance(OrbDisplay *display, int64_t elapsed_us)
{
    if (display->timer_left_us == 0 || elapsed_us <= 0) {
        return;
    }
    display->timer_left_us = MAX(display->timer_left_us - elapsed_us, 0);
    if (display->timer_left_us == 0) {
        display->settings[ORB_SETTING_DISPLAY_ON] =
            orb_readings_other(&display->readings, ORB_QUESTION_DISPLAY_TIMER);
    }
}

bool orb_display_output(const OrbDisplay *display, unsigned output)
{
    const bool port_has_keys = display->settings[ORB_SETTING_PORT_MODE] == ORB_PORT_KEYPAD &&
                               display->settings_known & 1U << ORB_SETTING_PORT_MODE &&
                               orb_setting_exists(display->model, ORB_SETTING_PORT_MODE);
    return !port_has_keys && display->settings[ORB_SETTING_OUTPUTS] >> (output - 1) & 1;
}

const char *orb_display_led(const OrbDisplay *display, unsigned led)
{
    static const char *const colours[2][2] = {{"yellow", "green"}, {"red", "off"}};
    return colours[orb_display_output(display, 2 * led)][orb_display_output(display, 2 * led - 1)];
}

bool orb_display_dots(const OrbDisplay *display, unsigned column, unsigned row,
                      uint8_t dots[ORB_GLYPH_ROWS])
{
    const uint8_t code = display->screen.cells[row - 1][column - 1];
    /* The character set shows the custom glyphs twice over. */
    if (code < 2 * ORB_GLYPH_COUNT) {
        memcpy(dots, display->glyphs.rows[code % ORB_GLYPH_COUNT], ORB_GLYPH_ROWS);
        return display->glyphs.known >> code % ORB_GLYPH_COUNT & 1;
    }
    memset(dots, code == ORB_CELL_SOLID ? ORB_GLYPH_ROW_MASK : 0, ORB_GLYPH_ROWS);
    return display->screen.knowledge[row - 1][column - 1] != ORB_CELL_UNKNOWN &&
           (code == ORB_CELL_BLANK || code == ORB_CELL_SOLID);
}
