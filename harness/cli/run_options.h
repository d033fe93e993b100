/* The command line of `run`, checked and turned into what the runner takes. */
#pragma once

#include "harness/cli/report_options.h"
#include "harness/runner/options.h"

/* As typed. Start from orb_run_flags_default. */
typedef struct {
    char *model;
    char **targets;
    char **labels;
    gboolean scan;
    char **only;
    char **skip;
    char **vectors;
    char **allow;
    char *serial_number;
    int baud;
    char *address8;
    char *address7;
    gboolean find_baud;
    gboolean assume_model;
    gboolean write_only;
    gboolean wire_only;
    gboolean operator_present;
    char *fixture;
    int fixture_timeout_ms;
    int timeout_ms;
    int max_latency_ms;
    double max_wait_s;
    int repeat;
    gboolean fail_fast;
    gboolean dry_run;
    char *baseline;
    char *station;
    char **faults;
    char **readings;
    int random;
    gint64 seed;
    char *random_commands;
    char *save;
    OrbReportOptions reports;

    char **random_opcodes; /* owned here for OrbRunOptions */
    char *journal_folder;
} OrbRunFlags;

OrbRunFlags orb_run_flags_default(void);

void orb_run_flags_clear(OrbRunFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbRunFlags, orb_run_flags_clear)

bool orb_run_flags_parse(OrbRunFlags *flags, const OrbSubcommand *subcommand, int argc, char **argv,
                         GError **error);

/* `options` points into `flags` afterwards. */
bool orb_run_flags_apply(OrbRunFlags *flags, OrbRunOptions *options, GError **error);
