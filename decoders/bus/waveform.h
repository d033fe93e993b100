/* Takes the edges of a waveform: holds them until the bus is known, then replays and decodes. */
#pragma once

#include "decoders/bus/outlet.h"

typedef struct OrbWaveform OrbWaveform;

/* `options` and `outlet` must outlive it. */
OrbWaveform *orb_waveform_new(const OrbTrafficOptions *options, bool live, OrbOutlet *outlet);
void orb_waveform_free(OrbWaveform *waveform);

OrbEdgeSink orb_waveform_sink(OrbWaveform *waveform);

void orb_waveform_follow_baud(OrbWaveform *waveform, double baud);
