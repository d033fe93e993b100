/* The inner loop of edge finding, once for each instruction set. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    ORB_MASK_PERIOD = 32 /* bytes */
};

typedef struct {
    const char *name;
    /*
     * Lists each i below `length` for which `now[i]` and `before[i]` differ in a bit of
     * `mask[i % ORB_MASK_PERIOD]`, in order, and returns how many there are.
     */
    size_t (*find)(const uint8_t *now, const uint8_t *before, size_t length, const uint8_t *mask,
                   uint32_t *offsets);
} OrbChangeFinder;

/* The finders that this processor can run, fastest first; NULL after the portable one. */
const OrbChangeFinder *orb_change_finder(size_t rank);
