/*
 * What text and commands do to a display. The simulator and the capture decoder share it. A
 * display is plain data: read its members freely, and copy it to keep a moment. Nothing allocates.
 */
#pragma once

#include "decoders/display/glyphs.h"
#include "decoders/display/screen.h"
#include "decoders/display/settings.h"
#include "decoders/protocol/parser.h"

enum {
    ORB_CUSTOMER_DATA_BYTES = 16,
    ORB_SERIAL_NUMBER_BYTES = 2,
    ORB_KEY_UP_OFFSET = 0x20,
};

typedef enum {
    ORB_LOCK_LINK = 1 << 3,
    ORB_LOCK_SETTINGS = 1 << 4,
    ORB_LOCK_COMMANDS = 1 << 6,
    ORB_LOCK_DISPLAY = 1 << 7,
} OrbLock;

/* By matrix position, row after row. */
typedef struct {
    uint8_t down[ORB_MAX_KEYS];
    uint8_t up[ORB_MAX_KEYS];
} OrbKeyCodes;

/* What outlasts a power cycle. */
typedef struct {
    uint32_t settings[ORB_SETTING_COUNT];
    uint8_t startup_screen[ORB_MAX_ROWS * ORB_MAX_COLUMNS]; /* row after row, with no gaps */
    OrbGlyphs banks[ORB_GLYPH_BANKS];
    OrbKeyCodes key_codes;
    uint8_t customer_data[ORB_CUSTOMER_DATA_BYTES];
    uint8_t serial_number[ORB_SERIAL_NUMBER_BYTES];
    bool serial_number_set;
} OrbMemory;

typedef struct {
    const OrbModel *model;
    OrbInterface interface;
    OrbReadings readings;

    OrbScreen screen;
    OrbGlyphs glyphs;
    OrbGlyphSet glyph_set;
    uint8_t glyph_bank; /* which one, for ORB_GLYPHS_BANK */
    uint32_t settings[ORB_SETTING_COUNT];
    uint32_t settings_known; /* a bit for each OrbSetting; the others hold assumed defaults */
    uint32_t outputs_known;  /* a bit an output */
    int64_t timer_left_us;   /* until the display switches itself; 0 if no timer runs */
    OrbKeyCodes key_codes;
    uint8_t customer_data[ORB_CUSTOMER_DATA_BYTES];

    OrbMemory memory;
    uint64_t memory_writes;
} OrbDisplay;

/* What a token did, as bits. */
typedef enum {
    ORB_EFFECT_LOCKED = 1 << 0,      /* refused by a data lock */
    ORB_EFFECT_UNAVAILABLE = 1 << 1, /* ignored: not a command of this interface */
    ORB_EFFECT_INVALID = 1 << 2,     /* ignored for its arguments */
    ORB_EFFECT_STORED = 1 << 3,      /* wrote non-volatile memory */
    ORB_EFFECT_CHANGED = 1 << 4,     /* changed a cell, or a glyph that may be showing */
    ORB_EFFECT_SCROLLED = 1 << 5,
    ORB_EFFECT_TEXT_LOST = 1 << 6, /* characters fell outside the glass */
    ORB_EFFECT_REFUSED = ORB_EFFECT_LOCKED | ORB_EFFECT_UNAVAILABLE | ORB_EFFECT_INVALID,
} OrbEffect;

/* A unit from the factory, just powered on. `readings` may be NULL for the first of each. */
void orb_display_init(OrbDisplay *display, const OrbModel *model, OrbInterface interface,
                      const OrbReadings *readings);

/*
 * Marks the cells, the cursor, the glyphs and the settings as not seen: for the start of a capture,
 * or a gap in it. Settings keep their values, which after orb_display_init are the defaults.
 */
void orb_display_forget(OrbDisplay *display);

/* Returns OrbEffect bits. Replies and keys are the simulator's business; a query only meets locks.
 */
unsigned orb_display_apply(OrbDisplay *display, const OrbToken *token);

/* Runs the display timer. */
void orb_display_advance(OrbDisplay *display, int64_t elapsed_us);

/* Starts again from `memory`. `override` does nothing on a model without a manual override. */
void orb_display_power_cycle(OrbDisplay *display, bool override);

/* The lock that would now refuse `action`, or 0. Text answers to ORB_LOCK_DISPLAY alone. */
unsigned orb_display_lock_against(const OrbDisplay *display, OrbAction action);

/* Outputs and LEDs count from 1. A port that is in keypad mode drives no output. */
bool orb_display_output(const OrbDisplay *display, unsigned output);

/* "off", "green", "red" or "yellow". */
const char *orb_display_led(const OrbDisplay *display, unsigned led);

/*
 * The dots of a cell, counted from 1: a byte a row, with the leftmost dot in bit 4. False if they
 * come from the character ROM or were never seen; 20 and FF count as blank and solid.
 */
bool orb_display_dots(const OrbDisplay *display, unsigned column, unsigned row,
                      uint8_t dots[ORB_GLYPH_ROWS]);
