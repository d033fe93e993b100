/* A display model, as vectors/MODEL/model.json describes it. Models live as long as the program. */
#pragma once

#include "decoders/protocol/readings.h"

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    ORB_PREFIX = 0xFE,
    ORB_MAX_COLUMNS = 40,
    ORB_MAX_ROWS = 4,
    ORB_MAX_COMMAND_BYTES = 2 + ORB_MAX_COLUMNS * ORB_MAX_ROWS,
    ORB_MAX_ARGUMENTS = 5,
    ORB_MAX_KEYS = 25,
    ORB_DEBOUNCE_TICK_US = 6554,
};

/* What a command does, whatever its opcode. In JSON: lower case with hyphens, "set-cursor". */
typedef enum {
    ORB_ACTION_SET_ADDRESS,
    ORB_ACTION_SET_BAUD,
    ORB_ACTION_SET_BAUD_DIVISOR,
    ORB_ACTION_ROUTE_REPLIES,
    ORB_ACTION_FLOW_CONTROL_ON,
    ORB_ACTION_FLOW_CONTROL_OFF,
    ORB_ACTION_CLEAR_SCREEN,
    ORB_ACTION_SAVE_STARTUP_SCREEN,
    ORB_ACTION_SCROLL_ON,
    ORB_ACTION_SCROLL_OFF,
    ORB_ACTION_WRAP_ON,
    ORB_ACTION_WRAP_OFF,
    ORB_ACTION_SET_CURSOR,
    ORB_ACTION_CURSOR_HOME,
    ORB_ACTION_CURSOR_BACK,
    ORB_ACTION_CURSOR_FORWARD,
    ORB_ACTION_UNDERLINE_ON,
    ORB_ACTION_UNDERLINE_OFF,
    ORB_ACTION_BLOCK_ON,
    ORB_ACTION_BLOCK_OFF,
    ORB_ACTION_DEFINE_GLYPH,
    ORB_ACTION_SAVE_GLYPH,
    ORB_ACTION_SAVE_STARTUP_GLYPH,
    ORB_ACTION_LOAD_GLYPH_BANK,
    ORB_ACTION_INIT_MEDIUM_DIGITS,
    ORB_ACTION_PLACE_MEDIUM_DIGIT,
    ORB_ACTION_INIT_LARGE_DIGITS,
    ORB_ACTION_PLACE_LARGE_DIGIT,
    ORB_ACTION_INIT_HORIZONTAL_BAR,
    ORB_ACTION_PLACE_HORIZONTAL_BAR,
    ORB_ACTION_INIT_NARROW_BAR,
    ORB_ACTION_INIT_WIDE_BAR,
    ORB_ACTION_PLACE_VERTICAL_BAR,
    ORB_ACTION_SET_PORT_MODE,
    ORB_ACTION_OUTPUT_OFF,
    ORB_ACTION_OUTPUT_ON,
    ORB_ACTION_SAVE_STARTUP_OUTPUT,
    ORB_ACTION_ONE_WIRE, /* search and transaction; the first argument says which */
    ORB_ACTION_AUTO_TRANSMIT_ON,
    ORB_ACTION_AUTO_TRANSMIT_OFF,
    ORB_ACTION_POLL_KEY,
    ORB_ACTION_CLEAR_KEYS,
    ORB_ACTION_SET_DEBOUNCE,
    ORB_ACTION_SET_REPEAT,
    ORB_ACTION_REPEAT_OFF,
    ORB_ACTION_ASSIGN_KEYS,
    ORB_ACTION_KEYPAD_BACKLIGHT_OFF,
    ORB_ACTION_SET_KEYPAD_BRIGHTNESS,
    ORB_ACTION_DISPLAY_ON,
    ORB_ACTION_DISPLAY_OFF,
    ORB_ACTION_SET_BRIGHTNESS, /* a set-and-save command has the same action, always stored */
    ORB_ACTION_SET_CONTRAST,
    ORB_ACTION_SET_COLOUR,
    ORB_ACTION_SET_REMEMBER,
    ORB_ACTION_SET_LOCK,
    ORB_ACTION_WRITE_CUSTOMER_DATA,
    ORB_ACTION_READ_CUSTOMER_DATA,
    ORB_ACTION_WRITE_SERIAL_NUMBER,
    ORB_ACTION_READ_SERIAL_NUMBER,
    ORB_ACTION_READ_VERSION,
    ORB_ACTION_READ_TYPE,
    ORB_ACTION_COUNT,
} OrbAction;

