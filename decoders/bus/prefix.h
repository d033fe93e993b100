/* All that detection knows of the display protocol: a host's commands show which line is its own.
 */
#pragma once

#include "decoders/protocol/model.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    ORB_LOWEST_LIKELY_OPCODE = 0x20,
    ORB_HIGH_BYTES_PER_CHANCE_COMMAND = 50,
};

static inline bool orb_is_likely_opcode(uint8_t value)
{
    return value >= ORB_LOWEST_LIKELY_OPCODE && value < ORB_PREFIX;
}

/* Binary data holds a prefix now and then; text, with no byte of 80 or above, does not. */
static inline uint64_t orb_commands_beyond_chance(uint64_t commands, uint64_t high_bytes)
{
    const uint64_t by_chance = high_bytes / ORB_HIGH_BYTES_PER_CHANCE_COMMAND;
    return commands > by_chance ? commands - by_chance : 0;
}
