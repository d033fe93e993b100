/* Before the first vector: finds out what is at the other end, using nothing but queries. */
#pragma once

#include "harness/runner/session.h"

/*
 * Sets the session's model and fence, or stops it. A failed check is added to the unit's results.
 * A unit that never answers is ORB_ERROR_BENCH, since a dead unit and a loose cable look alike.
 */
bool orb_identify(OrbSession *session, GError **error);

/* Turns Remember off, on a model that has it. */
bool orb_clear_remember(OrbSession *session, GError **error);
