/*
 * Serial ports, through libserialport. It neither locks a port nor remembers its settings, so an
 * OrbTty on the same device does both. Its blocking calls go by the wall clock, take a time-out of
 * 0 to mean for ever and miss a hang-up, so only the non-blocking ones are used.
 */
#include "decoders/support/error.h"
#include "harness/target/channel.h"
#include "harness/target/deadline.h"
#include "harness/target/line.h"
#include "harness/target/ports.h"
#include "harness/target/transport.h"
#include "harness/target/tty.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <sys/file.h>
#include <sys/ioctl.h>

#define UUCP_LOCK_DIRECTORY "/var/lock"

typedef struct {
    OrbTarget target;
    char *path;
    struct sp_port *port;
    OrbTty *tty;
    bool is_open;
    bool lowered_latency;
    OrbChannel channel;
    OrbLine line;
} Serial;

static ssize_t read_some(void *port, uint8_t *bytes, size_t capacity)
{
    return sp_nonblocking_read(port, bytes, capacity);
}

static ssize_t write_some(void *port, const uint8_t *bytes, size_t length)
{
    return sp_nonblocking_write(port, bytes, length);
}

static bool check(const Serial *serial, enum sp_return result, const char *action, GError **error)
{
    return result == SP_OK ||
           orb_fail(error, ORB_ERROR_BENCH, "%s: cannot %s: %s", serial->path, action,
                    result == SP_ERR_FAIL ? g_strerror(errno) : "the port does not support it");
}

static bool serial_write(OrbTarget *target, const uint8_t *bytes, size_t length, GError **error)
{
    Serial *serial = (Serial *)target;
    orb_line_count(&serial->line, length);
    return orb_channel_write(&serial->channel, bytes, length, error);
}

static bool serial_read(OrbTarget *target, uint8_t *bytes, size_t capacity, int64_t timeout_us,
                        size_t *received, GError **error)
{
    const Serial *serial = (Serial *)target;
    return orb_channel_read(&serial->channel, bytes, capacity, orb_deadline_after(timeout_us),
                            received, error);
}

/* After the kernel's queue comes the adapter's own, of which many drivers know nothing. */
static bool drain(Serial *serial, GError **error)
{
    enum {
        ADAPTER_BUFFER_BYTES = 1024
    };
    if (!orb_tty_drain(serial->tty, error)) {
        return false;
    }
    OrbLine full_adapter = {.baud = serial->line.baud};
    orb_line_count(&full_adapter, ADAPTER_BUFFER_BYTES);
    serial->line.idle_at_us = MIN(serial->line.idle_at_us, full_adapter.idle_at_us);
    orb_line_await_idle(&serial->line);
    return true;
}

static bool serial_set_baud(OrbTarget *target, uint32_t baud, GError **error)
{
    Serial *serial = (Serial *)target;
    if (!drain(serial, error)) {
        return false;
    }
    /* Some builds of libserialport have only the standard rates. */
    const bool is_set = sp_set_baudrate(serial->port, (int)baud) == SP_OK &&
                        orb_line_rates_agree(baud, orb_tty_baud(serial->channel.read_fd));
    if (!is_set && !orb_tty_set_baud(serial->tty, baud, error)) {
        return false;
    }
    serial->line.baud = baud;
    return true;
}

/* An FTDI adapter otherwise holds each reply back for 16 ms. Returns whether anything changed. */
static bool set_low_latency(int fd, bool on)
{
    struct serial_struct driver = {0};
    if (ioctl(fd, TIOCGSERIAL, &driver) != 0 ||
        ((driver.flags & (int)ASYNC_LOW_LATENCY) != 0) == on) {
        return false;
    }
    driver.flags ^= (int)ASYNC_LOW_LATENCY;
    return ioctl(fd, TIOCSSERIAL, &driver) == 0;
}

