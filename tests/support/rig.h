/* Helpers for tests of the display and the simulator. */
#pragma once

#include "harness/simulator/simulator.h"

/* A script is hex pairs and 'quoted text'. The caller unreferences the bytes. */
GByteArray *rig_bytes(const char *script);

/* Applies a script to a display, and returns all the OrbEffect bits that came up. */
unsigned rig_apply(OrbDisplay *display, const char *script);

/* Asserts the rows, joined by |, without trailing blanks. A code below 20 reads as its digit. */
void rig_expect_screen(const OrbDisplay *display, const char *rows);

/* `reading` and `fault` may be NULL. */
OrbSimulator *rig_new(const char *model, OrbInterface interface, const char *reading,
                      const char *fault);

void rig_send(OrbSimulator *simulator, const char *script);

/* Asserts all that has been sent to the host since the last call. */
void rig_expect_output(OrbSimulator *simulator, const char *hex);

/* Asserts that a fixture request, in JSON with ' for ", is accepted or refused. */
void rig_control(OrbSimulator *simulator, const char *request, bool accepted);

/* Holds a key for 100 ms. */
void rig_press(OrbSimulator *simulator, unsigned row, unsigned column);
