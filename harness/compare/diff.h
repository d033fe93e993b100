/* Compares two results, unit by unit. */
#pragma once

#include <jansson.h>

/*
 * A new comparison document (docs/result-format.md). `selection` may be NULL; cases outside it are
 * passed over.
 */
json_t *orb_results_diff(const json_t *old_document, const json_t *new_document,
                         const json_t *selection);
