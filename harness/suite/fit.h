/* Checks that a vector makes sense on each model that it cites. */
#pragma once

#include "harness/suite/vector.h"

/* `questions` is the array of vectors/questions.json. */
bool orb_vector_check_fit(const OrbVector *vector, const json_t *questions, GError **error);
