/*
 * A unit may send a stray byte a little after the command that caused it, when the runner has moved
 * on. Such a byte is traced by probing the recent commands again, with a pause after each, so a
 * good unit pays for no pauses.
 */
#pragma once

#include "harness/runner/session.h"

/* As orb_case_run. A probe that turns out to be the cause is recorded as failed on the way. */
json_t *orb_strays_run_case(OrbSession *session, const OrbVector *vector, GError **error);

/* Waits for strays from the last commands, and traces them. Does nothing if `*error` is set. */
void orb_strays_collect(OrbSession *session, GError **error);
