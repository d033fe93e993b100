#include "harness/target/served_pty.h"

#include "decoders/support/error.h"
#include "harness/target/tty.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define PTY_DIRECTORY "/dev/pts/"

struct OrbServedPty {
    int server_fd;
    int host_fd; /* held open, since the server's end hangs up whenever the last host closes */
    char device[sizeof PTY_DIRECTORY "4294967295"];
    char *link_path;
};

static bool create_terminal(OrbServedPty *pty, uint32_t baud, GError **error)
{
    pty->server_fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (pty->server_fd >= 0 && grantpt(pty->server_fd) == 0 && unlockpt(pty->server_fd) == 0 &&
        ptsname_r(pty->server_fd, pty->device, sizeof pty->device) == 0) {
        pty->host_fd = open(pty->device, O_RDWR | O_NOCTTY | O_CLOEXEC);
    }
    return (pty->host_fd >= 0 && orb_tty_make_raw(pty->host_fd) &&
            orb_tty_request_baud(pty->host_fd, baud)) ||
           orb_fail(error, ORB_ERROR_BENCH, "cannot create a pseudo-terminal: %s",
                    g_strerror(errno));
}

/* A server that was killed leaves such a link, and its terminal's number may be in use again. */
static bool is_left_over(const char *path)
{
    g_autofree char *target = g_file_read_link(path, NULL);
    return target &&
           (g_str_has_prefix(target, PTY_DIRECTORY) || !g_file_test(path, G_FILE_TEST_EXISTS));
}

static bool create_link(OrbServedPty *pty, const char *path, GError **error)
{
    if (is_left_over(path)) {
        unlink(path);
    }
    if (symlink(pty->device, path) != 0) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s: cannot create the link: %s", path,
                        errno == EEXIST ? "something else is there, and was left as it is"
                                        : g_strerror(errno));
    }
    pty->link_path = g_strdup(path);
    return true;
}

OrbServedPty *orb_served_pty_open(const char *link_path, uint32_t baud, GError **error)
{
    g_autoptr(OrbServedPty) pty = g_new(OrbServedPty, 1);
    *pty = (OrbServedPty){.server_fd = -1, .host_fd = -1};
    const bool ready = create_terminal(pty, baud, error) && create_link(pty, link_path, error);
    return ready ? g_steal_pointer(&pty) : NULL;
}

void orb_served_pty_close(OrbServedPty *pty)
{
    if (!pty) {
        return;
    }
    g_autofree char *target = pty->link_path ? g_file_read_link(pty->link_path, NULL) : NULL;
    if (pty->link_path && g_strcmp0(target, pty->device) == 0) {
        unlink(pty->link_path);
    }
    if (pty->host_fd >= 0) {
        close(pty->host_fd);
    }
    if (pty->server_fd >= 0) {
        close(pty->server_fd);
    }
    g_free(pty->link_path);
    g_free(pty);
}

int orb_served_pty_fd(const OrbServedPty *pty)
{
    return pty->server_fd;
}

uint32_t orb_served_pty_baud(const OrbServedPty *pty)
{
    return orb_tty_baud(pty->server_fd);
}
