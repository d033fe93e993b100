/* Gives each vector the start that docs/vector-format.md promises, and tidies up after the last. */
#pragma once

#include "harness/runner/session.h"

/* Sends only the set-up commands that earlier traffic has made necessary. */
bool orb_setup_send(OrbSession *session, const OrbVector *vector, GError **error);

/* The next set-up must make up for this footprint; or for anything at all. */
void orb_setup_note(OrbSession *session, const OrbFootprint *footprint);
void orb_setup_forget(OrbSession *session);

/* Has the fixture put the unit into factory state. */
bool orb_setup_reset(OrbSession *session, GError **error);

/* Puts what the set-up changed back to the manual's defaults, and clears the screen. */
bool orb_setup_finish(OrbSession *session, GError **error);
