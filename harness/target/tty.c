#include "harness/target/tty.h"

#include "decoders/support/error.h"
#include "harness/target/channel.h"
#include "harness/target/deadline.h"
#include "harness/target/line.h"

/* The kernel's termios2 takes any rate. Its header cannot be mixed with <termios.h>. */
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    DRAIN_STEP_US = 1000
};

struct OrbTty {
    char *path;
    int fd;
    struct termios2 found;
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
    struct termios2 found;
    if (flock(fd, LOCK_EX | LOCK_NB) != 0 || ioctl(fd, TCGETS2, &found) != 0) {
        fail_to_open(path, errno == EINVAL ? ENOTTY : errno, error);
        close(fd);
        return NULL;
    }
    OrbTty *tty = g_new(OrbTty, 1);
    *tty = (OrbTty){g_strdup(path), fd, found};
    return tty;
}

static int count_unsent(int fd)
{
    int count;
    return ioctl(fd, TIOCOUTQ, &count) == 0 ? count : -1;
}

void orb_tty_close(OrbTty *tty)
{
    if (!tty) {
        return;
    }
    /* close() would wait half a minute for bytes that are stuck. */
    if (count_unsent(tty->fd) > 0) {
        ioctl(tty->fd, TCFLSH, TCOFLUSH);
    }
    ioctl(tty->fd, TCSETS2, &tty->found);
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

/* A program that reads the rate with cfgetospeed() understands only these codes. */
static tcflag_t rate_code(uint32_t baud)
{
    static const struct {
        uint32_t baud;
        tcflag_t code;
    } standard[] = {
        {300, B300},     {600, B600},       {1200, B1200},     {2400, B2400},
        {4800, B4800},   {9600, B9600},     {19200, B19200},   {38400, B38400},
        {57600, B57600}, {115200, B115200}, {230400, B230400}, {460800, B460800},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(standard); i++) {
        if (standard[i].baud == baud) {
            return standard[i].code;
        }
    }
    return BOTHER;
}

bool orb_tty_request_baud(int fd, uint32_t baud)
{
    struct termios2 settings;
    if (ioctl(fd, TCGETS2, &settings) != 0) {
        return false;
    }
    settings.c_cflag = (settings.c_cflag & ~(tcflag_t)(CBAUD | CIBAUD)) | rate_code(baud);
    settings.c_ispeed = baud;
    settings.c_ospeed = baud;
    return ioctl(fd, TCSETS2, &settings) == 0;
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
    struct termios2 settings;
    if (ioctl(fd, TCGETS2, &settings) != 0) {
        return false;
    }
    settings.c_iflag = 0;
    settings.c_oflag = 0;
    settings.c_lflag = 0;
    settings.c_cflag &= ~(tcflag_t)(CSIZE | PARENB | CSTOPB | CRTSCTS);
    settings.c_cflag |= CS8 | CREAD | CLOCAL;
    settings.c_cc[VMIN] = 1;
    settings.c_cc[VTIME] = 0;
    return ioctl(fd, TCSETS2, &settings) == 0;
}

uint32_t orb_tty_baud(int fd)
{
    struct termios2 settings;
    return ioctl(fd, TCGETS2, &settings) == 0 ? settings.c_ospeed : 0;
}
