/* Joins results from several benches into one document. */
#pragma once

#include <jansson.h>

/*
 * A new document with the units of every one of `documents`, an array. What the runs have in common
 * stays at the top; where they differ, each unit keeps its own station, time, vector hash and so
 * on.
 */
json_t *orb_results_merge(const json_t *documents);
