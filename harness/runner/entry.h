/* One entry of a unit's `results` (docs/result-format.md). */
#pragma once

#include "harness/suite/vector.h"
#include "reports/run/verdict.h"

/* With its id, title, opcodes and cites, and the verdict `error` until one is set. */
json_t *orb_entry_new(const OrbVector *vector, const OrbModel *model);

/* For a check of the runner's own on the command for `action`. Without `model`, cites them all. */
json_t *orb_entry_new_check(const char *id, const char *title, const OrbModel *model,
                            OrbAction action);

/* `reason` may be NULL. */
void orb_entry_judge(json_t *result, OrbVerdict verdict, const char *reason);

bool orb_entry_is(const json_t *result, OrbVerdict verdict);

/* The array under `key`, made if it is not there yet. */
json_t *orb_entry_list(json_t *result, const char *key);
