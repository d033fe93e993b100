/*
 * Linux i2c-dev. Each byte is a transaction of its own, for three reasons: the kernel cannot pause
 * between the bytes of a message, as the manuals require; after a NAK it does not say how many of
 * them were taken, so a retry could send one twice; and one byte is within every adapter's limits.
 */
#include "decoders/support/error.h"
#include "harness/target/deadline.h"
#include "harness/target/transport.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    /* VK162-12 4.1.1. The first also covers the 375 us that it asks for between transactions. */
    WRITE_GAP_US = 625,
    READ_GAP_US = 3000,

    RETRY_GAP_US = 2000,
    RETRY_MS = 500, /* a display that is busy storing a screen refuses bytes meanwhile */

    FIRST_ADDRESS = 0x08,
    LAST_ADDRESS = 0x77,
};

typedef struct {
    OrbTarget target;
    char *name;
    int fd;
    uint8_t address7;
    int64_t last_transfer_us;
} I2c;

bool orb_target_address_is_usable(uint8_t address7)
{
    return address7 >= FIRST_ADDRESS && address7 <= LAST_ADDRESS;
}

static bool fail_at(const I2c *i2c, uint8_t address7, OrbErrorCode code, const char *problem,
                    GError **error)
{
    return orb_fail(error, code, "%s: address 0x%02X (7-bit 0x%02X): %s", i2c->name,
                    (unsigned)address7 << 1, address7, problem);
}

