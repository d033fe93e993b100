/* Turns the times of a table of samples into ticks, exactly: nothing is summed, so nothing drifts.
 */
#pragma once

#include "decoders/capture/number.h"
#include "decoders/capture/waveform/decimal.h"
#include "decoders/capture/waveform/layout.h"

enum {
    ORB_DATE_LENGTH = sizeof "2022-06-24T18:51:08" - 1,
    ORB_ZONE_SIZE = sizeof "+00:00",
};

typedef struct {
    double ticks_per_second;
    double origin_s;
    int64_t tick; /* of the last row */

    char delimiter;
    int power; /* a time of 1 is ten to this many ticks */
    int64_t divisor;
    bool started;
    int64_t base;   /* whole units taken off first, so that dates fit */
    int64_t origin; /* ticks from `base` to the first row */

    /* The last date, which is slow to read and is the same for many rows. */
    bool has_date;
    int64_t date_seconds;
    char date[ORB_DATE_LENGTH];
    char zone[ORB_ZONE_SIZE];
    size_t zone_length;
} OrbClock;

void orb_clock_init(OrbClock *clock, const OrbLayout *layout, const OrbReadOptions *options);

/* Moves on to a row's time. Returns what is wrong with it, or NULL. */
const char *orb_clock_set(OrbClock *clock, const OrbCell *cell);

const char *orb_clock_scan_date(const OrbClock *clock, const char *text, int64_t *tick);

/*
 * Reads a time in an OrbLineBlock, once the clock has been set, without moving on to it. Returns
 * where it ends, or NULL if it is for orb_clock_set to judge.
 */
static inline const char *orb_clock_scan(const OrbClock *clock, const char *text, int64_t *tick)
{
    if (clock->base != 0) {
        return orb_clock_scan_date(clock, text, tick);
    }
    OrbDecimal decimal;
    const char *end = orb_decimal_scan(text, clock->delimiter, &decimal);
    const int power = end ? decimal.exponent + clock->power : INT_MAX;
    if (power > ORB_DIGITS_MAX || power < -ORB_DIGITS_MAX) {
        return NULL;
    }
    const int64_t scale = orb_power_of_ten(ABS(power));
    if (power < 0) {
        *tick = decimal.mantissa / scale;
    } else if (__builtin_mul_overflow(decimal.mantissa, scale, tick) || *tick > INT64_MAX / 4 ||
               *tick < INT64_MIN / 4) {
        return NULL;
    }
    *tick -= clock->origin;
    if (clock->divisor > 1) {
        *tick /= clock->divisor;
    }
    return *tick >= clock->tick ? end : NULL;
}
