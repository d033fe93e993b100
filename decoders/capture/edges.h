/* What a waveform reader gives: changes of level, with integer times. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum {
    ORB_LEVEL_LOW,
    ORB_LEVEL_HIGH,
    ORB_LEVEL_UNKNOWN, /* no data; leaving this level is not an edge */
} OrbLevel;

/* Every channel starts unknown. Changes that share a time happen together. */
typedef struct {
    int64_t time; /* in ticks; never decreases */
    uint32_t channel;
    uint8_t level; /* an OrbLevel */
} OrbEdge;

typedef struct {
    const char *const *channel_names;
    size_t channel_count;
    double ticks_per_second; /* 0 if the file does not say */
    double origin_s;         /* the time of tick 0 */
} OrbSignalInfo;

/* A call that returns false has set `error`, and the reader stops. */
typedef struct {
    void *context;
    bool (*begin)(void *context, const OrbSignalInfo *info, GError **error);
    /* `count` may be 0. No later edge is earlier than `now`. */
    bool (*edges)(void *context, const OrbEdge *edges, size_t count, int64_t now, GError **error);
    /* Also called before a reader reports damage, so that what was read is decoded. */
    bool (*end)(void *context, int64_t time, GError **error);
} OrbEdgeSink;
