/* The declarations of a VCD file. */
#pragma once

#include "decoders/capture/waveform/vcd_tokens.h"

enum {
    ORB_VCD_VARIABLE_LIMIT = 100000,
    ORB_VCD_NAMES_LIMIT_MIB = 16,
};

/* What an identifier stands for. Several variables may share one. */
typedef struct {
    uint32_t width;
    bool is_kept;
    uint32_t first_channel; /* of the least significant bit, if it is kept */
} OrbVcdSignal;

typedef struct {
    OrbVcdSignal *signal;
    const char *name;    /* with its scopes, and without its range */
    size_t scope_length; /* of the name, with the last dot */
    int64_t low_index;   /* what the least significant bit is called */
    int index_step;      /* 1, or -1 for a range such as [0:7] */
    bool is_wire;        /* it is not a count, a constant, a real or a string */
} OrbVcdVariable;

typedef struct {
    double ticks_per_second; /* 0 if there is no $timescale */
    GArray *variables;
    GHashTable *signals; /* identifier to OrbVcdSignal */
    GStringChunk *names;
} OrbVcdHeader;

/* Reads up to and with $enddefinitions. Clear `header` even after a failure. */
bool orb_vcd_header_read(OrbVcdTokens *tokens, OrbVcdHeader *header, GError **error);
void orb_vcd_header_clear(OrbVcdHeader *header);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbVcdHeader, orb_vcd_header_clear)
