/* Runs one vector on one unit, from admission to putting the unit back. */
#pragma once

#include "harness/runner/session.h"

/*
 * Always gives a result. If the bench failed, or the unit cannot be brought back, it also stops the
 * session; `error` is set only for the bench.
 */
json_t *orb_case_run(OrbSession *session, const OrbVector *vector, GError **error);
