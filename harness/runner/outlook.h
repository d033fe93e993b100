/* Says, before anything is sent, what a run will do to a unit and what cannot be put back. */
#pragma once

#include "harness/runner/session.h"

/* Sentences, for the vectors of `cases` that would be admitted. The caller frees the array. */
GPtrArray *orb_outlook_describe(const OrbSession *session, const GPtrArray *cases);
