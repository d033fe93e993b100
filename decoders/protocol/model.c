#include "decoders/protocol/model.h"

#include "decoders/protocol/model_file.h"
#include "decoders/support/error.h"
#include "decoders/support/text.h"

#include <string.h>

static const char *const action_names[ORB_ACTION_COUNT] = {
    [ORB_ACTION_SET_ADDRESS] = "set-address",
    [ORB_ACTION_SET_BAUD] = "set-baud",
    [ORB_ACTION_SET_BAUD_DIVISOR] = "set-baud-divisor",
    [ORB_ACTION_ROUTE_REPLIES] = "route-replies",
    [ORB_ACTION_FLOW_CONTROL_ON] = "flow-control-on",
    [ORB_ACTION_FLOW_CONTROL_OFF] = "flow-control-off",
    [ORB_ACTION_CLEAR_SCREEN] = "clear-screen",
    [ORB_ACTION_SAVE_STARTUP_SCREEN] = "save-startup-screen",
    [ORB_ACTION_SCROLL_ON] = "scroll-on",
    [ORB_ACTION_SCROLL_OFF] = "scroll-off",
    [ORB_ACTION_WRAP_ON] = "wrap-on",
    [ORB_ACTION_WRAP_OFF] = "wrap-off",
    [ORB_ACTION_SET_CURSOR] = "set-cursor",
    [ORB_ACTION_CURSOR_HOME] = "cursor-home",
    [ORB_ACTION_CURSOR_BACK] = "cursor-back",
    [ORB_ACTION_CURSOR_FORWARD] = "cursor-forward",
    [ORB_ACTION_UNDERLINE_ON] = "underline-on",
    [ORB_ACTION_UNDERLINE_OFF] = "underline-off",
    [ORB_ACTION_BLOCK_ON] = "block-on",
    [ORB_ACTION_BLOCK_OFF] = "block-off",
    [ORB_ACTION_DEFINE_GLYPH] = "define-glyph",
    [ORB_ACTION_SAVE_GLYPH] = "save-glyph",
    [ORB_ACTION_SAVE_STARTUP_GLYPH] = "save-startup-glyph",
    [ORB_ACTION_LOAD_GLYPH_BANK] = "load-glyph-bank",
    [ORB_ACTION_INIT_MEDIUM_DIGITS] = "init-medium-digits",
    [ORB_ACTION_PLACE_MEDIUM_DIGIT] = "place-medium-digit",
    [ORB_ACTION_INIT_LARGE_DIGITS] = "init-large-digits",
    [ORB_ACTION_PLACE_LARGE_DIGIT] = "place-large-digit",
    [ORB_ACTION_INIT_HORIZONTAL_BAR] = "init-horizontal-bar",
    [ORB_ACTION_PLACE_HORIZONTAL_BAR] = "place-horizontal-bar",
    [ORB_ACTION_INIT_NARROW_BAR] = "init-narrow-bar",
    [ORB_ACTION_INIT_WIDE_BAR] = "init-wide-bar",
    [ORB_ACTION_PLACE_VERTICAL_BAR] = "place-vertical-bar",
    [ORB_ACTION_SET_PORT_MODE] = "set-port-mode",
    [ORB_ACTION_OUTPUT_OFF] = "output-off",
    [ORB_ACTION_OUTPUT_ON] = "output-on",
    [ORB_ACTION_SAVE_STARTUP_OUTPUT] = "save-startup-output",
    [ORB_ACTION_ONE_WIRE] = "one-wire",
    [ORB_ACTION_AUTO_TRANSMIT_ON] = "auto-transmit-on",
    [ORB_ACTION_AUTO_TRANSMIT_OFF] = "auto-transmit-off",
    [ORB_ACTION_POLL_KEY] = "poll-key",
    [ORB_ACTION_CLEAR_KEYS] = "clear-keys",
    [ORB_ACTION_SET_DEBOUNCE] = "set-debounce",
    [ORB_ACTION_SET_REPEAT] = "set-repeat",
    [ORB_ACTION_REPEAT_OFF] = "repeat-off",
    [ORB_ACTION_ASSIGN_KEYS] = "assign-keys",
    [ORB_ACTION_KEYPAD_BACKLIGHT_OFF] = "keypad-backlight-off",
    [ORB_ACTION_SET_KEYPAD_BRIGHTNESS] = "set-keypad-brightness",
    [ORB_ACTION_DISPLAY_ON] = "display-on",
    [ORB_ACTION_DISPLAY_OFF] = "display-off",
    [ORB_ACTION_SET_BRIGHTNESS] = "set-brightness",
    [ORB_ACTION_SET_CONTRAST] = "set-contrast",
    [ORB_ACTION_SET_COLOUR] = "set-colour",
    [ORB_ACTION_SET_REMEMBER] = "set-remember",
    [ORB_ACTION_SET_LOCK] = "set-lock",
    [ORB_ACTION_WRITE_CUSTOMER_DATA] = "write-customer-data",
    [ORB_ACTION_READ_CUSTOMER_DATA] = "read-customer-data",
    [ORB_ACTION_WRITE_SERIAL_NUMBER] = "write-serial-number",
    [ORB_ACTION_READ_SERIAL_NUMBER] = "read-serial-number",
    [ORB_ACTION_READ_VERSION] = "read-version",
    [ORB_ACTION_READ_TYPE] = "read-type",
};

