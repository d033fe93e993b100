/* One result in full, as the terminal report and JUnit show it. */
#pragma once

#include "decoders/protocol/model.h"
#include "reports/style.h"

#include <jansson.h>

/* An indented line of `label` and `text`; nothing if `text` is empty. */
void orb_text_field(GString *out, const OrbStyle *style, const char *label, const char *text);

/* Commands, manual, reason, bytes, both sides and both screens. `model` may be NULL. */
void orb_text_failure(GString *out, const OrbStyle *style, const OrbModel *model,
                      const json_t *result);

/* The annotated transcript of a result or a unit. */
void orb_text_transcript(GString *out, const OrbStyle *style, const OrbModel *model,
                         const json_t *owner);
