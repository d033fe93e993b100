/* Reads a capture as a program would, checks the sink's contract, and keeps all that came. */
#pragma once

#include "decoders/capture/format.h"

#define SHARED_CAPTURES ORB_SOURCE_DIR "/../shared/captures/"

typedef struct {
    const char *format; /* NULL if the input was refused */
    GPtrArray *names;
    GHashTable *channels; /* every name and alias, to its channel */
    double ticks_per_second;
    double origin_s;
    GArray *edges;
    int64_t now;
    bool ended;
    GByteArray *bytes; /* of formats that are not waveforms */
    GString *notes;
    GString *text;     /* what the last call that returns text gave */
    char *error;       /* "" if there was none */
    size_t fail_after; /* if above 0, the sink fails once it has more edges than this */
} Waveform;

Waveform *waveform_new(void);
void waveform_free(Waveform *waveform);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Waveform, waveform_free)

OrbCaptureSink waveform_sink(Waveform *waveform);

/* `options` may be NULL in each of these. */
void waveform_read_input(Waveform *waveform, OrbInput *input, const OrbReadOptions *options);
Waveform *waveform_read_file(const char *path, const OrbReadOptions *options);

/* These also assert that other ways to cut the input into reads give the same. It is named "in". */
Waveform *waveform_read(const void *data, size_t length, const OrbReadOptions *options);
Waveform *waveform_read_text(const char *text);

/* The names, with bars between them. */
const char *waveform_names(Waveform *waveform);

/* A channel's changes, as "1@0 0@500 x@900", in nanoseconds or, with no rate, in ticks. */
const char *waveform_changes(Waveform *waveform, const char *name);

void waveform_assert_same(const Waveform *first, const Waveform *second);
void waveform_assert_has(const char *text, const char *part);

/* Skips the test if the shared captures are absent. */
void waveform_need_captures(void);
