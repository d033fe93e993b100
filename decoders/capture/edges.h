/* What a waveform reader gives: changes of level, with integer times. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    ORB_CHANNEL_LIMIT = 1024,      /* no reader gives more channels */
    ORB_SALEAE_CHANNEL_LIMIT = 64, /* channel numbers looked for in the names of exported files */
};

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

/* Valid until the sink's `end` returns. Names come from the file: escape them for output. */
typedef struct {
    const char *const *channel_names;
    size_t channel_count;
    double ticks_per_second; /* 0 if the file does not say */
    double origin_s;         /* the time of tick 0 */
    /* NULL, or for each channel NULL or its other names in a list that ends in NULL. */
    const char *const *const *channel_aliases;
} OrbSignalInfo;

/*
 * Finds the channel that a user means: by name or alias, in any letter case, with or without its
 * outer scopes, or else by index. The error lists the channels.
 */
bool orb_signal_find(const OrbSignalInfo *info, const char *name, uint32_t *channel,
                     GError **error);

/* Whether `name` is `full_name`, or that without outer scopes, in any letter case. */
bool orb_signal_name_matches(const char *full_name, const char *name);

/* A call that returns false has set `error`, and the reader stops. */
typedef struct {
    void *context;
    bool (*begin)(void *context, const OrbSignalInfo *info, GError **error);
    /* `count` may be 0. No later edge is earlier than `now`. */
    bool (*edges)(void *context, const OrbEdge *edges, size_t count, int64_t now, GError **error);
    /* Also called before a reader reports damage, so that what was read is decoded. */
    bool (*end)(void *context, int64_t time, GError **error);
    /*
     * May be NULL. Readers ask now and then, and may leave out the later edges of a channel that
     * is not wanted, which saves time when it carries a fast clock. A refusal is final.
     */
    bool (*wants)(void *context, uint32_t channel);
} OrbEdgeSink;
