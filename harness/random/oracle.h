/* Asks the simulator what a sequence must do, where the manuals leave no doubt about it. */
#pragma once

#include "harness/suite/suite.h"

typedef struct OrbOracle OrbOracle;

OrbOracle *orb_oracle_new(const OrbSuite *suite, const OrbModel *model, GError **error);

void orb_oracle_free(OrbOracle *oracle);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbOracle, orb_oracle_free)

/* Whether the manuals fix all that this action does. */
bool orb_oracle_knows(OrbAction action);

/*
 * The state that must follow `operations` (GBytes, each one command or one run of text), as a
 * vector's `expect`. NULL if it depends on something left open, or on which reading is right.
 */
json_t *orb_oracle_expect(OrbOracle *oracle, const GPtrArray *operations);

/* The command that an operation is, or NULL for text. */
const OrbCommand *orb_operation_command(const OrbModel *model, GBytes *operation);
