/* Decides whether a vector may and can run on a unit. */
#pragma once

#include "harness/runner/session.h"

/* Why not, and what would let it; NULL if it can. The caller frees the text. */
char *orb_admission_refusal(const OrbSession *session, const OrbVector *vector,
                            const OrbFootprint *footprint);

/* Whether the unit is put into factory state first. */
bool orb_admission_resets(const OrbSession *session, const OrbFootprint *footprint);

/* Whether the set-up relies on this probe, which therefore runs first, selected or not. */
bool orb_admission_is_preliminary(const OrbSession *session, const OrbVector *vector);
