/* A display's settings. Each is one number, so that Remember treats them all alike. */
#pragma once

#include "decoders/protocol/model.h"

#include <jansson.h>

typedef enum {
    ORB_SETTING_WRAP,
    ORB_SETTING_SCROLL,
    ORB_SETTING_DISPLAY_ON,
    ORB_SETTING_REMEMBER,
    ORB_SETTING_AUTO_TRANSMIT,
    ORB_SETTING_FLOW_CONTROL,
    ORB_SETTING_KEYPAD_BACKLIGHT,
    ORB_SETTING_BRIGHTNESS,
    ORB_SETTING_CONTRAST,
    ORB_SETTING_KEYPAD_BRIGHTNESS,
    ORB_SETTING_DEBOUNCE,
    ORB_SETTING_LOCK,        /* OrbLock bits */
    ORB_SETTING_COLOUR,      /* 0xRRGGBB */
    ORB_SETTING_REPEAT,      /* OrbRepeat */
    ORB_SETTING_PORT_MODE,   /* OrbPortMode */
    ORB_SETTING_REPLY_ROUTE, /* OrbReplyRoute */
    ORB_SETTING_BAUD,
    ORB_SETTING_ADDRESS, /* the 8-bit write address */
    /* The fixture protocol shows the rest elsewhere, or not at all. */
    ORB_SETTING_UNDERLINE,
    ORB_SETTING_BLOCK,
    ORB_SETTING_OUTPUTS, /* output 1 is bit 0 */
    ORB_SETTING_TIMER_MINUTES,
    ORB_SETTING_FLOW_FULL,
    ORB_SETTING_FLOW_EMPTY,
    ORB_SETTING_COUNT,
} OrbSetting;

typedef enum {
    ORB_REPEAT_OFF,
    ORB_REPEAT_RESEND,
    ORB_REPEAT_UP_DOWN,
} OrbRepeat;

typedef enum {
    ORB_PORT_KEYPAD,
    ORB_PORT_OUTPUTS,
} OrbPortMode;

typedef enum {
    ORB_ROUTE_I2C,
    ORB_ROUTE_SERIAL,
} OrbReplyRoute;

/* Its key in JSON. */
const char *orb_setting_name(OrbSetting setting);

bool orb_setting_exists(const OrbModel *model, OrbSetting setting);

/* A new value in the form that docs/fixture-protocol.md gives, and the way back. */
json_t *orb_setting_to_json(OrbSetting setting, uint32_t value);
bool orb_setting_from_json(OrbSetting setting, const json_t *json, uint32_t *value);