/* Returns 0 or an errno. */
static int transfer_once(I2c *i2c, uint8_t *byte, bool reading)
{
    /* Some drivers give up on a signal, and it is then unknown whether the byte was taken. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    const ssize_t count = reading ? read(i2c->fd, byte, 1) : write(i2c->fd, byte, 1);
    const int cause = count < 0 ? errno : count == 0 ? EREMOTEIO : 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    i2c->last_transfer_us = g_get_monotonic_time();
    return cause;
}

/* The kernel documents ENXIO for a refused address; many drivers give EREMOTEIO for any NAK. */
static bool is_nak(int cause)
{
    return cause == ENXIO || cause == EREMOTEIO;
}

/* EAGAIN is lost arbitration and EBUSY a bus that never came free. Other faults leave it open. */
static bool was_surely_not_taken(int cause)
{
    return is_nak(cause) || cause == EAGAIN || cause == EBUSY;
}

static const char *explain(int cause)
{
    switch (cause) {
    case ENXIO:
    case EREMOTEIO:
        return "not acknowledged; check the address, the wiring and the I2C jumpers";
    case EAGAIN:
        return "another master keeps winning the bus";
    case EBUSY:
        return "the bus stays busy; is SDA or SCL held low?";
    case ETIMEDOUT:
        return "the transfer timed out; is SCL held low?";
    case EOPNOTSUPP:
        return "the adapter speaks only SMBus, not plain I2C";
    case ENODEV:
    case ESHUTDOWN:
        return "the adapter is gone";
    default:
        return g_strerror(cause);
    }
}

static bool transfer(I2c *i2c, uint8_t *byte, bool reading, GError **error)
{
    const int64_t gap_us = reading ? READ_GAP_US : WRITE_GAP_US;
    orb_deadline_sleep(i2c->last_transfer_us + gap_us);
    const int64_t deadline_us = orb_deadline_after(RETRY_MS * G_TIME_SPAN_MILLISECOND);
    int cause = transfer_once(i2c, byte, reading);
    /* Attempts are counted too, so that a starved process does not give up on its first. */
    enum {
        LEAST_ATTEMPTS = 10
    };
    for (int attempts = 1; was_surely_not_taken(cause) &&
                           (attempts < LEAST_ATTEMPTS || i2c->last_transfer_us < deadline_us);
         attempts++) {
        orb_deadline_sleep(i2c->last_transfer_us + MAX(gap_us, RETRY_GAP_US));
        cause = transfer_once(i2c, byte, reading);
    }
    return cause == 0 ||
           fail_at(i2c, i2c->address7, is_nak(cause) ? ORB_ERROR_NAK : ORB_ERROR_BENCH,
                   explain(cause), error);
}

static bool i2c_write(OrbTarget *target, const uint8_t *bytes, size_t length, GError **error)
{
    for (size_t i = 0; i < length; i++) {
        uint8_t byte = bytes[i];
        if (!transfer((I2c *)target, &byte, false, error)) {
            return false;
        }
    }
    return true;
}

static bool i2c_read(OrbTarget *target, uint8_t *bytes, size_t capacity,
                     int64_t timeout_us G_GNUC_UNUSED, size_t *received, GError **error)
{
    for (*received = 0; *received < capacity; ++*received) {
        if (!transfer((I2c *)target, &bytes[*received], true, error)) {
            return false;
        }
    }
    return true;
}

/* Displays share a bus, so the lock is on one byte of the device file: the address. */
static bool lock_address(const I2c *i2c, uint8_t address7, short kind)
{
    struct flock range = {.l_type = kind, .l_whence = SEEK_SET, .l_start = address7, .l_len = 1};
    return fcntl(i2c->fd, F_OFD_SETLK, &range) == 0 || (errno != EAGAIN && errno != EACCES);
}

static bool i2c_set_address(OrbTarget *target, uint8_t address7, GError **error)
{
    I2c *i2c = (I2c *)target;
    if (!orb_target_address_is_usable(address7)) {
        return fail_at(i2c, address7, ORB_ERROR_BENCH, "reserved by the I2C specification", error);
    }
    if (address7 == i2c->address7) {
        return true;
    }
    if (!lock_address(i2c, address7, F_WRLCK)) {
        return fail_at(i2c, address7, ORB_ERROR_BENCH,
                       "busy; another program or target has locked it", error);
    }
    if (ioctl(i2c->fd, I2C_SLAVE, (unsigned long)address7) != 0) {
        const int cause = errno;
        lock_address(i2c, address7, F_UNLCK);
        return cause == EBUSY ? fail_at(i2c, address7, ORB_ERROR_BENCH,
                                        "busy; a kernel driver is bound to it", error)
                              : orb_fail(error, ORB_ERROR_BENCH, "%s: not an I2C adapter (%s)",
                                         i2c->name, g_strerror(cause));
    }
    lock_address(i2c, i2c->address7, F_UNLCK);
    i2c->address7 = address7;
    return true;
}

static void i2c_close(OrbTarget *target)
{
    I2c *i2c = (I2c *)target;
    if (i2c->fd >= 0) {
        close(i2c->fd);
    }
    g_free(i2c->name);
    g_free(i2c);
}

static const OrbTargetOps i2c_ops = {
    .is_i2c = true,
    .write = i2c_write,
    .read = i2c_read,
    .set_address = i2c_set_address,
    .close = i2c_close,
};

static OrbTarget *i2c_open(const char *path, const OrbTargetOptions *options, GError **error)
{
    I2c *i2c = g_new(I2c, 1);
    *i2c = (I2c){.target.ops = &i2c_ops, .name = g_strconcat("i2c:", path, NULL), .fd = -1};
    g_autoptr(OrbTarget) target = &i2c->target;
    if (!orb_target_address_is_usable(options->address7)) {
        fail_at(i2c, options->address7, ORB_ERROR_INPUT, "reserved by the I2C specification",
                error);
        return NULL;
    }
    i2c->fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (i2c->fd < 0) {
        const int cause = errno;
        orb_fail(error, ORB_ERROR_BENCH, "%s: cannot open: %s%s", i2c->name, g_strerror(cause),
                 cause == ENOENT   ? "; is the module i2c-dev loaded?"
                 : cause == EACCES ? "; adapters usually need the group 'i2c'"
                                   : "");
        return NULL;
    }
    return i2c_set_address(target, options->address7, error) ? g_steal_pointer(&target) : NULL;
}

const OrbTransport orb_transport_i2c = {
    .prefix = "i2c:",
    .form = "i2c:PATH",
    .ops = &i2c_ops,
    .open = i2c_open,
};
