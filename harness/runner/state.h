/* Compares the state that a vector expects with the state that was seen, one fact at a time. */
#pragma once

#include "harness/runner/shapes.h"

typedef struct {
    const json_t *expectation;
    const char *key;    /* one of orb_state_keys */
    const char *member; /* NULL for the screen, bars and digits */
    const json_t *value;
} OrbFact;

/* The facts of an expectation, as OrbFact. The caller frees the array. */
GArray *orb_facts_of(const json_t *expectation);

/* `state` may be NULL. On a failure, `seen` gets what was there instead. */
OrbSight orb_fact_check(const OrbFact *fact, const OrbModel *model, const json_t *state,
                        GString *seen);

/* Such as "settings.wrap"; and the expected value as text. The caller frees both. */
char *orb_fact_name(const OrbFact *fact);
char *orb_fact_describe(const OrbFact *fact);

/* What a person would look for, or NULL if the eye cannot tell. The caller frees it. */
char *orb_fact_for_the_eye(const OrbFact *fact, const OrbModel *model);
