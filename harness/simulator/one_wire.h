/* The 1-Wire bridge and the devices on its bus. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    ORB_ONE_WIRE_MAX_DEVICES = 32,
    ORB_ONE_WIRE_ROM_BYTES = 8,
    ORB_ONE_WIRE_MAX_SCRATCHPAD = 32,
    ORB_ONE_WIRE_SEARCH_PACKET_BYTES = 14,
    ORB_ONE_WIRE_LENGTH_OFFSET = 2,
    ORB_ONE_WIRE_MORE_FLAG = 0x80,
};

typedef struct {
    uint8_t rom[ORB_ONE_WIRE_ROM_BYTES];
    uint8_t scratchpad[ORB_ONE_WIRE_MAX_SCRATCHPAD];
    size_t scratchpad_length;
} OrbOneWireDevice;

/* What the selected devices are waiting for. */
typedef enum {
    ORB_ONE_WIRE_AWAITS_RESET,
    ORB_ONE_WIRE_AWAITS_ROM_COMMAND,
    ORB_ONE_WIRE_AWAITS_ADDRESS,
    ORB_ONE_WIRE_AWAITS_FUNCTION,
    ORB_ONE_WIRE_SENDS_ROM,
    ORB_ONE_WIRE_SENDS_SCRATCHPAD,
} OrbOneWirePhase;

/* All zero is an empty bus. */
typedef struct {
    OrbOneWireDevice devices[ORB_ONE_WIRE_MAX_DEVICES];
    size_t device_count;
    OrbOneWirePhase phase;
    uint32_t selected; /* a bit a device */
    size_t progress;   /* address bytes matched, or bits sent */
} OrbOneWireBus;

/* The Dallas CRC8. It is 0 over bytes that end in their own CRC. */
uint8_t orb_one_wire_crc8(const uint8_t *bytes, size_t length);

/* Performs a 1-Wire command, given its whole arguments, and appends the packets that answer it. */
void orb_one_wire_perform(OrbOneWireBus *bus, const uint8_t *arguments, GByteArray *reply);
