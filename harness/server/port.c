#include "harness/server/port.h"

#include "decoders/support/error.h"
#include "harness/server/socket.h"
#include "harness/target/deadline.h"
#include "harness/target/served_pty.h"

#include <errno.h>
#include <limits.h>
#include <termios.h>
#include <unistd.h>

enum {
    /* The terminal starts at a rate that no host wants, so that a host that sets none is known. */
    UNSET_BAUD = 50,
    /* A host that does not read is not listened to either, once this much waits for it. */
    MAX_UNSENT_BYTES = 64 * 1024,
};

struct OrbHostPort {
    char *name;
    OrbServedPty *pty;
    int listen_fd;
    int read_fd; /* -1 while no host is there */
    int write_fd;
    bool input_ended;
    GByteArray *unsent;
    GError *failure;
};

static OrbHostPort *create(char *name, int read_fd, int write_fd)
{
    OrbHostPort *port = g_new(OrbHostPort, 1);
    *port = (OrbHostPort){
        .listen_fd = -1, .read_fd = read_fd, .write_fd = write_fd, .unsent = g_byte_array_new()};
    port->name = name;
    return port;
}

OrbHostPort *orb_host_port_pty(const char *link_path, GError **error)
{
    OrbServedPty *pty = orb_served_pty_open(link_path, UNSET_BAUD, error);
    if (!pty) {
        return NULL;
    }
    OrbHostPort *port = create(g_strdup(link_path), orb_served_pty_fd(pty), orb_served_pty_fd(pty));
    port->pty = pty;
    return port;
}

OrbHostPort *orb_host_port_listen(const char *address, GError **error)
{
    char *name = NULL;
    const int listen_fd = orb_socket_listen_tcp(address, &name, error);
    if (listen_fd < 0) {
        return NULL;
    }
    OrbHostPort *port = create(name, -1, -1);
    port->listen_fd = listen_fd;
    return port;
}

OrbHostPort *orb_host_port_stdio(void)
{
    return create(g_strdup("standard input and output"), STDIN_FILENO, STDOUT_FILENO);
}

static void release_host(OrbHostPort *port)
{
    if (port->listen_fd >= 0 && port->read_fd >= 0) {
        close(port->read_fd);
    }
    port->read_fd = port->write_fd = -1;
    port->input_ended = false;
    g_byte_array_set_size(port->unsent, 0);
}

void orb_host_port_close(OrbHostPort *port)
{
    if (!port) {
        return;
    }
    release_host(port);
    if (port->listen_fd >= 0) {
        close(port->listen_fd);
    }
    orb_served_pty_close(port->pty);
    g_clear_error(&port->failure);
    g_byte_array_unref(port->unsent);
    g_free(port->name);
    g_free(port);
}

const char *orb_host_port_name(const OrbHostPort *port)
{
    return port->name;
}

uint32_t orb_host_port_baud(const OrbHostPort *port)
{
    const uint32_t baud = port->pty ? orb_served_pty_baud(port->pty) : 0;
    return baud == UNSET_BAUD ? 0 : baud;
}

static bool takes_input(const OrbHostPort *port)
{
    return port->read_fd >= 0 && !port->input_ended && port->unsent->len < MAX_UNSENT_BYTES;
}

void orb_host_port_watch(const OrbHostPort *port, bool for_input,
                         struct pollfd fds[ORB_PORT_POLL_COUNT])
{
    const int input_fd = port->read_fd < 0   ? port->listen_fd
                         : takes_input(port) ? port->read_fd
                                             : -1;
    fds[0] = (struct pollfd){.fd = for_input ? input_fd : -1, .events = POLLIN};
    fds[1] = (struct pollfd){.fd = port->unsent->len ? port->write_fd : -1, .events = POLLOUT};
}

/* A TCP host that breaks off has merely left. Anywhere else it is the end. */
static void note_failure(OrbHostPort *port, const char *verb)
{
    if (port->listen_fd < 0 && !port->failure) {
        orb_fail(&port->failure, errno == EPIPE ? ORB_ERROR_CLOSED : ORB_ERROR_INPUT,
                 "%s: cannot %s: %s", port->name, verb, g_strerror(errno));
    }
}

/* Standard input and output are shared with others, so they stay blocking and are polled first. */
size_t orb_host_port_read(OrbHostPort *port, uint8_t *bytes, size_t capacity)
{
    if (port->read_fd < 0 && port->listen_fd >= 0) {
        port->read_fd = port->write_fd = orb_socket_accept(port->listen_fd);
    }
    if (!takes_input(port) || !orb_deadline_poll(port->read_fd, POLLIN, 0)) {
        return 0;
    }
    const ssize_t count = read(port->read_fd, bytes, capacity);
    if (count < 0 && (errno == EAGAIN || errno == EINTR)) {
        return 0;
    }
    if (count < 0) {
        note_failure(port, "read");
    }
    port->input_ended = count <= 0;
    return (size_t)MAX(count, 0);
}

void orb_host_port_write(OrbHostPort *port, const uint8_t *bytes, size_t length)
{
    if (port->write_fd >= 0) {
        g_byte_array_append(port->unsent, bytes, (guint)length);
    }
}

/* A host may leave the terminal echoing, which would feed the display its own replies. */
static void stop_echo(int fd)
{
    struct termios settings;
    if (tcgetattr(fd, &settings) == 0 && settings.c_lflag & (ECHO | ECHONL)) {
        settings.c_lflag &= ~(tcflag_t)(ECHO | ECHONL);
        tcsetattr(fd, TCSANOW, &settings);
    }
}

void orb_host_port_flush(OrbHostPort *port)
{
    GByteArray *unsent = port->unsent;
    if (port->pty && unsent->len) {
        stop_echo(port->write_fd);
    }
    while (unsent->len && orb_deadline_poll(port->write_fd, POLLOUT, 0)) {
        const ssize_t count = write(port->write_fd, unsent->data, MIN(unsent->len, PIPE_BUF));
        if (count < 0 && (errno == EAGAIN || errno == EINTR)) {
            break;
        }
        if (count < 0) {
            note_failure(port, "write");
        }
        g_byte_array_remove_range(unsent, 0, count < 0 ? unsent->len : (guint)count);
    }
    if (port->pty) {
        g_byte_array_set_size(unsent, 0);
    }
}

void orb_host_port_settle(OrbHostPort *port)
{
    if (port->input_ended && port->unsent->len == 0) {
        release_host(port);
    }
}

bool orb_host_port_is_finished(const OrbHostPort *port)
{
    return port->failure || (port->read_fd < 0 && port->listen_fd < 0);
}

const GError *orb_host_port_failure(const OrbHostPort *port)
{
    return port->failure;
}
