/* One line of bytes as people write them: FE 58, 0xFE,'X', \xFE\x58, $FE, 0FEh, 254 88, "text". */
#pragma once

#include "decoders/capture/value.h"

typedef struct {
    OrbValue value;
    uint8_t from; /* an OrbDirection */
} OrbListByte;

/* Start from zero, with `bytes` and the settings filled in. */
typedef struct {
    /* Settings. */
    GArray *bytes;  /* OrbListByte: those of the last line */
    bool is_source; /* C: only initializers count, and numbers follow its rules */
    bool is_binary; /* eight digits are a byte */

    /* Carried from line to line. */
    OrbDirection from;
    bool in_comment;
    bool is_mid_line;
    bool in_string_initializer;
    unsigned depth;      /* of an initializer's braces */
    char last_character; /* outside any initializer */
    size_t marked;       /* numbers so far with a sign of their base, as 0x */
    size_t labels;       /* as "Sent:" or "write(" */
    size_t initializers;
} OrbListScanner;

/*
 * Replaces `bytes` with those of the line. Returns NULL, or else where the line stops making
 * sense. `continues` is as in OrbLine.
 */
const char *orb_list_scan_line(OrbListScanner *scanner, const char *text, bool continues);
