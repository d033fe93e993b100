/* The bit times that the pulse widths of a line suggest. */
#pragma once

#include "decoders/bus/trace.h"

enum {
    ORB_MEASURED_EDGES = 256,
    ORB_MAX_CANDIDATES = 24,
};

typedef struct {
    double bit;
    bool has_single_bits; /* if not, the true bit time is more likely a multiple of this */
} OrbBitCandidate;

typedef struct {
    OrbBitCandidate items[ORB_MAX_CANDIDATES];
    size_t count;
} OrbBitCandidates;

/* Looks at the first ORB_MEASURED_EDGES. */
OrbBitCandidates orb_uart_candidates(const OrbTrace *trace);
