/* Looking at a unit and acting on it by other means than the wire: a fixture or an operator. */
#pragma once

#include "harness/runner/session.h"

bool orb_bench_greet(OrbSession *session, GError **error);

/* Whether the fixture offers that request of docs/fixture-protocol.md. */
bool orb_bench_can(const OrbSession *session, const char *request);

/* Whether a fixture can see anything; whether a fixture or an operator can. */
bool orb_bench_has_eyes(const OrbSession *session);
bool orb_bench_is_watched(const OrbSession *session);

/* Sends a request with the members of `details`, which it takes and which may be NULL. */
bool orb_bench_do(OrbSession *session, const char *request, json_t *details, GError **error);

/* The state that the fixture sees, which the caller drops. `*state` is NULL if it sees none. */
bool orb_bench_observe(OrbSession *session, json_t **state, GError **error);

/* Returns early if the run is interrupted. */
bool orb_bench_wait(OrbSession *session, uint32_t duration_ms, GError **error);

/* Puts the question, and records it with the answer in `result`. */
OrbOperatorAnswer orb_bench_ask(OrbSession *session, const OrbPrompt *prompt, json_t *result);
