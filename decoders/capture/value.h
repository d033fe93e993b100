/* A byte as a file spells it. "7" is 0x07 or 0x37, and only the rest of the file can tell. */
#pragma once

#include "decoders/capture/format.h"

#define ORB_RADIX_BIT(radix) (1U << (radix))

enum {
    ORB_RADIX_COUNT = ORB_RADIX_ASCII + 1,
    ORB_RADIX_ANY = ORB_RADIX_BIT(ORB_RADIX_COUNT) - ORB_RADIX_BIT(ORB_RADIX_HEX),
};

typedef struct {
    uint8_t radixes; /* a bit for each radix that has this spelling; 0 if it is no byte */
    uint8_t in[ORB_RADIX_COUNT];
    bool names_radix; /* as 0x41 does, so that --radix does not apply */
} OrbValue;

/* The same byte in every radix. */
static inline OrbValue orb_value_exact(uint8_t byte)
{
    return (OrbValue){.radixes = ORB_RADIX_ANY, .in = {byte, byte, byte, byte, byte}};
}

static inline void orb_value_add(OrbValue *value, OrbRadix radix, uint8_t byte)
{
    value->radixes |= (uint8_t)ORB_RADIX_BIT(radix);
    value->in[radix] = byte;
}

/* Adds the reading of all of `text` as a decimal byte, which may be signed. */
void orb_value_add_decimal(OrbValue *value, const char *text, size_t length);

/* The first radix of a set that is not empty. */
OrbRadix orb_radix_first(unsigned radixes);

/* As --radix takes it. */
const char *orb_radix_name(OrbRadix radix);
