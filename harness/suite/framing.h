/*
 * Framing probes show on the wire alone how many argument bytes a command takes.
 *
 * XX-takes-no-more sends a sample of the command. The runner follows every expectation with a
 * query, and a unit that wants another byte swallows that query's prefix.
 *
 * XX-takes-no-fewer puts FE in place of the last argument and adds the opcode of Read Module Type.
 * A unit that has already ended the command answers it; a good one prints a character.
 */
#pragma once

#include "harness/suite/routines.h"

/* Appends the model's probes, as OrbVector. `routines` must outlive them. */
bool orb_framing_add_probes(const OrbModel *model, const OrbRoutines *routines, GPtrArray *vectors,
                            GError **error);

/* The command that a probe tests. */
uint8_t orb_probe_opcode(const OrbVector *probe);

/* Whether it is the probe that sends the sample unchanged. */
bool orb_probe_is_plain(const OrbVector *probe);
