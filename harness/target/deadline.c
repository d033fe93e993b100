#include "harness/target/deadline.h"

#include <errno.h>
#include <glib.h>
#include <poll.h>

enum {
    NANOSECONDS_PER_US = 1000
};

int64_t orb_deadline_after(int64_t duration_us)
{
    const int64_t now = g_get_monotonic_time();
    return now + CLAMP(duration_us, 0, INT64_MAX - now);
}

void orb_deadline_sleep(int64_t deadline_us)
{
    /* poll ignores a negative descriptor. */
    orb_deadline_poll(-1, 0, deadline_us);
}

int orb_deadline_poll(int fd, short events, int64_t deadline_us)
{
    struct pollfd entry = {.fd = fd, .events = events};
    int ready;
    do {
        const int64_t now = g_get_monotonic_time();
        const int64_t left_us = MAX(deadline_us - now, 0);
        const struct timespec left = {
            .tv_sec = (time_t)MIN(left_us / G_USEC_PER_SEC, INT32_MAX),
            .tv_nsec = (long)(left_us % G_USEC_PER_SEC * NANOSECONDS_PER_US),
        };
        ready = ppoll(&entry, 1, &left, NULL);
    } while (ready < 0 && errno == EINTR);
    return ready < 0 ? POLLERR : entry.revents;
}
