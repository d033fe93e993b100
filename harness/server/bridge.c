/* The client's end of the control socket, which makes a served simulator a fixture. */
#include "decoders/support/error.h"
#include "harness/server/control_socket.h"
#include "harness/server/socket.h"

#include <limits.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

typedef struct {
    int socket_fd;
    GByteArray *requests; /* not yet sent; the server takes none while its replies go unread */
    bool input_ended;
} Bridge;

static void pass_requests(Bridge *bridge, bool input_ready)
{
    uint8_t chunk[PIPE_BUF];
    if (input_ready) {
        const ssize_t count = read(STDIN_FILENO, chunk, sizeof chunk);
        g_byte_array_append(bridge->requests, chunk, (guint)MAX(count, 0));
        bridge->input_ended = count <= 0;
    }
    if (bridge->requests->len) {
        const ssize_t count = send(bridge->socket_fd, bridge->requests->data, bridge->requests->len,
                                   MSG_DONTWAIT | MSG_NOSIGNAL);
        g_byte_array_remove_range(bridge->requests, 0, (guint)MAX(count, 0));
    }
    if (input_ready && bridge->input_ended) {
        shutdown(bridge->socket_fd, SHUT_WR);
    }
}

/* False once the server has closed, or nobody takes the replies. */
static bool pass_replies(const Bridge *bridge)
{
    uint8_t chunk[PIPE_BUF];
    const ssize_t count = read(bridge->socket_fd, chunk, sizeof chunk);
    return count > 0 && fwrite(chunk, (size_t)count, 1, stdout) == 1 && fflush(stdout) == 0;
}

bool orb_control_socket_bridge(const char *path, GError **error)
{
    g_autoptr(GByteArray) requests = g_byte_array_new();
    Bridge bridge = {orb_socket_connect_unix(path, error), requests, false};
    if (bridge.socket_fd < 0) {
        return false;
    }
    for (bool open = true; open;) {
        struct pollfd fds[] = {
            {.fd = bridge.input_ended || requests->len ? -1 : STDIN_FILENO, .events = POLLIN},
            {.fd = bridge.socket_fd, .events = requests->len ? POLLIN | POLLOUT : POLLIN},
        };
        poll(fds, G_N_ELEMENTS(fds), -1);
        pass_requests(&bridge, fds[0].revents != 0);
        open = !(fds[1].revents & ~POLLOUT) || pass_replies(&bridge);
    }
    close(bridge.socket_fd);
    return bridge.input_ended || ferror(stdout) ||
           orb_fail(error, ORB_ERROR_BENCH, "%s: the simulator closed the connection", path);
}
