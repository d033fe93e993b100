/* The key matrix: debounce, repeat and the key buffer. Settings and codes are the display's. */
#pragma once

#include "decoders/display/display.h"

enum {
    ORB_KEY_BUFFER_LIMIT = 64,
    ORB_KEY_MORE_FLAG = 0x80,
};

typedef struct {
    bool closed;
    bool registered; /* it stayed closed for the debounce time */
    int64_t due_us;  /* of registering, or of the next repeat; INT64_MAX for neither */
} OrbKeyState;

/* The firmware's constants. */
typedef struct {
    int64_t tick_ns;
    int64_t repeat_delay_us;
    int64_t repeat_period_us;
    uint8_t more_flag;
} OrbKeypadRules;

typedef struct {
    const OrbDisplay *display;
    void (*send)(void *context, uint8_t code); /* on the serial line */
    void *context;
    OrbKeypadRules rules;
    OrbKeyState keys[ORB_MAX_KEYS]; /* by matrix position */
    uint8_t buffer[ORB_KEY_BUFFER_LIMIT];
    size_t buffered;
} OrbKeypad;

OrbKeypadRules orb_keypad_rules(const OrbReadings *readings);

/* Every key open and the buffer empty. */
void orb_keypad_reset(OrbKeypad *keypad);

void orb_keypad_switch(OrbKeypad *keypad, size_t position, bool closed, int64_t now_us);

/* When orb_keypad_run next has work, or INT64_MAX. */
int64_t orb_keypad_due_us(const OrbKeypad *keypad);
void orb_keypad_run(OrbKeypad *keypad, int64_t now_us);

/* Takes the oldest key, flagged if more wait; 0 if there is none. */
uint8_t orb_keypad_poll(OrbKeypad *keypad);
