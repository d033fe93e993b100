/* Turns random operations into a vector. */
#pragma once

#include "harness/random/oracle.h"

/* NULL if the oracle has no verdict on `operations`. */
OrbVector *orb_sequence_to_vector(OrbOracle *oracle, const OrbModel *model, const char *id,
                                  const GPtrArray *operations);
