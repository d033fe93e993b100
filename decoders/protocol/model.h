/* A display model, as vectors/MODEL/model.json describes it. Models live as long as the program. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    ORB_PREFIX = 0xFE,
    ORB_MAX_COLUMNS = 40,
    ORB_MAX_ROWS = 4,
    ORB_MAX_COMMAND_BYTES = 2 + ORB_MAX_COLUMNS * ORB_MAX_ROWS,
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
    ORB_REPLY_PACKETS,  /* 23 2A, a length byte whose top bit says that more follow, the payload */
} OrbReplyKind;

typedef struct {
    const char *name;
    uint8_t size; /* bytes; 0 for data whose length an earlier argument gives */
    bool is_data; /* a run of bytes, not a number; numbers are little-endian */
    uint16_t min;
    uint16_t max;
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
    OrbPersistence persistence;
    unsigned interfaces; /* OrbInterface bits */
} OrbCommand;

typedef struct {
    const char *name; /* such as "R1C2", or the legend of a built-in key */
    uint8_t row;      /* from 1 */
    uint8_t column;
    uint8_t code; /* as it leaves the factory */
} OrbKey;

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
