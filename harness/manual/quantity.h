/* A claim of a quantity has a "value", or a "min" and a "max", and perhaps a "unit". */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/* Member `key` in the base unit of its kind, so that 57.6 kbps compares with 57600 bps. */
double orb_quantity_number(const json_t *claim, const char *key);

/* Whether the two claims' units measure the same thing. */
bool orb_quantity_comparable(const json_t *left, const json_t *right);

/* Whether two values, or two ranges, are the same, "within" either claim's percentage. */
bool orb_quantity_agrees(const json_t *left, const json_t *right);

/* As the manual has it: "6.554 ms", "1 to 6". The caller frees it. */
char *orb_quantity_format(const json_t *claim);

/* Each different quantity among `claims`: "as 25 and as 12". The caller frees it. */
char *orb_quantity_format_all(const json_t *claims);
