/* How text flows and the cursor moves. Only the display's own files use this. */
#pragma once

#include "decoders/display/display.h"

/* Those that return a number return OrbEffect bits. */
unsigned orb_print_text(OrbDisplay *display, const uint8_t *bytes, size_t length);
void orb_print_clear(OrbDisplay *display, bool home);

void orb_cursor_move(OrbDisplay *display, unsigned column, unsigned row);
unsigned orb_cursor_set(OrbDisplay *display, const OrbCommand *command, const uint8_t *arguments);
void orb_cursor_back(OrbDisplay *display);
void orb_cursor_forward(OrbDisplay *display);
