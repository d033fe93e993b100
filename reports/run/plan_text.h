/* The text of `run --dry-run`. */
#pragma once

#include "reports/style.h"

#include <jansson.h>

/* `plan` is one unit's, as harness/runner/dry_run.h gives it. */
void orb_plan_text_append(GString *out, const OrbStyle *style, const json_t *plan);