typedef enum {
    ORB_STORED_NEVER,
    ORB_STORED_IF_REMEMBER,
    ORB_STORED_ALWAYS,
    ORB_STORED_ONCE,
} OrbPersistence;

typedef enum {
    ORB_INTERFACE_SERIAL = 1 << 0,
    ORB_INTERFACE_I2C = 1 << 1,
} OrbInterface;

typedef enum {
    ORB_REPLY_NONE,
    ORB_REPLY_FIXED,    /* `reply_length` bytes */
    ORB_REPLY_OPTIONAL, /* `reply_length` bytes or none; the manual does not settle it */
    /* 23 2A, a length whose top bit says that more follow, a type byte, then that many bytes. */
    ORB_REPLY_PACKETS,
} OrbReplyKind;

/* The first argument of ORB_ACTION_ONE_WIRE. Only a transaction has further arguments. */
typedef enum {
    ORB_ONE_WIRE_TRANSACTION = 1,
    ORB_ONE_WIRE_SEARCH = 2,
} OrbOneWireOperation;

typedef enum {
    ORB_UNIT_NONE,
    ORB_UNIT_MINUTES,
    ORB_UNIT_DOTS,
    ORB_UNIT_BYTES,
    ORB_UNIT_DEBOUNCE_TICKS,
    ORB_UNIT_ADDRESS,
    ORB_UNIT_BAUD_CODE, /* only the model's codes are valid */
    ORB_UNIT_BAUD_DIVISOR,
} OrbArgumentUnit;

typedef struct {
    uint8_t value;
    const char *name;
} OrbNamedValue;

/* arguments.h reads, checks and explains these. A fixed key byte has `min` equal to `max`. */
typedef struct {
    const char *name;
    uint8_t size; /* bytes; 0 for data whose length an earlier argument gives */
    bool is_data; /* a run of bytes, not a number; numbers are little-endian */
    uint16_t min;
    uint16_t max;
    uint8_t step; /* valid values are multiples of this */
    OrbArgumentUnit unit;
    const OrbNamedValue *values;
    size_t value_count;
    const char *otherwise;     /* the meaning of values that are not named, or NULL */
    const OrbNamedValue *bits; /* by bit number; if there are any, the rest are reserved */
    size_t bit_count;
} OrbArgument;

typedef struct {
    uint8_t opcode;
    const char *name;
    const char *section;
    OrbAction action;
    const OrbArgument *arguments;
    size_t argument_count;
    OrbReplyKind reply;
    uint8_t reply_length;
    OrbPersistence persistence; /* the most that it may store */
    unsigned interfaces;        /* OrbInterface bits */
    uint8_t argument_bytes;     /* for 1-Wire, the least */
    /* ORB_QUESTION_COUNT unless the manual leaves the persistence open. */
    OrbQuestion persistence_question;
    OrbPersistence persistence_by_reading[ORB_MAX_READINGS];
} OrbCommand;

typedef struct {
    const char *name; /* such as "R1C2", or the legend of a built-in key */
    uint8_t row;      /* from 1 */
    uint8_t column;
    uint8_t code; /* as it leaves the factory */
} OrbKey;

typedef struct {
    uint8_t code;
    uint32_t baud;
} OrbBaudCode;

/* What text does at the end of a row while wrap is off. */
typedef enum {
    ORB_WRAP_OFF_LOSES,
    ORB_WRAP_OFF_INTERLEAVES, /* rows fill 1, 3, 2, 4, whether or not the glass has the last two */
} OrbWrapOffRule;

