/* Runs the pipeline, and keeps what came out as text that a test can compare. */
#pragma once

#include "tests/support/probe.h"

#include <criterion/criterion.h>

typedef struct {
    OrbTraffic *traffic;
    OrbTrafficInfo first_info, info;
    /*
     * Words for a UART: "FE", "FE!f" or "FE!p" with an error, "break", "noise" and "gap". For I2C:
     * "W28" or "R28", bytes, "-" after what was not acknowledged, "?" if that was not seen, "P".
     */
    GString *lines[2]; /* by OrbDirection */
    GString *all;      /* in order; the display's UART words have "<" before them */
    GString *notes;    /* one a line */
    GByteArray *bytes[2];
    GArray *times; /* double, for each event */
    unsigned mismatches;
    OrbTrafficNote mismatch; /* the last, without its message */
    size_t edge_count;
    GError *error;
} Heard;

/* Like a display, it follows FE 39 with the codes 67 (9600), 33 (19200) and 08 (115200). */
Heard *heard_new(const OrbTrafficOptions *options);
void heard_free(Heard *heard);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Heard, heard_free)

/* `options` may be NULL. `chunk_size` is in edges; 0 gives them all at once. */
Heard *hear_in_chunks(const Probe *probe, const OrbTrafficOptions *options, size_t chunk_size);
Heard *hear(const Probe *probe, const OrbTrafficOptions *options);

#define assert_heard(text, expected)                                                               \
    cr_assert_str_eq((text)->str, expected, "heard \"%s\"", (text)->str)
#define assert_noted(heard, part)                                                                  \
    cr_assert(strstr((heard)->notes->str, part), "notes: %s", (heard)->notes->str)
