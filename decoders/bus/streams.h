/* Takes the streams of an export or a log: holds their events until one is chosen, then replays. */
#pragma once

#include "decoders/bus/outlet.h"

typedef struct OrbStreams OrbStreams;

/* `options` and `outlet` must outlive it. */
OrbStreams *orb_streams_new(const OrbTrafficOptions *options, OrbOutlet *outlet);
void orb_streams_free(OrbStreams *streams);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbStreams, orb_streams_free)

OrbStreamSink orb_streams_sink(OrbStreams *streams);

bool orb_streams_end(OrbStreams *streams, GError **error);
