/* Pseudo-terminals, and any other terminal that libserialport cannot open. */
#include "decoders/support/error.h"
#include "harness/target/channel.h"
#include "harness/target/deadline.h"
#include "harness/target/line.h"
#include "harness/target/transport.h"
#include "harness/target/tty.h"

#include <errno.h>

typedef struct {
    OrbTarget target;
    char *path;
    OrbTty *tty;
    OrbChannel channel;
    OrbLine line;
} Pty;

static bool pty_write(OrbTarget *target, const uint8_t *bytes, size_t length, GError **error)
{
    Pty *pty = (Pty *)target;
    if (!orb_channel_write(&pty->channel, bytes, length, error)) {
        pty->line.idle_at_us = 0;
        return false;
    }
    orb_line_count(&pty->line, length);
    return true;
}

static bool pty_read(OrbTarget *target, uint8_t *bytes, size_t capacity, int64_t timeout_us,
                     size_t *received, GError **error)
{
    Pty *pty = (Pty *)target;
    const bool alive = orb_channel_read(&pty->channel, bytes, capacity,
                                        orb_deadline_after(timeout_us), received, error);
    /* The other end may be far faster than the nominal rate; an answer shows that it caught up. */
    if (!alive || *received > 0) {
        pty->line.idle_at_us = 0;
    }
    return alive;
}

static bool pty_set_baud(OrbTarget *target, uint32_t baud, GError **error)
{
    Pty *pty = (Pty *)target;
    if (!orb_tty_drain(pty->tty, error)) {
        return false;
    }
    orb_line_await_idle(&pty->line);
    if (!orb_tty_set_baud(pty->tty, baud, error)) {
        return false;
    }
    pty->line.baud = baud;
    return true;
}

static void pty_close(OrbTarget *target)
{
    Pty *pty = (Pty *)target;
    /* No wire follows the nominal rate here, so a long backlog is not worth all of its time. */
    const int64_t latest_us = orb_deadline_after(G_TIME_SPAN_SECOND);
    if (orb_tty_drain(pty->tty, NULL)) {
        orb_deadline_sleep(MIN(pty->line.idle_at_us, latest_us));
    }
    orb_tty_close(pty->tty);
    g_free(pty->path);
    g_free(pty);
}

static const OrbTargetOps pty_ops = {
    .write = pty_write,
    .read = pty_read,
    .set_baud = pty_set_baud,
    .close = pty_close,
};

/* There is no TIOCEXCL here: on a pseudo-terminal it would outlive a process that is killed. */
static OrbTarget *pty_open(const char *path, const OrbTargetOptions *options, GError **error)
{
    g_autoptr(OrbTty) tty = orb_tty_open(path, error);
    if (!tty || !orb_tty_set_baud(tty, options->baud, error)) {
        return NULL;
    }
    const int fd = orb_tty_fd(tty);
    if (!orb_tty_make_raw(fd)) {
        orb_fail(error, ORB_ERROR_BENCH, "%s: cannot set raw 8N1: %s", path, g_strerror(errno));
        return NULL;
    }
    Pty *pty = g_new0(Pty, 1);
    pty->target.ops = &pty_ops;
    pty->path = g_strdup(path);
    pty->tty = g_steal_pointer(&tty);
    pty->channel = (OrbChannel){
        .name = pty->path, .ending = "the port is gone", .read_fd = fd, .write_fd = fd};
    pty->line.baud = options->baud;
    return &pty->target;
}

const OrbTransport orb_transport_pty = {
    .prefix = "",
    .form = "PATH",
    .ops = &pty_ops,
    .open = pty_open,
};
