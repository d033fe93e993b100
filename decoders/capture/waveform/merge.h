/* Puts channels that are stored one after another into time order. */
#pragma once

#include "decoders/capture/waveform/writer.h"

typedef struct {
    void *context;
    /* Gives the next edge; false at the end, or with `error` set after damage. */
    bool (*next)(void *context, OrbEdge *edge, GError **error);
} OrbEdgeSource;

/*
 * Writes the edges of all sources. A damaged source's channel turns unknown while the others go
 * on, and the first damage is then the error.
 */
bool orb_edges_merge(const OrbEdgeSource *sources, size_t count, OrbEdgeWriter *writer,
                     GError **error);
