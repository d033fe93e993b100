/* Asks a one-byte query of a unit that may be out of step, or have keys being pressed. */
#pragma once

#include "harness/runner/session.h"

typedef struct {
    GByteArray *bytes; /* empty if no answer came */
    bool endless;
    bool type_heard; /* some answer on the way was a known module type */
} OrbQueryAnswer;

void orb_query_answer_clear(OrbQueryAnswer *answer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbQueryAnswer, orb_query_answer_clear)

/* Asks once. With `ignore_keys`, key codes are dropped unless nothing else came. */
bool orb_query_once(OrbSession *session, OrbAction action, bool ignore_keys, OrbQueryAnswer *answer,
                    GError **error);

/* Asks until two answers agree on one byte, with filler after a silence. Else gives the last. */
bool orb_query(OrbSession *session, OrbAction action, bool ignore_keys, OrbQueryAnswer *answer,
               GError **error);
