/* Takes the streams of an export or a log: holds their events until one is chosen, then replays. */
#pragma once

#include "decoders/bus/outlet.h"

typedef struct OrbStreams OrbStreams;

/* `options` and `outlet` must outlive it. If `live`, the first event settles the choice. */
OrbStreams *orb_streams_new(const OrbTrafficOptions *options, bool live, OrbOutlet *outlet);
void orb_streams_free(OrbStreams *streams);

OrbStreamSink orb_streams_sink(OrbStreams *streams);

/* As orb_traffic_follow_baud, for logs that state the host's rate. */
void orb_streams_follow_baud(OrbStreams *streams, double baud);

bool orb_streams_end(OrbStreams *streams, GError **error);
