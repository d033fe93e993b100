#include "reports/live_display.h"

#include "decoders/display/state.h"
#include "reports/screen_text.h"

#include <string.h>

enum {
    VALUE_COLUMN = 10,
    LINES_FOR_THE_REST = 10,
};

static size_t count_lines(const GString *text)
{
    size_t lines = 0;
    for (size_t i = 0; i < text->len; i++) {
        lines += text->str[i] == '\n';
    }
    return lines;
}

static void draw_glass(GString *out, const OrbStyle *style, const OrbLiveDisplay *live)
{
    json_auto_t *state = orb_display_state(live->display);
    OrbPicture picture;
    orb_picture_read_state(&picture, state);
    g_autoptr(GString) dots = g_string_new(NULL);
    orb_screen_text_dots(dots, style, &picture, 0);
    if (count_lines(dots) + LINES_FOR_THE_REST <= live->lines) {
        g_string_append(out, dots->str);
    } else {
        orb_screen_text_compact(out, style, &picture, 0);
    }
}

/* Writes `text` beside `label`, and empties it. */
static void add_row(GString *out, const OrbStyle *style, const char *label, GString *text)
{
    orb_style_column(out, style, ORB_TONE_FAINT, label, VALUE_COLUMN);
    orb_style_wrap(out, style, ORB_TONE_PLAIN, VALUE_COLUMN, text->str);
    g_string_truncate(text, 0);
}

static void describe_light(GString *text, const OrbDisplay *display)
{
    const uint32_t *settings = display->settings;
    g_string_append(text, settings[ORB_SETTING_DISPLAY_ON] ? "on" : "off");
    if (display->timer_left_us) {
        g_string_append_printf(text, " (timer %u min)", settings[ORB_SETTING_TIMER_MINUTES]);
    }
    g_string_append_printf(text, ", brightness %u", settings[ORB_SETTING_BRIGHTNESS]);
    if (orb_setting_exists(display->model, ORB_SETTING_CONTRAST)) {
        g_string_append_printf(text, ", contrast %u", settings[ORB_SETTING_CONTRAST]);
    }
    if (orb_setting_exists(display->model, ORB_SETTING_COLOUR)) {
        g_string_append_printf(text, ", colour #%06X", settings[ORB_SETTING_COLOUR]);
    }
}

static void describe_settings(GString *text, const OrbDisplay *display)
{
    static const OrbSetting switches[] = {ORB_SETTING_WRAP, ORB_SETTING_SCROLL,
                                          ORB_SETTING_REMEMBER};
    for (size_t i = 0; i < G_N_ELEMENTS(switches); i++) {
        if (orb_setting_exists(display->model, switches[i])) {
            g_string_append_printf(text, "%s %s, ", orb_setting_name(switches[i]),
                                   display->settings[switches[i]] ? "on" : "off");
        }
    }
    if (display->settings[ORB_SETTING_LOCK]) {
        g_string_append_printf(text, "LOCK %02X, ", display->settings[ORB_SETTING_LOCK]);
    }
    g_string_append_printf(text, "%" G_GUINT64_FORMAT " non-volatile write%s",
                           display->memory_writes, orb_plural((size_t)display->memory_writes));
}

static void draw_outputs(GString *out, const OrbStyle *style, const OrbDisplay *display)
{
    orb_style_column(out, style, ORB_TONE_FAINT, "Outputs", VALUE_COLUMN);
    for (unsigned output = 1; output <= display->model->output_count; output++) {
        const bool on = orb_display_output(display, output);
        g_string_append_printf(out, "%s%u:", output > 1 ? "  " : "", output);
        orb_style_column(out, style, on ? ORB_TONE_STRONG : ORB_TONE_FAINT, on ? "ON" : "off",
                         strlen("off"));
    }
    g_string_append_c(out, '\n');
}

static void draw_leds(GString *out, const OrbStyle *style, const OrbDisplay *display)
{
    orb_style_column(out, style, ORB_TONE_FAINT, "LEDs", VALUE_COLUMN);
    for (unsigned led = 1; led <= display->model->led_count; led++) {
        const char *colour = orb_display_led(display, led);
        const OrbTone tone = strcmp(colour, "green") == 0    ? ORB_TONE_GOOD
                             : strcmp(colour, "red") == 0    ? ORB_TONE_BAD
                             : strcmp(colour, "yellow") == 0 ? ORB_TONE_WARNING
                                                             : ORB_TONE_FAINT;
        g_string_append_printf(out, "%s%u:", led > 1 ? "  " : "", led);
        orb_style_column(out, style, tone, colour, strlen("yellow"));
    }
    g_string_append_c(out, '\n');
}

static void describe_keys(GString *text, const OrbLiveDisplay *live)
{
    const OrbModel *model = live->display->model;
    bool has_arrows = false;
    for (size_t i = 0; i < model->key_count; i++) {
        const char code = (char)model->keys[i].code;
        g_string_append_c(text, live->keys_down[i] ? code : g_ascii_tolower(code));
        has_arrows |= strcmp(model->keys[i].name, "up") == 0;
    }
    g_string_append_printf(text, "%s press; a capital holds or lets go",
                           has_arrows ? ", arrows and Enter" : "");
}

void orb_live_display_draw(GString *out, const OrbStyle *style, const OrbLiveDisplay *live)
{
    const OrbDisplay *display = live->display;
    const OrbModel *model = display->model;
    orb_style_wrapf(out, style, ORB_TONE_STRONG, 0, "%s on %s, %u baud", model->name,
                    live->port_name, display->settings[ORB_SETTING_BAUD]);
    draw_glass(out, style, live);

    g_autoptr(GString) text = g_string_new(NULL);
    describe_light(text, display);
    add_row(out, style, model->is_vfd ? "Display" : "Backlight", text);
    describe_settings(text, display);
    add_row(out, style, "Settings", text);
    draw_outputs(out, style, display);
    if (model->led_count) {
        draw_leds(out, style, display);
    }
    if (model->key_count) {
        describe_keys(text, live);
        add_row(out, style, "Keys", text);
    }
    g_string_printf(text, "Ctrl-P cycles%s; Ctrl-C ends",
                    model->has_manual_override ? ", Ctrl-O with the manual override" : "");
    add_row(out, style, "Power", text);
}
