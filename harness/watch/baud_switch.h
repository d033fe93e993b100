/* A pseudo-terminal does not say which bytes a host wrote before it changed its rate. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    ORB_BAUD_COMMAND_MAX = 4 /* bytes */
};

/*
 * How many of `bytes` belong before a change to `baud`: up to the end of the first command that
 * selects that rate on any model, or else none.
 */
size_t orb_baud_switch_place(const uint8_t *bytes, size_t length, uint32_t baud);
