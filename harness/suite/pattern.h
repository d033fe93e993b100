/* The byte notation of vector files: FE 47 'text' 20*16 {serial} ?? !00 41*4..7 */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    ORB_PATTERN_MAX_REPEAT = 4096,
    ORB_PATTERN_MAX_BYTES = 65536,
    ORB_SERIAL_LENGTH = 2,
};

typedef enum {
    ORB_SLOT_BYTE,
    ORB_SLOT_ANY,
    ORB_SLOT_ANY_BUT,
    ORB_SLOT_SERIAL, /* `value` is an index into the serial number */
} OrbSlotKind;

typedef struct {
    uint8_t kind; /* an OrbSlotKind */
    uint8_t value;
    bool optional;
} OrbSlot;

typedef struct {
    OrbSlot *slots;
    size_t length;
} OrbPattern;

/* The error says what is wrong and at which character, but not in which file. */
bool orb_pattern_parse(const char *text, OrbPattern *pattern, GError **error);

void orb_pattern_clear(OrbPattern *pattern);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbPattern, orb_pattern_clear)

bool orb_pattern_has(const OrbPattern *pattern, OrbSlotKind kind);

/* Whether it stands for exactly one run of bytes, and so can be sent. */
bool orb_pattern_is_literal(const OrbPattern *pattern);

/* The byte that a slot names. */
uint8_t orb_slot_value(OrbSlot slot, const uint8_t serial[ORB_SERIAL_LENGTH]);

/* The bytes of a literal pattern. The caller frees them. */
GByteArray *orb_pattern_expand(const OrbPattern *pattern, const uint8_t serial[ORB_SERIAL_LENGTH]);
