/* Completes a unit's entry in the result document from its results. */
#pragma once

#include "harness/runner/session.h"

/* `bench_error` may be NULL. */
void orb_summary_write(OrbSession *session, const GError *bench_error, int64_t duration_us);
