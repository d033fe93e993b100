/* The report flags that `run` and `report` share. */
#pragma once

#include "harness/cli/cli.h"
#include "reports/run/writers.h"

/* Start from zero: `g_auto(OrbReportOptions) reports = {0};` */
typedef struct {
    char *paths[ORB_REPORT_FORMAT_COUNT];
    gboolean verbose;
} OrbReportOptions;

/*
 * `entries`, which may be NULL, followed by --json, --junit, --html, --csv and --verbose, for
 * orb_cli_parse. The caller frees the array with g_free.
 */
GOptionEntry *orb_report_options_entries(OrbReportOptions *options, const GOptionEntry *entries);

/* Call before the work: fails if a path cannot be written, or if two reports share one. */
bool orb_report_options_check(const OrbReportOptions *options, GError **error);

/* Fails if a report other than the JSON one would replace the result file `input`. */
bool orb_report_options_spare(const OrbReportOptions *options, const char *input, GError **error);

/* Whether a report file goes to standard output, so that nothing else may. */
bool orb_report_options_use_stdout(const OrbReportOptions *options);

/*
 * Writes every file asked for, and the terminal report, which moves to standard error if a file
 * goes to "-". All are tried; each failure is printed. Returns ORB_EXIT_OK or ORB_EXIT_USAGE.
 */
OrbExitStatus orb_report_options_write(const OrbReportOptions *options, const json_t *result);

/* What the units of a result make the exit status. */
OrbExitStatus orb_report_exit_status(const json_t *result);

void orb_report_options_clear(OrbReportOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbReportOptions, orb_report_options_clear)
