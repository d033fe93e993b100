/* Runs a waveform reader on a second thread, while the caller's thread feeds the sink. */
#pragma once

#include "decoders/capture/format.h"

/* Has the effect of `format->read`. */
bool orb_relay_read(const OrbFormat *format, OrbInput *input, const OrbReadOptions *options,
                    const OrbCaptureSink *sink, GError **error);
