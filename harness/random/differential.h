/* Sends random sequences to a unit and to the simulator, and shrinks the first difference. */
#pragma once

#include "harness/runner/session.h"

/* Records a result for each sequence. A failed one carries the shrunk vector under "vector". */
bool orb_differential_run(OrbSession *session, GError **error);
