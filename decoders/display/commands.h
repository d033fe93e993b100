/* What each command does once it is past the locks. Only the display's own files use this. */
#pragma once

#include "decoders/display/display.h"

/* Returns OrbEffect bits. */
unsigned orb_command_perform(OrbDisplay *display, const OrbCommand *command,
                             const uint8_t *arguments);

/* Starts the display timer from the present settings. */
void orb_command_start_timer(OrbDisplay *display);
