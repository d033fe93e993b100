#include "harness/simulator/keypad.h"

#include <string.h>

enum {
    NS_PER_US = 1000,
    REPEAT_DELAY_US = 500000,
    REPEAT_PERIOD_US = 200000,
};

OrbKeypadRules orb_keypad_rules(const OrbReadings *readings)
{
    const bool fine = orb_readings_other(readings, ORB_QUESTION_DEBOUNCE_UNIT);
    return (OrbKeypadRules){
        .tick_ns = (int64_t)ORB_DEBOUNCE_TICK_US * NS_PER_US / (fine ? 10 : 1),
        .repeat_delay_us = REPEAT_DELAY_US,
        .repeat_period_us = REPEAT_PERIOD_US,
        .more_flag = ORB_KEY_MORE_FLAG,
    };
}

void orb_keypad_reset(OrbKeypad *keypad)
{
    for (size_t position = 0; position < ORB_MAX_KEYS; position++) {
        keypad->keys[position] = (OrbKeyState){.due_us = INT64_MAX};
    }
    keypad->buffered = 0;
}

static bool sends_at_once(const OrbDisplay *display)
{
    return display->interface == ORB_INTERFACE_SERIAL &&
           display->settings[ORB_SETTING_AUTO_TRANSMIT] &&
           display->settings[ORB_SETTING_REPLY_ROUTE] == ORB_ROUTE_SERIAL;
}

static void report(OrbKeypad *keypad, uint8_t code)
{
    if (keypad->display->settings[ORB_SETTING_PORT_MODE] != ORB_PORT_KEYPAD) {
        return;
    }
    if (sends_at_once(keypad->display)) {
        keypad->send(keypad->context, code);
    } else if (keypad->buffered < keypad->display->model->key_buffer_size) {
        keypad->buffer[keypad->buffered++] = code;
    }
}

static uint8_t release_code(const OrbDisplay *display, size_t position)
{
    return orb_readings_other(&display->readings, ORB_QUESTION_KEY_UP_CODE)
               ? (uint8_t)(display->key_codes.down[position] + ORB_KEY_UP_OFFSET)
               : display->key_codes.up[position];
}

void orb_keypad_switch(OrbKeypad *keypad, size_t position, bool closed, int64_t now_us)
{
    const OrbDisplay *display = keypad->display;
    OrbKeyState *key = &keypad->keys[position];
    if (key->closed == closed) {
        return;
    }
    if (key->registered && display->settings[ORB_SETTING_REPEAT] == ORB_REPEAT_UP_DOWN) {
        report(keypad, release_code(display, position));
    }
    const int64_t debounce_us =
        display->settings[ORB_SETTING_DEBOUNCE] * keypad->rules.tick_ns / NS_PER_US;
    *key = (OrbKeyState){.closed = closed, .due_us = closed ? now_us + debounce_us : INT64_MAX};
    orb_keypad_run(keypad, now_us);
}

int64_t orb_keypad_due_us(const OrbKeypad *keypad)
{
    int64_t due_us = INT64_MAX;
    for (size_t position = 0; position < ORB_MAX_KEYS; position++) {
        due_us = MIN(due_us, keypad->keys[position].due_us);
    }
    return due_us;
}

void orb_keypad_run(OrbKeypad *keypad, int64_t now_us)
{
    const OrbDisplay *display = keypad->display;
    const bool resends =
        display->settings[ORB_SETTING_REPEAT] == ORB_REPEAT_RESEND && sends_at_once(display);
    for (size_t position = 0; position < ORB_MAX_KEYS; position++) {
        OrbKeyState *key = &keypad->keys[position];
        if (key->due_us > now_us) {
            continue;
        }
        if (!key->registered || resends) {
            report(keypad, display->key_codes.down[position]);
        }
        const int64_t pause_us =
            key->registered ? keypad->rules.repeat_period_us : keypad->rules.repeat_delay_us;
        key->due_us = resends ? now_us + pause_us : INT64_MAX;
        key->registered = true;
    }
}

uint8_t orb_keypad_poll(OrbKeypad *keypad)
{
    if (keypad->buffered == 0) {
        return 0;
    }
    const uint8_t code = keypad->buffer[0];
    memmove(keypad->buffer, keypad->buffer + 1, --keypad->buffered);
    return keypad->buffered ? code | keypad->rules.more_flag : code;
}
