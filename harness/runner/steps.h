/* Carries out a vector's steps. */
#pragma once

#include "harness/runner/attempt.h"

/*
 * Stops at the first failure, or when interrupted, but never leaves a command open, a key held or
 * the unit stalled. False only if the bench failed.
 */
bool orb_attempt_run(OrbAttempt *attempt, GError **error);
