/* Which earlier unit each later one is compared with. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#define ORB_UNPAIRED SIZE_MAX

/*
 * For each of `new_units`, the position of its partner in `old_units`, or ORB_UNPAIRED. Within a
 * model, units pair by label, then by target, then in order; those left over share a golden unit.
 * The caller frees the array.
 */
size_t *orb_pair_units(const json_t *old_units, const json_t *new_units);
