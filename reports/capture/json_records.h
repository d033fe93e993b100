/* The JSON of the records that come once or seldom. The caller drops each result. */
#pragma once

#include "decoders/analysis/record.h"

#include <jansson.h>

/* For a detection, diagnostic, screen or summary record. */
json_t *orb_record_to_json(const OrbRecord *record, const char *source);

/* `cells`, `text` and `unknown`, one entry a row. */
json_t *orb_screen_to_json(const OrbScreen *screen);
