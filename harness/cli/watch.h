/* What the two ways of watching share. */
#pragma once

#include "harness/cli/capture_options.h"
#include "harness/cli/decoding.h"

#include <stdatomic.h>

/* As typed. */
typedef struct {
    char *driver, *channels, *sample_rate, *samples;
    char **settings;
    char *pty, *target;
    char *save, *time;
} OrbWatchFlags;

typedef struct {
    const OrbWatchFlags *flags;
    const OrbDecodeFlags *decode_flags;
    const OrbTrafficOptions *traffic_options;
    double time_limit_s; /* 0 for none */
    OrbDecoding *decoding;
    const atomic_bool *stop_requested;
    /* For orb_watch_should_stop. */
    int64_t deadline_us; /* 0 for none */
    int64_t next_flush_us;
    uint64_t event_count;
    GError *output_error;
} OrbWatch;

/* For a source to ask often. It also prints what has been gathered once the bus goes quiet. */
bool orb_watch_should_stop(void *watch);

/* Runs --pty and --target. */
bool orb_watch_between(OrbWatch *watch, GError **error);
