/* The times of a log's entries, as seconds since the first. */
#pragma once

#include <stdbool.h>

/* Starts zeroed. */
typedef struct {
    bool started;
    double origin;
    double t;
} OrbLogClock;

/* Sets `t` from a time of day, which may have passed midnight, or from seconds since 1970. */
static inline void orb_log_clock_set(OrbLogClock *clock, double seconds)
{
    const double day = 24 * 60 * 60;
    if (!clock->started) {
        clock->origin = seconds;
    } else if (seconds - clock->origin < clock->t - day / 2) {
        clock->origin -= day;
    }
    clock->started = true;
    clock->t = seconds - clock->origin;
}
