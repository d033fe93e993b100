/* Reads a session file through libsigrok: the way for analog data, and a check on the fast one. */
#pragma once

#include "decoders/capture/format.h"

/* Stops at `sample_limit`. Takes `damage`, which may be NULL, and reports it after the samples. */
bool orb_sigrok_session_read(OrbInput *input, uint64_t sample_limit, GError *damage,
                             const OrbReadOptions *options, const OrbCaptureSink *sink,
                             GError **error);
