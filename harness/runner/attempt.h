/* One pass through a vector's steps. */
#pragma once

#include "harness/runner/candidates.h"
#include "harness/runner/session.h"

/* Whether a failure on the wire could be somebody's finger on the keypad. */
typedef enum {
    ORB_DISTURBANCE_NONE,
    ORB_DISTURBANCE_KEYS,     /* key codes, where the unit may send them */
    ORB_DISTURBANCE_DOUBTFUL, /* key codes where it may not, or other codes where it may */
} OrbDisturbance;

typedef struct {
    OrbSession *session;
    const OrbVector *vector;
    json_t *result;
    OrbCandidates *candidates;
    size_t step;
    GByteArray *sent;
    bool write_refused; /* by an I2C device, in this step */
    bool route_due;
    json_t *failure;
    char *reason; /* of the failure, or of giving up */
    bool abandoned;
    OrbDisturbance disturbance;
    bool surplus; /* more bytes came than were expected */
    bool reply_missing;
} OrbAttempt;

/* Makes the result, and points the session's transcript at it. */
void orb_attempt_init(OrbAttempt *attempt, OrbSession *session, const OrbVector *vector);

void orb_attempt_clear(OrbAttempt *attempt);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbAttempt, orb_attempt_clear)

/* The first failure stands, until orb_attempt_forgive. */
void orb_attempt_fail(OrbAttempt *attempt, const char *what, const char *expected,
                      const char *received, const char *reason);
void orb_attempt_forgive(OrbAttempt *attempt);

/* Records that `observer` saw an expectation hold or fail. */
void orb_attempt_observed(OrbAttempt *attempt, const char *observer);

/* Gives the result its verdict. */
void orb_attempt_conclude(OrbAttempt *attempt);
