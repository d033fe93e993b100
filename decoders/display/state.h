/* A display as JSON. The caller drops each result. */
#pragma once

#include "decoders/display/display.h"

#include <jansson.h>

/*
 * The `state` of docs/fixture-protocol.md. What was never seen is left out; a cell that is unknown
 * or guessed reads "??", as does each row of an unknown glyph.
 */
json_t *orb_display_state(const OrbDisplay *display);
