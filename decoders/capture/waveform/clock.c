#include "decoders/capture/waveform/clock.h"

enum {
    PICO_DIGITS = 12,
    FEMTO_DIGITS = 15,
};

void orb_clock_init(OrbClock *clock, const OrbLayout *layout, const OrbReadOptions *options)
{
    *clock = (OrbClock){.delimiter = layout->delimiter,
                        .divisor = MAX(layout->time_per_sample, 1),
                        .origin_s = layout->start_s};
    if (layout->time_column < 0 || layout->time_unit == ORB_UNIT_SAMPLES ||
        layout->time_per_sample > 0) {
        clock->ticks_per_second =
            options->sample_rate > 0 ? options->sample_rate : layout->sample_rate;
        return;
    }
    const int unit = MAX(layout->time_unit, 0);
    clock->power = MAX(PICO_DIGITS - unit, 0);
    clock->ticks_per_second = (double)orb_power_of_ten(unit + clock->power);
}

static int64_t units_limit(const OrbClock *clock)
{
    return INT64_MAX / 2 / orb_power_of_ten(clock->power) - 1;
}

/* Rounds towards zero, as orb_clock_scan does. */
static int64_t count_ticks(const OrbClock *clock, int64_t units, int64_t fraction)
{
    const int64_t per_tick = orb_power_of_ten(FEMTO_DIGITS - clock->power);
    return units * orb_power_of_ten(clock->power) +
           (fraction + (units < 0 ? per_tick - 1 : 0)) / per_tick;
}

/* Dates and other huge times are counted from the first row. */
static void start(OrbClock *clock, OrbTime time)
{
    const bool is_huge = time.is_date || ABS(time.seconds) > units_limit(clock) / 2;
    clock->base = is_huge ? time.seconds : 0;
    clock->origin = count_ticks(clock, time.seconds - clock->base, time.femtoseconds);
    if (!is_huge && clock->ticks_per_second > 0) {
        clock->origin_s += (double)clock->origin / (double)clock->divisor / clock->ticks_per_second;
    }
    clock->started = true;
}

static void remember_date(OrbClock *clock, const OrbCell *cell, OrbTime time)
{
    const char *zone = cell->text + ORB_DATE_LENGTH;
    zone += strspn(zone, ".,0123456789");
    clock->zone_length = strlen(zone);
    clock->has_date = clock->zone_length < sizeof clock->zone;
    if (clock->has_date) {
        memcpy(clock->date, cell->text, ORB_DATE_LENGTH);
        memcpy(clock->zone, zone, clock->zone_length);
        clock->date_seconds = time.seconds;
    }
}

const char *orb_clock_set(OrbClock *clock, const OrbCell *cell)
{
    OrbTime time;
    if (!orb_time_parse(cell->text, cell->length, &time)) {
        return "is not a time";
    }
    if (!clock->started) {
        start(clock, time);
    }
    const int64_t units = time.seconds - clock->base;
    if (ABS(units) > units_limit(clock)) {
        return "is past the limit of 53 days";
    }
    const int64_t tick =
        (count_ticks(clock, units, time.femtoseconds) - clock->origin) / clock->divisor;
    if (tick < clock->tick) {
        return "is earlier than the time before it";
    }
    if (time.is_date) {
        remember_date(clock, cell, time);
    }
    clock->tick = tick;
    return NULL;
}

const char *orb_clock_scan_date(const OrbClock *clock, const char *text, int64_t *tick)
{
    if (!clock->has_date || memcmp(text, clock->date, ORB_DATE_LENGTH) != 0 ||
        text[ORB_DATE_LENGTH] != '.') {
        return NULL;
    }
    uint64_t fraction;
    const unsigned count = orb_digits_scan(text + ORB_DATE_LENGTH + 1, &fraction);
    const char *zone = text + ORB_DATE_LENGTH + 1 + count;
    if (count == 0 || count > FEMTO_DIGITS || memcmp(zone, clock->zone, clock->zone_length) != 0) {
        return NULL;
    }
    const int64_t femtoseconds = (int64_t)fraction * orb_power_of_ten(FEMTO_DIGITS - (int)count);
    *tick = (count_ticks(clock, clock->date_seconds - clock->base, femtoseconds) - clock->origin) /
            clock->divisor;
    return *tick >= clock->tick ? zone + clock->zone_length : NULL;
}
