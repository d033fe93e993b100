/* A served display as `sim` shows it: the glass, the settings, the outputs and the keys. */
#pragma once

#include "decoders/display/display.h"
#include "reports/style.h"

typedef struct {
    const OrbDisplay *display;
    const char *port_name;
    const bool *keys_down; /* one for each of the model's keys */
    size_t lines;          /* of the terminal; dots are drawn only where they leave room */
} OrbLiveDisplay;

/* Appends whole lines. */
void orb_live_display_draw(GString *out, const OrbStyle *style, const OrbLiveDisplay *live);