const char *orb_action_name(OrbAction action)
{
    return action_names[action];
}

const char *orb_persistence_name(OrbPersistence persistence)
{
    static const char *const names[] = {"never", "if-remember", "always", "once"};
    return names[persistence];
}

static gpointer load_once(G_GNUC_UNUSED gpointer unused)
{
    return orb_model_files_load();
}

const OrbModel *const *orb_models(void)
{
    static GOnce once = G_ONCE_INIT;
    return g_once(&once, load_once, NULL);
}

/* People often type only the start of a name, such as "lk204". */
static const char *suggest_model(const char *name, const char *const *names)
{
    for (const char *const *known = names; *name && *known; known++) {
        if (g_ascii_strncasecmp(*known, name, strlen(name)) == 0) {
            return *known;
        }
    }
    return orb_text_suggest(name, names);
}

const OrbModel *orb_model_find(const char *name, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        if (g_ascii_strcasecmp((*model)->name, name) == 0) {
            return *model;
        }
        g_ptr_array_add(names, (gpointer)(*model)->name);
    }
    g_ptr_array_add(names, NULL);
    const char *meant = suggest_model(name, (const char *const *)names->pdata);
    if (meant) {
        orb_fail(error, ORB_ERROR_INPUT, "unknown model \"%s\"; did you mean %s?", name, meant);
        return NULL;
    }
    g_autofree char *all = g_strjoinv(", ", (char **)names->pdata);
    orb_fail(error, ORB_ERROR_INPUT, "unknown model \"%s\"; the models are %s", name, all);
    return NULL;
}

const OrbModel *orb_model_find_by_type(uint8_t module_type)
{
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        if (memchr((*model)->module_types, module_type, (*model)->module_type_count)) {
            return *model;
        }
    }
    return NULL;
}

const OrbCommand *orb_model_command(const OrbModel *model, uint8_t opcode)
{
    return model->by_opcode[opcode];
}

const OrbCommand *orb_model_action(const OrbModel *model, OrbAction action)
{
    for (size_t i = 0; i < model->command_count; i++) {
        if (model->commands[i].action == action) {
            return &model->commands[i];
        }
    }
    return NULL;
}

const OrbKey *orb_model_key(const OrbModel *model, unsigned row, unsigned column)
{
    for (size_t i = 0; i < model->key_count; i++) {
        if (model->keys[i].row == row && model->keys[i].column == column) {
            return &model->keys[i];
        }
    }
    return NULL;
}

size_t orb_model_key_position(const OrbModel *model, const OrbKey *key)
{
    return (size_t)(key->row - 1) * model->keypad_columns + key->column - 1;
}

uint32_t orb_model_baud(const OrbModel *model, const OrbCommand *command, const uint8_t *arguments)
{
    if (command->action == ORB_ACTION_SET_BAUD_DIVISOR) {
        const uint32_t speed = arguments[0] | (uint32_t)arguments[1] << 8;
        const uint32_t divisor = 8 * (speed + 1);
        const bool valid = speed >= command->arguments[0].min && speed <= command->arguments[0].max;
        return valid ? (model->crystal_hz + divisor / 2) / divisor : 0;
    }
    for (size_t i = 0; command->action == ORB_ACTION_SET_BAUD && i < model->baud_code_count; i++) {
        if (model->baud_codes[i].code == arguments[0]) {
            return model->baud_codes[i].baud;
        }
    }
    return 0;
}
