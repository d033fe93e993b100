/* Ties a run's results to the manuals' findings. */
#pragma once

#include "harness/manual/findings.h"
#include "harness/suite/suite.h"

/* Gives each result that ran the ids of the findings it touched, and lists those in `document`. */
void orb_touched_findings_add(json_t *document, const OrbSuite *suite, const OrbFindings *findings);