static void serial_close(OrbTarget *target)
{
    Serial *serial = (Serial *)target;
    if (serial->is_open) {
        drain(serial, NULL);
        if (serial->lowered_latency) {
            set_low_latency(serial->channel.read_fd, false);
        }
        ioctl(serial->channel.read_fd, TIOCNXCL);
        sp_close(serial->port);
    }
    orb_tty_close(serial->tty);
    sp_free_port(serial->port);
    g_free(serial->path);
    g_free(serial);
}

static const OrbTargetOps serial_ops = {
    .write = serial_write,
    .read = serial_read,
    .set_baud = serial_set_baud,
    .close = serial_close,
};

/* Programs claim a port in three ways: a lock file, flock(), and TIOCEXCL, which root can pass. */
static bool claim(Serial *serial, GError **error)
{
    const int holder = orb_ports_lock_holder(UUCP_LOCK_DIRECTORY, sp_get_port_name(serial->port));
    if (holder) {
        return orb_fail(error, ORB_ERROR_BENCH, "%s: the port is busy; process %d has locked it",
                        serial->path, holder);
    }
    serial->tty = orb_tty_open(serial->path, error);
    if (!serial->tty) {
        return false;
    }
    int exclusive = 0;
    ioctl(orb_tty_fd(serial->tty), TIOCGEXCL, &exclusive);
    return !exclusive ||
           orb_fail(error, ORB_ERROR_BENCH,
                    "%s: the port is busy; another program has it for itself", serial->path);
}

static bool open_port(Serial *serial, GError **error)
{
    enum sp_return result = sp_open(serial->port, SP_MODE_READ_WRITE);
    if (result == SP_ERR_FAIL && errno == EWOULDBLOCK) {
        /* Releases after 0.1.1 take the lock themselves, and ours was in the way. */
        flock(orb_tty_fd(serial->tty), LOCK_UN);
        result = sp_open(serial->port, SP_MODE_READ_WRITE);
    }
    if (!check(serial, result, "open", error)) {
        return false;
    }
    int fd = -1;
    sp_get_port_handle(serial->port, &fd);
    fcntl(fd, F_SETFD, FD_CLOEXEC);
    ioctl(fd, TIOCEXCL);
    serial->is_open = true;
    serial->lowered_latency = set_low_latency(fd, true);
    serial->channel = (OrbChannel){
        .name = serial->path,
        .ending = "the port is gone; was it unplugged?",
        .read_fd = fd,
        .write_fd = fd,
        .read_some = read_some,
        .write_some = write_some,
        .handle = serial->port,
    };
    return true;
}

static bool set_frame(const Serial *serial, GError **error)
{
    struct sp_port_config *config;
    if (!check(serial, sp_new_config(&config), "set 8N1", error)) {
        return false;
    }
    sp_set_config_bits(config, 8);
    sp_set_config_parity(config, SP_PARITY_NONE);
    sp_set_config_stopbits(config, 1);
    sp_set_config_flowcontrol(config, SP_FLOWCONTROL_NONE);
    /* Hardware flow control is turned off only if RTS is given a level in the same call. */
    sp_set_config_rts(config, SP_RTS_ON);
    const bool is_set = check(serial, sp_set_config(serial->port, config), "set 8N1", error);
    sp_free_config(config);
    return is_set;
}

static OrbTarget *serial_open(const char *path, const OrbTargetOptions *options, GError **error)
{
    struct sp_port *port = orb_ports_find(path);
    if (!port) {
        return orb_transport_pty.open(path, options, error);
    }
    Serial *serial = g_new0(Serial, 1);
    serial->target.ops = &serial_ops;
    serial->path = g_strdup(path);
    serial->port = port;
    serial->line.baud = options->baud;

    g_autoptr(OrbTarget) target = &serial->target;
    const bool ready = claim(serial, error) && open_port(serial, error) &&
                       set_frame(serial, error) && serial_set_baud(target, options->baud, error);
    return ready ? g_steal_pointer(&target) : NULL;
}

const OrbTransport orb_transport_serial = {
    .prefix = "",
    .form = "PATH",
    .ops = &serial_ops,
    .open = serial_open,
};
