/* The reports of a run. Each is made from a result document (docs/result-format.md) alone. */
#pragma once

#include <glib.h>
#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

typedef enum {
    ORB_REPORT_TEXT,
    ORB_REPORT_TEXT_VERBOSE,
    ORB_REPORT_JSON,
    ORB_REPORT_JUNIT,
    ORB_REPORT_HTML,
    ORB_REPORT_CSV,
    ORB_REPORT_FORMAT_COUNT,
} OrbReportFormat;

/* A `path` of "-" is standard output. A file is replaced whole or not at all. */
bool orb_report_write(const json_t *result, OrbReportFormat format, const char *path,
                      GError **error);

/* The terminal report, on a stream that is already open. */
void orb_report_print(const json_t *result, bool verbose, FILE *stream);
