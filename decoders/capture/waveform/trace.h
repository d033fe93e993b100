/*
 * An analog channel. Its threshold depends on all of it, so it is spooled first and turned into
 * edges afterwards.
 */
#pragma once

#include "decoders/capture/format.h"
#include "decoders/capture/spool.h"
#include "decoders/capture/waveform/merge.h"

enum {
    ORB_TRACE_LIMIT = 64 /* analog channels in a capture */
};

typedef struct OrbTrace OrbTrace;

/* Adds a channel of this name to `writer`, which must outlive the result. */
OrbTrace *orb_trace_new(OrbEdgeWriter *writer, const char *name);

/* Takes `void *`, to serve as the free function of an array. */
void orb_trace_free(void *trace);

/* A value that is not a number, or is a scope's mark for overrange, leaves the level as it is. */
bool orb_trace_add(OrbTrace *trace, const float *volts, size_t count, GError **error);

int64_t orb_trace_count(const OrbTrace *trace);

/*
 * Chooses the threshold, says so in a note, and returns the edges. `ticks` holds an int64_t for
 * each sample; if it is NULL, a tick is a sample.
 */
OrbEdgeSource orb_trace_slice(OrbTrace *trace, const OrbSpool *ticks, const OrbReadOptions *options,
                              const OrbNoteSink *notes);
