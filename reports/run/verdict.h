/* The verdicts of a result document, and counts of them. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/* In the order in which reports show them. A unit is only ever pass, fail or error. */
typedef enum {
    ORB_VERDICT_PASS,
    ORB_VERDICT_UNVERIFIED,
    ORB_VERDICT_FAIL,
    ORB_VERDICT_KNOWN_FAILURE,
    ORB_VERDICT_SKIP,
    ORB_VERDICT_ERROR,
    ORB_VERDICT_COUNT,
} OrbVerdict;

typedef struct {
    size_t of[ORB_VERDICT_COUNT];
} OrbTally;

const char *orb_verdict_name(OrbVerdict verdict);

/* The verdict of a unit or a result; `error` if it has none that is known. */
OrbVerdict orb_verdict_of(const json_t *object);

void orb_verdict_set(json_t *object, OrbVerdict verdict);

/* True for `fail` and `known-failure`. */
bool orb_verdict_is_failure(OrbVerdict verdict);

/* Counts the verdicts in an array of units or of results. */
OrbTally orb_tally(const json_t *array);

/* Counts the results of every unit of a document. */
OrbTally orb_tally_document(const json_t *document);
