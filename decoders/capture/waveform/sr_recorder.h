/* Saves logic samples as a session file, through libsigrok. */
#pragma once

#include "decoders/capture/waveform/sigrok.h"

typedef struct OrbRecorder OrbRecorder;

/* Fails at once if `path` cannot be written. An earlier file stays until the recording is whole. */
OrbRecorder *orb_recorder_new(const char *path, const OrbSigrok *sigrok,
                              const struct sr_dev_inst *device, GError **error);
void orb_recorder_free(OrbRecorder *recorder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbRecorder, orb_recorder_free)

bool orb_recorder_add(OrbRecorder *recorder, const struct sr_datafeed_logic *logic, GError **error);

/* Writes no file if there were no samples. */
bool orb_recorder_commit(OrbRecorder *recorder, GError **error);
