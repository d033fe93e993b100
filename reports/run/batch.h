/* How the units of one model differ from one another. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/* Whether yield means anything: there are several units, and not just one simulator a model. */
bool orb_batch_has_yield(const json_t *document);

/*
 * A new array. Each entry has `model`, `kind` ("verdict", "reading", "firmware", "module type" or
 * "latency"), `subjects` (the vector ids or questions that split the units in this same way) and
 * `groups`, largest first, each a `value` and the positions of the `units` that have it.
 */
json_t *orb_batch_differences(const json_t *document);

/* A new array of the positions of the units that stand apart from a larger group. */
json_t *orb_batch_outliers(const json_t *document, const json_t *differences);
