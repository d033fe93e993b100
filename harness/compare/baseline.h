/* What a run is held against: an earlier result, or a list of known failures. */
#pragma once

#include <glib.h>
#include <jansson.h>
#include <stdbool.h>

typedef struct OrbBaseline OrbBaseline;

/* Call before the run, so that a bad file costs no bench time. */
OrbBaseline *orb_baseline_load(const char *path, GError **error);
OrbBaseline *orb_baseline_parse(const char *name, const char *bytes, size_t length, GError **error);

/*
 * Rewrites a finished result document: expected failures become `known-failure`, regressions and
 * failures that have gone are recorded, and each unit's verdict is worked out again. A unit that
 * regressed gets the verdict `fail`, so the exit status follows from the units' verdicts as usual.
 */
void orb_baseline_apply(const OrbBaseline *baseline, json_t *result);

void orb_baseline_free(OrbBaseline *baseline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbBaseline, orb_baseline_free)
