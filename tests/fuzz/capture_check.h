/* What the fuzz targets of the capture readers check, besides that nothing crashes. */
#pragma once

#include "decoders/capture/format.h"

#include <math.h>

typedef struct {
    size_t channel_count;
    int64_t now;
    uint64_t digest;
    bool open;
} CaptureCheck;

static inline bool check_begin(void *context, const OrbSignalInfo *info,
                               GError **error G_GNUC_UNUSED)
{
    CaptureCheck *check = context;
    g_assert(!check->open && info->channel_count <= ORB_CHANNEL_LIMIT);
    g_assert(info->ticks_per_second >= 0 && isfinite(info->ticks_per_second) &&
             isfinite(info->origin_s));
    check->channel_count = info->channel_count;
    check->open = true;
    return true;
}

static inline bool check_edges(void *context, const OrbEdge *edges, size_t count, int64_t now,
                               GError **error G_GNUC_UNUSED)
{
    CaptureCheck *check = context;
    for (const OrbEdge *edge = edges; edge < edges + count; edge++) {
        g_assert(edge->time >= check->now && edge->channel < check->channel_count);
        g_assert(edge->level <= ORB_LEVEL_UNKNOWN);
        check->now = edge->time;
        check->digest = check->digest * 31 + (uint64_t)edge->time * 4099 +
                        (uint64_t)edge->channel * 3 + edge->level;
    }
    g_assert(check->open && now >= check->now);
    check->now = now;
    return true;
}

static inline bool check_end(void *context, int64_t time, GError **error G_GNUC_UNUSED)
{
    CaptureCheck *check = context;
    g_assert(check->open && time >= check->now);
    check->open = false;
    return true;
}

static inline bool check_stream(void *context G_GNUC_UNUSED, const OrbStreamInfo *info,
                                GError **error G_GNUC_UNUSED)
{
    return info->name != NULL;
}

static inline bool check_event(void *context, uint32_t stream G_GNUC_UNUSED,
                               const OrbWireEvent *event, GError **error G_GNUC_UNUSED)
{
    CaptureCheck *check = context;
    for (size_t i = 0; i < event->length; i++) {
        check->digest = check->digest * 31 + event->data[i];
    }
    return true;
}

static inline uint64_t check_once(const char *name, const void *data, size_t size,
                                  size_t chunk_size)
{
    CaptureCheck check = {0};
    const OrbCaptureSink sink = {
        .edges = {.context = &check, .begin = check_begin, .edges = check_edges, .end = check_end},
        .streams = {&check, check_stream, check_event},
    };
    const OrbReadOptions options = {.format = name};
    g_autoptr(OrbInput) input = orb_input_from_memory("fuzz", data, size, chunk_size);
    g_autoptr(GError) error = NULL;
    const OrbFormat *format = orb_format_choose(input, &options, NULL, &error);
    const bool read = format && orb_format_read(format, input, &options, &sink, &error);
    g_assert(read == (error == NULL) && !check.open);
    return check.digest + read;
}

/* The sink's contract holds, and the size of the reads changes nothing. `name` may be NULL. */
static inline void check_capture(const char *name, const void *data, size_t size)
{
    const uint64_t whole = check_once(name, data, size, 0);
    const uint64_t chunked = check_once(name, data, size, 1 + size % 23);
    g_assert(whole == chunked);
}
