/* What the subcommands share. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum {
    ORB_EXIT_OK = 0,
    ORB_EXIT_FAILED = 1,
    ORB_EXIT_USAGE = 2,
    ORB_EXIT_BENCH = 3,
} OrbExitStatus;

/* Each subcommand's file defines one, and main.c lists them. */
typedef struct {
    const char *name;
    const char *operands; /* for the usage line, such as "FILE" */
    const char *summary;
    const char *examples; /* indented lines for the end of --help */
    /* argv[0] is the subcommand's name. */
    OrbExitStatus (*main)(int argc, char **argv);
} OrbSubcommand;

/*
 * Takes the options out of `argv`, leaving the name and the operands, and serves --help. Use
 * G_OPTION_ARG_FILENAME for every string: it passes bytes through in any locale.
 */
bool orb_cli_parse(const OrbSubcommand *subcommand, const GOptionEntry *entries, int *argc,
                   char ***argv, GError **error);

/* Prints `error` on standard error, made safe for a terminal, and returns its exit status. */
OrbExitStatus orb_cli_report(const GError *error);

/* Prints a complaint about the command line and returns ORB_EXIT_USAGE. */
OrbExitStatus orb_cli_usage_error(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Reads --address (8-bit) or --address7, either of which may be NULL. Gives -1 for neither. */
bool orb_cli_address(const char *address8_text, const char *address7_text, int *address7,
                     GError **error);
