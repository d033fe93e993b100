/* The names that exports give to their column of times. */
#pragma once

#include "decoders/capture/table.h"

/* The column whose name is most surely a time's, or -1. `unit` is as OrbLayout.time_unit. */
int orb_time_column_find(const OrbRow *header, int *unit);

/* Whether the cell is a unit on its own, such as "Second", "(ms)" or Rigol's "Sequence". */
bool orb_time_column_unit(const OrbCell *cell, int *unit);
