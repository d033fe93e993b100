/* Checks one step's expectations, on the wire and on state, under every reading still open. */
#pragma once

#include "harness/runner/attempt.h"

/* False only if the bench failed; what the unit did wrong is in the attempt. */
bool orb_attempt_expect(OrbAttempt *attempt, const OrbStep *step, GError **error);
