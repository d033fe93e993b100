/* The edges that wait, in bounded memory, until it is known what they are. */
#pragma once

#include "decoders/bus/trace.h"

enum {
    ORB_BACKLOG_CAPACITY = 256 * 1024 /* edges */
};

typedef struct OrbBacklog OrbBacklog;

OrbBacklog *orb_backlog_new(size_t channel_count);
void orb_backlog_free(OrbBacklog *backlog);

/* Returns false once it is full; it must then be trimmed before the next edge. */
bool orb_backlog_add(OrbBacklog *backlog, const OrbEdge *edge);

/* All of them, in time order. */
const OrbEdge *orb_backlog_edges(const OrbBacklog *backlog, size_t *count);

/* The same by channel, valid until the next change. */
const OrbTrace *orb_backlog_traces(OrbBacklog *backlog, int64_t end, bool ended);

/* Whether the channel has so many edges that a trim would drop some. */
bool orb_backlog_is_busy(const OrbBacklog *backlog, uint32_t channel);

/*
 * Call after orb_backlog_traces. Keeps only the latest edges of busy channels, so that a clock
 * cannot push out a quiet line. One that stays busy is ignored until it pauses.
 */
void orb_backlog_trim(OrbBacklog *backlog);

/* How many of the channel's edges were dropped. */
uint64_t orb_backlog_dropped(const OrbBacklog *backlog, uint32_t channel);

/* Whether the channel has been a steady clock through several trims. */
bool orb_backlog_is_clock(const OrbBacklog *backlog, uint32_t channel);
