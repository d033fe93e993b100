#include "reports/capture/prediction.h"

#include <string.h>

void orb_prediction_start(OrbDisplay *display, const OrbModel *model, OrbInterface interface)
{
    orb_display_init(display, model, interface, NULL);
    orb_screen_clear(&display->screen);
    display->settings[ORB_SETTING_WRAP] = true;
    display->settings[ORB_SETTING_SCROLL] = false;
    display->settings[ORB_SETTING_REPLY_ROUTE] =
        interface == ORB_INTERFACE_I2C ? ORB_ROUTE_I2C : ORB_ROUTE_SERIAL;
}

static bool draws_shapes(const OrbCommand *command)
{
    return command && (command->action == ORB_ACTION_PLACE_HORIZONTAL_BAR ||
                       command->action == ORB_ACTION_PLACE_VERTICAL_BAR ||
                       command->action == ORB_ACTION_PLACE_MEDIUM_DIGIT ||
                       command->action == ORB_ACTION_PLACE_LARGE_DIGIT);
}

unsigned orb_prediction_apply(OrbDisplay *display, const OrbRecord *record)
{
    const OrbTokenKind kind = record->kind == ORB_RECORD_TEXT ? ORB_TOKEN_TEXT
                              : record->command               ? ORB_TOKEN_COMMAND
                                                              : ORB_TOKEN_UNKNOWN;
    const OrbToken token = {kind, record->command, record->bytes, record->length};
    if (!draws_shapes(record->command)) {
        return orb_display_apply(display, &token);
    }
    /* The cells that it draws are those that it makes known, on a screen where none was. */
    OrbScreen *screen = &display->screen;
    const OrbScreen before = *screen;
    memset(screen->knowledge, ORB_CELL_UNKNOWN, sizeof screen->knowledge);
    const unsigned effects = orb_display_apply(display, &token);
    for (size_t row = 0; row < screen->rows; row++) {
        for (size_t column = 0; column < screen->columns; column++) {
            uint8_t *knowledge = &screen->knowledge[row][column];
            *knowledge =
                *knowledge == ORB_CELL_UNKNOWN ? before.knowledge[row][column] : ORB_CELL_UNKNOWN;
        }
    }
    return effects;
}

json_t *orb_prediction_screen(const OrbDisplay *display)
{
    const OrbScreen *screen = &display->screen;
    json_t *rows = json_array();
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t row = 0; row < screen->rows; row++) {
        orb_screen_append_row(g_string_truncate(text, 0), screen, row);
        json_array_append_new(rows, json_string(g_strchomp(text->str)));
    }
    return rows;
}
