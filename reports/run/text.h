/* The terminal report. Detail comes first and the summary last, where the eye comes to rest. */
#pragma once

#include "reports/style.h"

#include <jansson.h>

void orb_text_report(GString *out, const OrbStyle *style, const json_t *document, bool verbose);
