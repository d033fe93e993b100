/* Finds the display among the devices of an I2C bus, by what they are sent. */
#pragma once

#include "decoders/analysis/record.h"

typedef struct {
    uint64_t bytes;
    uint64_t letters; /* also digits and spaces */
    uint64_t commands;
    uint64_t strays; /* FE with no opcode after it */
    bool addressed;
    uint8_t previous[2]; /* the last byte, and the one before */
    bool has_origin;
    uint8_t origin; /* the address whose display was told to move here */
} OrbAddressEvidence;

/* Plain data: start from zero. */
typedef struct {
    OrbAddressEvidence addresses[ORB_I2C_ADDRESS_COUNT];
    bool writing;
    uint8_t current;
} OrbLocator;

void orb_locator_take(OrbLocator *locator, const OrbWireEvent *event);

/*
 * The address at which the display started, with ORB_BASIS_MEASURED if it alone was sent commands,
 * ORB_BASIS_GUESS on less evidence, and ORB_BASIS_NONE if nothing looks like a display.
 */
OrbBasis orb_locator_best(const OrbLocator *locator, uint8_t *address7);
