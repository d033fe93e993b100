/* Which readings of the manual a unit may still be following, in the course of one vector. */
#pragma once

#include "harness/suite/vector.h"

typedef struct {
    const char *question;
    const char *name;
    bool refuted;
    bool supported; /* something that it expects was seen to hold */
    json_t *unseen; /* names of what it expects that could not be seen */
} OrbCandidate;

typedef struct OrbCandidates OrbCandidates;

OrbCandidates *orb_candidates_new(const OrbVector *vector);

void orb_candidates_free(OrbCandidates *readings);

/* The reading of `step`'s question at `index`. */
OrbCandidate *orb_candidates_get(const OrbCandidates *readings, const OrbStep *step, size_t index);

bool orb_candidates_any_left(const OrbCandidates *readings, const char *question);

/*
 * Puts the reading that was followed into `followed`, for each question where it could be told,
 * and adds to `unseen` what stood in the way. Returns a question that the unit answered only with
 * a reading that expects nothing, or NULL.
 */
const char *orb_candidates_conclude(const OrbCandidates *readings, json_t *followed,
                                    json_t *unseen);
