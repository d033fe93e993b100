/* Small look-ups and labels that several diagnoses share. */
#pragma once

#include "decoders/display/display.h"

/* The command of the first model that has this opcode, or NULL. `model` may be NULL. */
const OrbCommand *orb_opcode_anywhere(uint8_t opcode, const OrbModel **model);

/* Backspace, line feed, form feed or carriage return. */
bool orb_byte_is_text_control(uint8_t byte);

/* "FE 47 (Set Cursor Position)", in a value that needs no freeing. */
typedef struct {
    char text[64];
} OrbCommandLabel;

OrbCommandLabel orb_command_label(const OrbCommand *command);

/*
 * Whether `bytes`, which start at an opcode, hold a whole command of `model` with valid arguments.
 * Returns the command or NULL.
 */
const OrbCommand *orb_opcode_starts_command(const OrbModel *model, const uint8_t *bytes,
                                            size_t length);

/* The same, and only if an argument is a byte that text would hardly hold. */
const OrbCommand *orb_opcode_starts_binary_command(const OrbModel *model, const uint8_t *bytes,
                                                   size_t length);

enum {
    ORB_KEY_MORE_BIT = 0x80, /* in a polled code: further keys wait */
};

/* The key that now sends `code`, or NULL. */
const OrbKey *orb_key_for_code(const OrbDisplay *display, uint8_t code, bool *released);

/* "3 ms", "1.5 s" or "2.8 hours". */
typedef struct {
    char text[32];
} OrbDurationLabel;

OrbDurationLabel orb_duration_label(double seconds);
