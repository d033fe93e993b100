/* Live progress of a batch on standard error, and messages that come in between. */
#pragma once

#include "harness/cli/run_units.h"
#include "harness/runner/batch.h"

/* Returns when the batch has finished. Draws only if `live`, and only on a terminal. */
void orb_run_progress_follow(OrbBatch *batch, const OrbUnitList *list, bool live);

/* For OrbRunOptions.announce. */
void orb_run_progress_announce(const char *unit, const char *message);
