#include "harness/target/channel.h"

#include "decoders/support/error.h"
#include "harness/target/deadline.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

static bool fail_lost(const OrbChannel *channel, int cause, GError **error)
{
    if (cause == 0 || cause == EPIPE || cause == EIO) {
        return orb_fail(error, ORB_ERROR_BENCH, "%s: %s", channel->name, channel->ending);
    }
    return orb_fail(error, ORB_ERROR_BENCH, "%s: %s (%s)", channel->name, channel->ending,
                    g_strerror(cause));
}

bool orb_channel_read(const OrbChannel *channel, uint8_t *bytes, size_t capacity,
                      int64_t deadline_us, size_t *received, GError **error)
{
    *received = 0;
    while (capacity > 0) {
        const int events = orb_deadline_poll(channel->read_fd, POLLIN, deadline_us);
        if (!events) {
            break;
        }
        const ssize_t count = channel->read_some
                                  ? channel->read_some(channel->handle, bytes, capacity)
                                  : read(channel->read_fd, bytes, capacity);
        if (count > 0) {
            *received = (size_t)count;
            break;
        }
        if (count == 0 || (errno != EAGAIN && errno != EINTR)) {
            return fail_lost(channel, count ? errno : 0, error);
        }
        if (events != POLLIN) {
            return fail_lost(channel, 0, error);
        }
        if (g_get_monotonic_time() >= deadline_us) {
            break;
        }
    }
    return true;
}

bool orb_channel_write(const OrbChannel *channel, const uint8_t *bytes, size_t length,
                       GError **error)
{
    const int64_t stall_us = ORB_CHANNEL_STALL_S * G_TIME_SPAN_SECOND;
    int64_t deadline_us = orb_deadline_after(stall_us);
    size_t sent = 0;
    while (sent < length) {
        const ssize_t count =
            channel->write_some ? channel->write_some(channel->handle, bytes + sent, length - sent)
                                : write(channel->write_fd, bytes + sent, length - sent);
        if (count > 0) {
            sent += (size_t)count;
            deadline_us = orb_deadline_after(stall_us);
        } else if (count < 0 && errno != EAGAIN && errno != EINTR) {
            return fail_lost(channel, errno, error);
        } else if (g_get_monotonic_time() >= deadline_us) {
            return orb_fail(error, ORB_ERROR_BENCH,
                            "%s: took no data for %d s, after %zu of %zu bytes", channel->name,
                            ORB_CHANNEL_STALL_S, sent, length);
        } else if (orb_deadline_poll(channel->write_fd, POLLOUT, deadline_us) & POLLHUP) {
            return fail_lost(channel, 0, error);
        }
    }
    return true;
}

bool orb_channel_await_end(const OrbChannel *channel, int64_t deadline_us)
{
    uint8_t unwanted[4096];
    size_t received;
    while (orb_channel_read(channel, unwanted, sizeof unwanted, deadline_us, &received, NULL)) {
        if (g_get_monotonic_time() >= deadline_us) {
            return false;
        }
    }
    return true;
}
