#include "harness/watch/go_between.h"

#include "decoders/support/error.h"
#include "harness/target/deadline.h"
#include "harness/watch/baud_switch.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

enum {
    /* More than a pseudo-terminal holds, so that all that came before a change of rate is seen. */
    BACKLOG_SIZE = 128 * 1024,
    CHUNK_SIZE = 256,
    /* A target cannot be polled, so it is asked: often while a reply may be due. */
    BUSY_POLL_US = 200,
    IDLE_POLL_US = 5000,
    BUSY_FOR_US = 200000,
    LAST_REPLY_US = 50000,
};

typedef struct {
    const OrbGoBetween *options;
    uint32_t baud;
    int64_t start_us, busy_until_us, clock_us;
    GByteArray *backlog; /* the last few bytes that were sent on, then those that wait */
    size_t sent;
} Session;

static bool show(const Session *session, OrbDirection from, const uint8_t *bytes, size_t length,
                 GError **error)
{
    const OrbWireSink *sink = &session->options->sink;
    const OrbWireEvent event = {.kind = ORB_WIRE_BYTES,
                                .from = from,
                                .timed = true,
                                .t = (double)(g_get_monotonic_time() - session->start_us) /
                                     G_TIME_SPAN_SECOND,
                                .baud = session->baud,
                                .data = bytes,
                                .length = length};
    return sink->event(sink->context, &event, error);
}

static bool pass_reply(Session *session, int64_t timeout_us, GError **error)
{
    OrbTarget *display = session->options->display;
    const int64_t now_us = g_get_monotonic_time();
    if (display->ops->wait_us) {
        display->ops->wait_us(display, now_us - session->clock_us); /* a simulator's own clock */
    }
    session->clock_us = now_us;
    uint8_t bytes[CHUNK_SIZE];
    size_t length = 0;
    if (!display->ops->is_i2c &&
        !display->ops->read(display, bytes, sizeof bytes, timeout_us, &length, error)) {
        return false;
    }
    if (length == 0) {
        return true;
    }
    session->busy_until_us = now_us + BUSY_FOR_US;
    /* What no host reads is lost, as on a wire. */
    if (write(orb_served_pty_fd(session->options->host), bytes, length) < 0 && errno != EAGAIN) {
        return orb_fail(error, ORB_ERROR_BENCH, "cannot write to the host: %s", g_strerror(errno));
    }
    return show(session, ORB_FROM_DEVICE, bytes, length, error);
}

static bool read_host(Session *session, GError **error)
{
    while (session->backlog->len < BACKLOG_SIZE) {
        uint8_t bytes[CHUNK_SIZE];
        const ssize_t length = read(orb_served_pty_fd(session->options->host), bytes, sizeof bytes);
        if (length <= 0) {
            return length == 0 || errno == EAGAIN || errno == EINTR ||
                   orb_fail(error, ORB_ERROR_BENCH, "cannot read from the host: %s",
                            g_strerror(errno));
        }
        g_byte_array_append(session->backlog, bytes, (guint)length);
    }
    return true;
}

static bool send_up_to(Session *session, size_t limit, GError **error)
{
    OrbTarget *display = session->options->display;
    while (session->sent < limit) {
        const uint8_t *bytes = session->backlog->data + session->sent;
        const size_t length = MIN(limit - session->sent, CHUNK_SIZE);
        session->sent += length;
        session->busy_until_us = orb_deadline_after(BUSY_FOR_US);
        if (!show(session, ORB_FROM_HOST, bytes, length, error) ||
            !display->ops->write(display, bytes, length, error) || !pass_reply(session, 0, error)) {
            return false;
        }
    }
    return true;
}

/* The rate is looked at between two reads, so every byte from before a change is at hand. */
static bool pass_host_bytes(Session *session, GError **error)
{
    OrbTarget *display = session->options->display;
    GByteArray *backlog = session->backlog;
    if (!read_host(session, error)) {
        return false;
    }
    const uint32_t baud = orb_served_pty_baud(session->options->host);
    if (baud != 0 && baud != session->baud) { /* 0 only hangs up */
        if (!read_host(session, error) ||
            !send_up_to(session, orb_baud_switch_place(backlog->data, backlog->len, baud), error) ||
            (display->ops->set_baud && !display->ops->set_baud(display, baud, error))) {
            return false;
        }
        session->baud = baud;
    }
    if (!send_up_to(session, backlog->len, error)) {
        return false;
    }
    session->sent = MIN(backlog->len, ORB_BAUD_COMMAND_MAX - 1);
    g_byte_array_remove_range(backlog, 0, backlog->len - (guint)session->sent);
    return true;
}

bool orb_go_between_run(const OrbGoBetween *options, GError **error)
{
    g_autoptr(GByteArray) backlog = g_byte_array_new();
    const int64_t start_us = g_get_monotonic_time();
    Session session = {.options = options,
                       .baud = options->baud,
                       .start_us = start_us,
                       .clock_us = start_us,
                       .backlog = backlog};
    while (!options->should_stop(options->stop_context)) {
        const bool busy = g_get_monotonic_time() < session.busy_until_us;
        orb_deadline_poll(orb_served_pty_fd(options->host), POLLIN,
                          orb_deadline_after(busy ? BUSY_POLL_US : IDLE_POLL_US));
        if (!pass_host_bytes(&session, error) || !pass_reply(&session, 0, error)) {
            return false;
        }
    }
    return pass_host_bytes(&session, error) && pass_reply(&session, LAST_REPLY_US, error);
}
