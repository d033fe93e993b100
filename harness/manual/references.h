/* Checks that what vectors, questions and findings refer to exists. */
#pragma once

#include "harness/manual/manuals.h"
#include "harness/suite/suite.h"

/* A message for each missing section or question and repeated id. The caller unrefs the array. */
GPtrArray *orb_references_check(const OrbManuals *manuals, const OrbFindings *findings,
                                const OrbSuite *suite);
