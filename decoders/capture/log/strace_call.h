/* The syntax of strace's lines. */
#pragma once

#include "decoders/capture/log/log_clock.h"

#include <glib.h>
#include <stdint.h>

/*
 * Steps over the process id, time and other columns that options put before a call, and sets the
 * clock. `*pid` is 0 if the line has none.
 */
void orb_strace_scan_prefix(const char **next, uint32_t *pid, OrbLogClock *clock);

/* "4", or with -y "4</dev/ttyUSB0>". `path` becomes empty if there is none. */
bool orb_strace_scan_descriptor(const char **next, uint32_t *fd, GString *path);

typedef enum {
    ORB_STRACE_NO_RESULT, /* the line is cut short */
    ORB_STRACE_FAILED,
    ORB_STRACE_UNKNOWN, /* the process ended, or strace let go of it, during the call */
    ORB_STRACE_RETURNED,
} OrbStraceOutcome;

/* Finds the result after the arguments. Leaves `*next` at a returned number or an error's name. */
OrbStraceOutcome orb_strace_scan_result(const char **next);

/* A buffer of a call. */
typedef struct {
    size_t shown;    /* bytes in the log */
    uint64_t length; /* UINT64_MAX if the string is cut and only the result tells */
} OrbStraceBuffer;

/*
 * Appends the strings of read, write or their vector forms to `bytes`, and an OrbStraceBuffer for
 * each to `buffers`. An address in place of a string gives none.
 */
bool orb_strace_scan_buffers(const char **next, GByteArray *bytes, GArray *buffers);
