/* Works out the units of a run from its targets, labels and model. */
#pragma once

#include "harness/cli/run_options.h"

typedef struct {
    GArray *units; /* OrbUnit */
    GStringChunk *labels;
} OrbUnitList;

/* Refuses what cannot work, such as one port named twice or a selection of no vectors. */
bool orb_unit_list_init(OrbUnitList *list, const OrbRunFlags *flags, const OrbRunOptions *options,
                        GError **error);

void orb_unit_list_clear(OrbUnitList *list);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbUnitList, orb_unit_list_clear)

OrbUnit *orb_unit_list_get(const OrbUnitList *list, size_t index);
