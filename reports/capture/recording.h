/* Turns the records of a capture into a vector file, as docs/vector-format.md describes it. */
#pragma once

#include "decoders/analysis/record.h"

#include <jansson.h>

enum {
    /* Over a minute of unbroken traffic at the usual rate. */
    ORB_RECORDING_MAX_BYTES = 131072,
};

typedef struct OrbRecording OrbRecording;

typedef struct {
    const char *source; /* the capture's name; the strings outlive the recording */
    const char *id;
    /* Expect the screen that the bytes should give even if there are replies to expect. */
    bool expects_screen;
} OrbRecordingOptions;

OrbRecording *orb_recording_new(const OrbRecordingOptions *options);
void orb_recording_free(OrbRecording *recording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbRecording, orb_recording_free)

OrbRecordSink orb_recording_sink(OrbRecording *recording);

/* A new document, once the records are over. It fails if the host sent nothing. */
json_t *orb_recording_finish(OrbRecording *recording, GError **error);
