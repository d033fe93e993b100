/* Finds the two levels of a digital signal in a histogram of its voltages. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    ORB_HISTOGRAM_BINS = 1024
};

typedef struct {
    double minimum;
    double maximum;
    uint64_t counts[ORB_HISTOGRAM_BINS]; /* evenly from the minimum to the maximum */
} OrbHistogram;

typedef struct {
    double low;
    double high;
} OrbLevels;

/* False for a line that holds only noise; both levels are then the one that it rests at. */
bool orb_levels_find(const OrbHistogram *histogram, OrbLevels *levels);
