#include "decoders/display/settings.h"

#include "decoders/support/hex.h"

typedef enum {
    FORM_FLAG,
    FORM_NUMBER,
    FORM_HEX,
    FORM_WORD,
} Form;

typedef struct {
    const char *name;
    OrbAction action; /* a model has the setting if it has this command */
    Form form;
    uint32_t limit; /* the greatest number, or the count of hex bytes */
    const char *words[3];
} Description;

enum {
    MAX_BAUD = 4000000,
};

static const Description descriptions[ORB_SETTING_COUNT] = {
    [ORB_SETTING_WRAP] = {.name = "wrap", ORB_ACTION_WRAP_ON},
    [ORB_SETTING_SCROLL] = {.name = "scroll", ORB_ACTION_SCROLL_ON},
    [ORB_SETTING_DISPLAY_ON] = {.name = "display_on", ORB_ACTION_DISPLAY_ON},
    [ORB_SETTING_REMEMBER] = {.name = "remember", ORB_ACTION_SET_REMEMBER},
    [ORB_SETTING_AUTO_TRANSMIT] = {.name = "auto_transmit", ORB_ACTION_AUTO_TRANSMIT_ON},
    [ORB_SETTING_FLOW_CONTROL] = {.name = "flow_control", ORB_ACTION_FLOW_CONTROL_ON},
    [ORB_SETTING_KEYPAD_BACKLIGHT] = {.name = "keypad_backlight", ORB_ACTION_KEYPAD_BACKLIGHT_OFF},
    [ORB_SETTING_BRIGHTNESS] = {.name = "brightness",
                                ORB_ACTION_SET_BRIGHTNESS,
                                FORM_NUMBER,
                                UINT8_MAX},
    [ORB_SETTING_CONTRAST] = {.name = "contrast", ORB_ACTION_SET_CONTRAST, FORM_NUMBER, UINT8_MAX},
    [ORB_SETTING_KEYPAD_BRIGHTNESS] = {.name = "keypad_brightness",
                                       ORB_ACTION_SET_KEYPAD_BRIGHTNESS,
                                       FORM_NUMBER,
                                       UINT8_MAX},
    [ORB_SETTING_DEBOUNCE] = {.name = "debounce", ORB_ACTION_SET_DEBOUNCE, FORM_NUMBER, UINT8_MAX},
    [ORB_SETTING_LOCK] = {.name = "lock", ORB_ACTION_SET_LOCK, FORM_NUMBER, UINT8_MAX},
    [ORB_SETTING_COLOUR] = {.name = "colour", ORB_ACTION_SET_COLOUR, FORM_HEX, 3},
    [ORB_SETTING_REPEAT] =
        {"repeat", ORB_ACTION_SET_REPEAT, FORM_WORD, 2, {"off", "resend", "up-down"}},
    [ORB_SETTING_PORT_MODE] =
        {"port_mode", ORB_ACTION_SET_PORT_MODE, FORM_WORD, 1, {"keypad", "outputs"}},
    [ORB_SETTING_REPLY_ROUTE] =
        {"reply_route", ORB_ACTION_ROUTE_REPLIES, FORM_WORD, 1, {"i2c", "serial"}},
    [ORB_SETTING_BAUD] = {.name = "baud", ORB_ACTION_SET_BAUD, FORM_NUMBER, MAX_BAUD},
    [ORB_SETTING_ADDRESS] = {.name = "address", ORB_ACTION_SET_ADDRESS, FORM_HEX, 1},
    [ORB_SETTING_UNDERLINE] = {.name = "underline", ORB_ACTION_UNDERLINE_ON},
    [ORB_SETTING_BLOCK] = {.name = "block", ORB_ACTION_BLOCK_ON},
    [ORB_SETTING_OUTPUTS] = {.name = "outputs", ORB_ACTION_OUTPUT_ON, FORM_NUMBER, UINT16_MAX},
    [ORB_SETTING_TIMER_MINUTES] = {.name = "timer_minutes",
                                   ORB_ACTION_DISPLAY_ON,
                                   FORM_NUMBER,
                                   UINT8_MAX},
    [ORB_SETTING_FLOW_FULL] = {.name = "flow_full",
                               ORB_ACTION_FLOW_CONTROL_ON,
                               FORM_NUMBER,
                               UINT8_MAX},
    [ORB_SETTING_FLOW_EMPTY] = {.name = "flow_empty",
                                ORB_ACTION_FLOW_CONTROL_ON,
                                FORM_NUMBER,
                                UINT8_MAX},
};

const char *orb_setting_name(OrbSetting setting)
{
    return descriptions[setting].name;
}

bool orb_setting_exists(const OrbModel *model, OrbSetting setting)
{
    /* Jumpers set these two where no command does. */
    return setting == ORB_SETTING_BAUD ||
           (setting == ORB_SETTING_ADDRESS && model->interfaces & ORB_INTERFACE_I2C) ||
           orb_model_action(model, descriptions[setting].action);
}

json_t *orb_setting_to_json(OrbSetting setting, uint32_t value)
{
    const Description *description = &descriptions[setting];
    const uint32_t big_endian = GUINT32_TO_BE(value);
    switch (description->form) {
    case FORM_FLAG:
        return json_boolean(value);
    case FORM_HEX:
        return orb_hex_to_json((const uint8_t *)&big_endian + sizeof value - description->limit,
                               description->limit);
    case FORM_WORD:
        return json_string(description->words[MIN(value, description->limit)]);
    default:
        return json_integer(value);
    }
}

bool orb_setting_from_json(OrbSetting setting, const json_t *json, uint32_t *value)
{
    const Description *description = &descriptions[setting];
    uint32_t big_endian = 0;
    switch (description->form) {
    case FORM_FLAG:
        *value = json_is_true(json);
        return json_is_boolean(json);
    case FORM_HEX: {
        uint8_t *bytes = (uint8_t *)&big_endian + sizeof big_endian - description->limit;
        const bool valid = orb_hex_parse_exact(json_string_value(json), bytes, description->limit);
        *value = GUINT32_FROM_BE(big_endian);
        return valid;
    }
    case FORM_WORD:
        for (*value = 0; *value <= description->limit; ++*value) {
            if (g_strcmp0(description->words[*value], json_string_value(json)) == 0) {
                return true;
            }
        }
        return false;
    default:
        *value = (uint32_t)json_integer_value(json);
        return json_is_integer(json) && json_integer_value(json) >= 0 &&
               json_integer_value(json) <= description->limit;
    }
}
