#include "decoders/display/state.h"

#include "decoders/support/hex.h"

static bool is_known(const OrbDisplay *display, OrbSetting setting)
{
    return display->settings_known >> setting & 1;
}

static json_t *screen_rows(const OrbScreen *screen)
{
    json_t *rows = json_array();
    for (size_t row = 0; row < screen->rows; row++) {
        g_autofree char *text = orb_hex_format(screen->cells[row], screen->columns);
        for (size_t column = 0; column < screen->columns; column++) {
            if (screen->knowledge[row][column] != ORB_CELL_KNOWN) {
                text[3 * column] = text[3 * column + 1] = '?';
            }
        }
        json_array_append_new(rows, json_string(text));
    }
    return rows;
}

static void add_setting(json_t *object, const OrbDisplay *display, OrbSetting setting)
{
    json_object_set_new(object, orb_setting_name(setting),
                        orb_setting_to_json(setting, display->settings[setting]));
}

static json_t *cursor_members(const OrbDisplay *display)
{
    json_t *cursor = json_object();
    if (display->screen.cursor_known) {
        json_object_set_new(cursor, "column", json_integer(display->screen.cursor_column));
        json_object_set_new(cursor, "row", json_integer(display->screen.cursor_row));
    }
    for (OrbSetting style = ORB_SETTING_UNDERLINE; style <= ORB_SETTING_BLOCK; style++) {
        if (is_known(display, style)) {
            add_setting(cursor, display, style);
        }
    }
    return cursor;
}

static json_t *glyph_rows(const OrbGlyphs *glyphs)
{
    json_t *rows = json_array();
    for (size_t glyph = 0; glyph < ORB_GLYPH_COUNT; glyph++) {
        json_array_append_new(rows, glyphs->known >> glyph & 1
                                        ? orb_hex_to_json(glyphs->rows[glyph], ORB_GLYPH_ROWS)
                                        : json_string("?? ?? ?? ?? ?? ?? ?? ??"));
    }
    return rows;
}

static void add_numbered(json_t *object, unsigned number, json_t *value)
{
    char key[sizeof "4294967295"];
    g_snprintf(key, sizeof key, "%u", number);
    json_object_set_new(object, key, value);
}

static json_t *output_members(const OrbDisplay *display)
{
    json_t *outputs = json_object();
    for (unsigned output = 1; output <= display->model->output_count; output++) {
        if (display->outputs_known >> (output - 1) & 1) {
            add_numbered(outputs, output, json_boolean(orb_display_output(display, output)));
        }
    }
    return outputs;
}

static json_t *led_members(const OrbDisplay *display)
{
    const uint32_t both_outputs = 0x3;
    json_t *leds = json_object();
    for (unsigned led = 1; led <= display->model->led_count; led++) {
        if ((display->outputs_known >> 2 * (led - 1) & both_outputs) == both_outputs) {
            add_numbered(leds, led, json_string(orb_display_led(display, led)));
        }
    }
    return leds;
}

static json_t *setting_members(const OrbDisplay *display)
{
    json_t *settings = json_object();
    for (OrbSetting setting = 0; setting <= ORB_SETTING_ADDRESS; setting++) {
        if (is_known(display, setting) && orb_setting_exists(display->model, setting)) {
            add_setting(settings, display, setting);
        }
    }
    return settings;
}

static void add_unless_empty(json_t *state, const char *key, json_t *members)
{
    if (json_object_size(members)) {
        json_object_set(state, key, members);
    }
    json_decref(members);
}

json_t *orb_display_state(const OrbDisplay *display)
{
    json_t *state = json_object();
    json_object_set_new(state, "screen", screen_rows(&display->screen));
    add_unless_empty(state, "cursor", cursor_members(display));
    if (display->glyphs.known) {
        json_object_set_new(state, "glyphs", glyph_rows(&display->glyphs));
    }
    add_unless_empty(state, "outputs", output_members(display));
    add_unless_empty(state, "leds", led_members(display));
    add_unless_empty(state, "settings", setting_members(display));
    return state;
}
