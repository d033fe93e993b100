#include "harness/target/tty.h"

#include "decoders/support/error.h"
#include "harness/target/any_rate.h"
#include "harness/target/channel.h"
#include "harness/target/deadline.h"
#include "harness/target/line.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

enum {
    DRAIN_STEP_US = 1000
};

struct OrbTty {
    char *path;
    int fd;
    struct termios found;
    uint32_t found_baud; /* a non-standard rate does not fit in `found` */
};

/* Where a rate has a code we use it, since that is all that cfgetospeed() understands. */
static const struct {
    uint32_t baud;
    speed_t code;
} standard_rates[] = {
    {50, B50},         {300, B300},       {600, B600},       {1200, B1200},   {2400, B2400},
    {4800, B4800},     {9600, B9600},     {19200, B19200},   {38400, B38400}, {57600, B57600},
    {115200, B115200}, {230400, B230400}, {460800, B460800},
};

static bool fail_to_open(const char *path, int cause, GError **error)
{
    switch (cause) {
    case ENOENT:
        return orb_fail(error, ORB_ERROR_BENCH,
                        "%s: no such port; 'orbcheck list ports' shows what is plugged in", path);
    case EACCES:
        return orb_fail(error, ORB_ERROR_BENCH,
                        "%s: permission denied; serial ports usually need the group 'dialout'",
                        path);
    case EBUSY:
    case EWOULDBLOCK:
        return orb_fail(error, ORB_ERROR_BENCH,
                        "%s: the port is busy; another program or target has locked it", path);
    case ENOTTY:
        return orb_fail(error, ORB_ERROR_BENCH, "%s: not a serial port or a terminal", path);
    default:
        return orb_fail(error, ORB_ERROR_BENCH, "%s: cannot open: %s", path, g_strerror(cause));
    }
}

OrbTty *orb_tty_open(const char *path, GError **error)
{
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISCHR(status.st_mode)) {
        fail_to_open(path, ENOTTY, error);
        return NULL;
    }
    const int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0) {
        fail_to_open(path, errno, error);
        return NULL;
    }
    struct termios found;
    if (flock(fd, LOCK_EX | LOCK_NB) != 0 || tcgetattr(fd, &found) != 0) {
        fail_to_open(path, errno == EINVAL ? ENOTTY : errno, error);
        close(fd);
        return NULL;
    }
    OrbTty *tty = g_new(OrbTty, 1);
    *tty = (OrbTty){g_strdup(path), fd, found, orb_tty_baud(fd)};
    return tty;
}

/* 0 if the driver does not say, and -1 if the port is gone. */
static int count_unsent(int fd)
{
    int count = 0;
    return ioctl(fd, TIOCOUTQ, &count) == 0 || errno == ENOTTY || errno == EINVAL ? count : -1;
}

void orb_tty_close(OrbTty *tty)
{
    if (!tty) {
        return;
    }
    /* close() would wait half a minute for bytes that are stuck. */
    if (count_unsent(tty->fd) > 0) {
        tcflush(tty->fd, TCOFLUSH);
    }
    tcsetattr(tty->fd, TCSANOW, &tty->found);
    if (tty->found_baud && orb_tty_baud(tty->fd) != tty->found_baud) {
        orb_tty_request_baud(tty->fd, tty->found_baud);
    }
    /* A child that another thread is just starting may share the descriptor for a moment. */
    flock(tty->fd, LOCK_UN);
    close(tty->fd);
    g_free(tty->path);
    g_free(tty);
}

int orb_tty_fd(const OrbTty *tty)
{
    return tty->fd;
}

/* tcdrain() has no time-out, so this watches the queue instead. */
bool orb_tty_drain(const OrbTty *tty, GError **error)
{
    int64_t deadline_us = 0;
    int least = INT_MAX;
    for (int unsent; (unsent = count_unsent(tty->fd)) != 0;) {
        if (unsent < 0) {
            return orb_fail(error, ORB_ERROR_BENCH, "%s: the port is gone (%s)", tty->path,
                            g_strerror(errno));
        }
        if (unsent < least) {
            least = unsent;
            deadline_us = orb_deadline_after(ORB_CHANNEL_STALL_S * G_TIME_SPAN_SECOND);
        } else if (g_get_monotonic_time() >= deadline_us) {
            return orb_fail(error, ORB_ERROR_BENCH, "%s: sent nothing for %d s, with %d bytes left",
                            tty->path, ORB_CHANNEL_STALL_S, unsent);
        }
        orb_deadline_sleep(orb_deadline_after(DRAIN_STEP_US));
    }
    return true;
}

bool orb_tty_request_baud(int fd, uint32_t baud)
{
    for (size_t i = 0; i < G_N_ELEMENTS(standard_rates); i++) {
        struct termios settings;
        if (standard_rates[i].baud == baud) {
            return tcgetattr(fd, &settings) == 0 &&
                   cfsetspeed(&settings, standard_rates[i].code) == 0 &&
                   tcsetattr(fd, TCSANOW, &settings) == 0;
        }
    }
    return orb_any_rate_set(fd, baud);
}

bool orb_tty_set_baud(const OrbTty *tty, uint32_t baud, GError **error)
{
    if (!orb_tty_request_baud(tty->fd, baud)) {
        return orb_fail(error, ORB_ERROR_BENCH, "%s: cannot set %u baud: %s", tty->path, baud,
                        g_strerror(errno));
    }
    /* A driver reports success and takes the nearest rate that it has. */
    const uint32_t actual = orb_tty_baud(tty->fd);
    return orb_line_rates_agree(baud, actual) ||
           orb_fail(error, ORB_ERROR_BENCH, "%s: cannot set %u baud; the port chose %u", tty->path,
                    baud, actual);
}

bool orb_tty_make_raw(int fd)
{
    struct termios settings;
    if (tcgetattr(fd, &settings) != 0) {
        return false;
    }
    settings.c_iflag = 0;
    settings.c_oflag = 0;
    settings.c_lflag = 0;
    settings.c_cflag &= ~(tcflag_t)(CSIZE | PARENB | CSTOPB | CRTSCTS);
    settings.c_cflag |= CS8 | CREAD | CLOCAL;
    settings.c_cc[VMIN] = 1;
    settings.c_cc[VTIME] = 0;
    return tcsetattr(fd, TCSANOW, &settings) == 0;
}

uint32_t orb_tty_baud(int fd)
{
    struct termios settings;
    if (tcgetattr(fd, &settings) != 0) {
        return 0;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(standard_rates); i++) {
        if (standard_rates[i].code == cfgetospeed(&settings)) {
            return standard_rates[i].baud;
        }
    }
    return orb_any_rate_get(fd);
}
