#include "harness/target/line.h"

#include "harness/target/deadline.h"

#include <glib.h>
#include <stdlib.h>

enum {
    BITS_PER_BYTE = 10,
    TOLERANCE_PERCENT = 3,
    DELIVERY_US = 20000, /* for USB frames and scheduling, before the first bit leaves */
};

void orb_line_count(OrbLine *line, size_t bytes_written)
{
    const int64_t now = g_get_monotonic_time();
    const int64_t wire_us = (int64_t)bytes_written * BITS_PER_BYTE * G_USEC_PER_SEC / line->baud;
    line->idle_at_us =
        MAX(line->idle_at_us, now + DELIVERY_US) + wire_us * (100 + TOLERANCE_PERCENT) / 100;
}

void orb_line_await_idle(const OrbLine *line)
{
    orb_deadline_sleep(line->idle_at_us);
}

bool orb_line_rates_agree(uint32_t wanted, uint32_t actual)
{
    return llabs((long long)wanted - actual) * 100 <= (long long)wanted * TOLERANCE_PERCENT;
}
