/* Sorts any number of fixed-size records, with a temporary file for those that memory cannot hold.
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct OrbSorter OrbSorter;

/* `run_length` records are sorted in memory at a time. */
OrbSorter *orb_sorter_new(size_t record_size, size_t run_length, GCompareFunc compare);
void orb_sorter_free(OrbSorter *sorter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbSorter, orb_sorter_free)

bool orb_sorter_add(OrbSorter *sorter, const void *record, GError **error);

/* Copies out the least record that is left. False at the end, or with `error` set. Add no more. */
bool orb_sorter_next(OrbSorter *sorter, void *record, GError **error);
