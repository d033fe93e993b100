/* What the writers share that turn each record into lines at once. */
#pragma once

#include "reports/capture/writer.h"

typedef struct {
    OrbCaptureWriterOptions options;
    GString *out; /* the lines of the current record */
    GString *scratch;
    bool headed;      /* the column headings have been written */
    bool interrupted; /* the last thing written was not a row */
    bool in_findings;
} OrbLineWriter;

/* For an OrbCaptureWriter's `open` and `free`. */
void *orb_line_writer_open(const OrbCaptureWriterOptions *options);
void orb_line_writer_free(void *state);

/* Writes `out` to the stream, and empties it. */
void orb_line_writer_send(OrbLineWriter *writer);

/* What the record means, valid until `scratch` is next used. */
const char *orb_line_writer_explain(OrbLineWriter *writer, const OrbRecord *record);

/* As orb_record_kind_name, but "unfinished" for a command that the input ends in. */
const char *orb_line_type(const OrbRecord *record);

/* Appends seconds with that many decimals, from 1 to 9, without the cost of printf. */
void orb_line_append_seconds(GString *text, double seconds, unsigned decimals);
