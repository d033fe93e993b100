/* The manuals' findings on a terminal. Each `findings` array holds `const OrbFinding *`. */
#pragma once

#include "harness/manual/findings.h"
#include "reports/style.h"

/* Under a heading for each impact: the id, the summary and the sections. */
void orb_lint_append_list(GString *out, const OrbStyle *style, const GPtrArray *findings);

/* The count, by origin, and how to see more. */
void orb_lint_append_totals(GString *out, const OrbStyle *style, const GPtrArray *findings);

/* All that is known of one finding. */
void orb_lint_append_finding(GString *out, const OrbStyle *style, const OrbFinding *finding);
