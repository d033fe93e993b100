/* What every waveform reader writes to: names the channels, drops repeats and batches edges. */
#pragma once

#include "decoders/capture/edges.h"

enum {
    ORB_EDGE_BATCH = 2048
};

/* Public only so that orb_edge_writer_set can be inlined. */
typedef struct {
    OrbEdgeSink sink;
    GPtrArray *names;
    GPtrArray *aliases; /* a GPtrArray for each channel */
    const char *const *alias_lists[ORB_CHANNEL_LIMIT];
    OrbSignalInfo info;
    bool begun;
    GError *failure; /* the sink's; once set, edges are thrown away */
    int64_t now;
    size_t count;
    uint8_t levels[ORB_CHANNEL_LIMIT];
    OrbEdge batch[ORB_EDGE_BATCH];
} OrbEdgeWriter;

OrbEdgeWriter *orb_edge_writer_new(const OrbEdgeSink *sink);
void orb_edge_writer_free(OrbEdgeWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbEdgeWriter, orb_edge_writer_free)

/* Returns the channel's index. The caller keeps to ORB_CHANNEL_LIMIT. */
uint32_t orb_edge_writer_add_channel(OrbEdgeWriter *writer, const char *name);
void orb_edge_writer_add_alias(OrbEdgeWriter *writer, uint32_t channel, const char *alias);

/* Lets the user name a channel by the number that the analyzer gives it. */
void orb_edge_writer_add_number(OrbEdgeWriter *writer, uint32_t channel, unsigned number);

/* This and orb_edge_writer_flush return false once the sink has failed: stop reading, and end. */
bool orb_edge_writer_begin(OrbEdgeWriter *writer, double ticks_per_second, double origin_s);

/* Passes on what is batched, and promises that no later edge is earlier than `now`. */
bool orb_edge_writer_flush(OrbEdgeWriter *writer, int64_t now);

/* For a level that is known to differ from the channel's last. */
static inline void orb_edge_writer_change(OrbEdgeWriter *writer, int64_t time, uint32_t channel,
                                          uint8_t level)
{
    writer->levels[channel] = level;
    writer->batch[writer->count++] = (OrbEdge){time, channel, level};
    if (G_UNLIKELY(writer->count == ORB_EDGE_BATCH)) {
        orb_edge_writer_flush(writer, time);
    }
}

static inline void orb_edge_writer_set(OrbEdgeWriter *writer, int64_t time, uint32_t channel,
                                       uint8_t level)
{
    if (writer->levels[channel] != level) {
        orb_edge_writer_change(writer, time, channel, level);
    }
}

/*
 * Ends the signal if it was begun, and gives the reader's result. `damage` may be NULL; if not,
 * it is taken, and is the error unless the sink had failed before.
 */
bool orb_edge_writer_end(OrbEdgeWriter *writer, int64_t time, GError *damage, GError **error);
