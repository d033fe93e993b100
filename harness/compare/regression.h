/* What counts as a regression, for baselines and for diff alike. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/*
 * Whether a case got worse: it newly fails, it fell from `pass`, it could not be checked any more,
 * or it vanished. `was` is NULL for a case that is new, and `now` for one that vanished.
 */
bool orb_case_regressed(const json_t *was, const json_t *now);

/* Whether a vector id fits a shell pattern. A chapter's name stands for all of its vectors. */
bool orb_id_matches(const char *glob, const char *id);

/* Whether `id` is chosen by a selection, {"only": [globs], "skip": [globs]}, which may be NULL. */
bool orb_selection_has(const json_t *selection, const char *id);
