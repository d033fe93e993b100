/* Which readings of the manual a unit may still be following, in the course of one vector. */
#pragma once

#include "harness/suite/vector.h"

typedef struct {
    const char *question;
    const char *name;
    bool refuted;
    bool supported; /* something that it expects was seen to hold */
    json_t *unseen; /* names of what it expects that could not be seen */
} OrbReading;

typedef struct OrbReadings OrbReadings;

OrbReadings *orb_readings_new(const OrbVector *vector);

void orb_readings_free(OrbReadings *readings);

/* The reading of `step`'s question at `index`. */
OrbReading *orb_readings_get(const OrbReadings *readings, const OrbStep *step, size_t index);

bool orb_readings_any_left(const OrbReadings *readings, const char *question);

/*
 * Puts the reading that was followed into `followed`, for each question where it could be told,
 * and adds to `unseen` what stood in the way. Returns a question that the unit answered only with
 * a reading that expects nothing, or NULL.
 */
const char *orb_readings_conclude(const OrbReadings *readings, json_t *followed, json_t *unseen);
