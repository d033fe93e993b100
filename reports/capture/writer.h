/* The output formats of a decoded capture. */
#pragma once

#include "decoders/analysis/record.h"
#include "reports/style.h"

typedef struct {
    FILE *stream; /* the caller checks it for errors, flushes it and closes it */
    OrbStyle style;
    const char *source; /* the capture's name, as the user gave it; outlives the writer */
    OrbLayer layer;
    bool summary_only; /* no record of traffic will come */
} OrbCaptureWriterOptions;

typedef struct {
    const char *name; /* for --format */
    /* Returns the writer's state. Writes nothing yet: the capture may prove unreadable. */
    void *(*open)(const OrbCaptureWriterOptions *options);
    /* The first record is a detection and the last the summary, after which all is written. */
    void (*record)(void *writer, const OrbRecord *record);
    /* As in OrbTrafficSink, so it may run ahead of the records. NULL if it is not wanted. */
    void (*edge)(void *writer, uint32_t channel, double t, OrbLevel level);
    void (*free)(void *writer);
} OrbCaptureWriter;

/* The error lists the formats. */
const OrbCaptureWriter *orb_capture_writer_find(const char *name, GError **error);
