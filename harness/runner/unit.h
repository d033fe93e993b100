/* Tests one unit from opening its target to closing it. */
#pragma once

#include "harness/runner/session.h"

/* Gives the unit's entry of the result document, whatever happens. */
json_t *orb_unit_run(const OrbRunOptions *options, OrbUnit *unit);

/* The selected vectors of `model`, in running order. The caller frees the array. */
GPtrArray *orb_unit_selection(const OrbRunOptions *options, const OrbModel *model);

/* Adds `result`, which it takes, to the unit's results and its progress. */
void orb_unit_record(OrbSession *session, json_t *result);