/* Subjects of a manual that are not one command. */
typedef enum {
    ORB_TOPIC_TEXT,
    ORB_TOPIC_CHARACTER_SET,
    ORB_TOPIC_CONTROL_CHARACTERS,
    ORB_TOPIC_COMMANDS, /* the prefix, or the list of commands */
    ORB_TOPIC_SERIAL,
    ORB_TOPIC_I2C,
    ORB_TOPIC_GLYPHS,
    ORB_TOPIC_OUTPUTS,
    ORB_TOPIC_KEYPAD,
    ORB_TOPIC_ONE_WIRE_SEARCH,
    ORB_TOPIC_MEMORY_WEAR,
    ORB_TOPIC_BUFFER,
    ORB_TOPIC_OVERRIDE,
    ORB_TOPIC_COUNT,
} OrbTopic;

typedef struct {
    const char *name;
    const char *revision;        /* of the manual */
    const uint8_t *module_types; /* the first is the usual one */
    size_t module_type_count;
    uint8_t columns;
    uint8_t rows;
    unsigned interfaces;
    uint32_t default_baud;
    uint8_t default_address7;
    const uint32_t *bauds; /* every rate that a code or a jumper selects */
    size_t baud_count;
    uint8_t output_count;
    uint8_t led_count;
    const OrbKey *keys;
    size_t key_count;
    const OrbCommand *commands;
    size_t command_count;
    const OrbCommand *by_opcode[UINT8_MAX + 1];
    const char *sections[ORB_TOPIC_COUNT]; /* NULL where the manual has none */

    /* A number below is 0 where the model lacks the thing or its manual gives no figure. */
    bool is_vfd;
    const OrbBaudCode *baud_codes;
    size_t baud_code_count;
    uint32_t crystal_hz;
    bool replies_need_ttl; /* at RS-232 levels it only receives */
    uint16_t startup_screen_gap_us;
    uint8_t buffer_size; /* for received bytes */
    uint8_t i2c_reply_buffer_size;
    uint16_t i2c_byte_gap_us;
    uint16_t i2c_transfer_gap_us;
    uint16_t i2c_read_gap_us;
    uint8_t keypad_rows;
    uint8_t keypad_columns;
    uint8_t key_buffer_size;

    OrbWrapOffRule wrap_off;
    bool has_control_characters;
    bool cursor_overflow_wraps; /* a column past the end selects the start of the next row */
    bool cursor_ends_need_wrap; /* the step between the last cell and home needs wrap on */
    bool has_manual_override;
    uint8_t medium_digit_width;

    bool default_wrap;
    bool default_scroll;
    uint8_t default_brightness;
    uint8_t default_contrast;
    uint8_t default_debounce;
    const char *startup_screen[ORB_MAX_ROWS]; /* NULL for a blank row */
} OrbModel;

/* The built-in models, ending in NULL. Safe from any thread. */
const OrbModel *const *orb_models(void);

/* In any letter case. The error suggests the nearest name. */
const OrbModel *orb_model_find(const char *name, GError **error);

/* These give NULL if there is none; the last two give the first of several. */
const OrbModel *orb_model_find_by_type(uint8_t module_type);
const OrbCommand *orb_model_command(const OrbModel *model, uint8_t opcode);
const OrbCommand *orb_model_action(const OrbModel *model, OrbAction action);

/* The rate that a baud command with these argument bytes selects, or 0 if they are not valid. */
uint32_t orb_model_baud(const OrbModel *model, const OrbCommand *command, const uint8_t *arguments);

/* The key at that matrix position, counted from 1, or NULL. */
const OrbKey *orb_model_key(const OrbModel *model, unsigned row, unsigned column);

/* The place of `key` in the matrix, row after row and from 0. */
size_t orb_model_key_position(const OrbModel *model, const OrbKey *key);

/* The words that model.json uses. */
const char *orb_action_name(OrbAction action);
const char *orb_persistence_name(OrbPersistence persistence);
