/* What a run would do, worked out without opening the target. */
#pragma once

#include "harness/runner/options.h"

/*
 * Gives {"unit", "target", "model", "link", "notes", "queries", "setup", "vectors"}, a vector being
 * {"id", "hazards", "skip", "steps", "undo"}. `unit->model` is set. It supposes a unit that answers
 * as that model, and a fixture, if one was named, that offers everything.
 */
json_t *orb_dry_run(const OrbRunOptions *options, OrbUnit *unit);
