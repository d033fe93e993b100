/* Judges what a unit answered, and says in words what was wrong with it. */
#pragma once

#include "harness/runner/attempt.h"
#include "harness/runner/listen.h"

typedef struct {
    OrbHeard heard; /* its `bytes` are NULL if the runner did not listen */
    OrbLeeway leeway;
    OrbNoise noise; /* what is rightly there, and is passed over */
} OrbExchange;

void orb_exchange_clear(OrbExchange *exchange);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbExchange, orb_exchange_clear)

/* Listens for any one of `wanted`, if this link can show it. */
bool orb_exchange_listen(OrbAttempt *attempt, const OrbExpectation *const *wanted, size_t count,
                         OrbExchange *exchange, GError **error);

/* Fails the attempt, and returns false, unless the exchange fits `expectation`. */
bool orb_exchange_check(OrbAttempt *attempt, const OrbExchange *exchange,
                        const OrbExpectation *expectation);

/* After a vector's last step: the unit must be in step, with nothing more to say. */
bool orb_exchange_check_end(OrbAttempt *attempt, GError **error);
