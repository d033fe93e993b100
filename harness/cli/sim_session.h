/* Serves one simulator until it is stopped, and tells the user what goes on. */
#pragma once

#include "harness/simulator/simulator.h"

/* As typed. Exactly one of `pty`, `listen` and `stdio` is set. */
typedef struct {
    char *pty;
    char *listen;
    gboolean stdio;
    char *control;
    char *state;
    char *dump;
    gboolean pace;
    gboolean any_baud;
    gboolean no_view;
    gboolean quiet;
} OrbSimFlags;

/* `model` is the unaltered one. Ends at SIGINT, SIGTERM or SIGHUP, or with standard input. */
bool orb_sim_session_run(OrbSimulator *simulator, const OrbModel *model, const OrbSimFlags *flags,
                         GError **error);
