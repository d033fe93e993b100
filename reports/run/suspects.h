/* A broken command also fails the vectors that only use it, so say what the failures share. */
#pragma once

#include <jansson.h>

/* A new array of phrases such as "all 9 failed vectors send FE 47 Set Cursor Position". */
json_t *orb_unit_suspects(const json_t *unit);
