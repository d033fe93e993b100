/* The live terminal view of `sim`, and the keyboard that goes with it. */
#pragma once

#include "harness/simulator/simulator.h"

typedef struct OrbSimView OrbSimView;

/* Whether standard output is a terminal that can be drawn on, and we are in its foreground. */
bool orb_sim_view_is_possible(void);

/* Takes over the terminal. `simulator` and `port_name` must outlive the view. */
OrbSimView *orb_sim_view_open(OrbSimulator *simulator, const char *port_name);

/* Puts the terminal back. */
void orb_sim_view_close(OrbSimView *view);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbSimView, orb_sim_view_close)

/* The keyboard to poll, or -1. */
int orb_sim_view_fd(const OrbSimView *view);

/* Adds a line to the messages under the screen. */
void orb_sim_view_say(OrbSimView *view, const char *message);

/* Acts on typed keys and redraws. Returns how soon it must be called again, at the latest. */
int64_t orb_sim_view_update(OrbSimView *view, bool keyboard_ready);
