/* The screen that recorded bytes should give when the runner replays them after its set-up. */
#pragma once

#include "decoders/analysis/record.h"

#include <jansson.h>

/* A blank screen, the cursor at home, wrap on and scroll off, as docs/vector-format.md says. */
void orb_prediction_start(OrbDisplay *display, const OrbModel *model, OrbInterface interface);

/* Applies a text or command record, and returns its OrbEffect bits. */
unsigned orb_prediction_apply(OrbDisplay *display, const OrbRecord *record);

/* A new array for a vector's `screen`. Cells of bars and digits, whose shapes vary, are open. */
json_t *orb_prediction_screen(const OrbDisplay *display);
