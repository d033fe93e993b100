/* A comparison document (docs/result-format.md) for the terminal. */
#pragma once

#include "reports/style.h"

#include <jansson.h>

/* Every new failure is listed. Long runs of other changes are cut short unless `verbose`. */
void orb_diff_text(GString *out, const OrbStyle *style, const json_t *diff, bool verbose);
