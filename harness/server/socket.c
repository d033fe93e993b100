#include "harness/server/socket.h"

#include "decoders/support/error.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

static const int enabled = 1;

static int abandon(int fd, const char *name, const char *verb, OrbErrorCode code, GError **error)
{
    orb_fail(error, code, "%s: cannot %s: %s", name, verb, g_strerror(errno));
    if (fd >= 0) {
        close(fd);
    }
    return -1;
}

static struct addrinfo *resolve(const char *address, GError **error)
{
    const char *colon = strrchr(address, ':');
    const char *port = colon ? colon + 1 : address;
    if (!g_ascii_string_to_unsigned(port, 10, 0, UINT16_MAX, NULL, NULL)) {
        orb_fail(error, ORB_ERROR_INPUT, "%s: expected [ADDRESS:]PORT, with a port from 0 to 65535",
                 address);
        return NULL;
    }
    g_autofree char *host = g_strndup(address, colon ? (size_t)(colon - address) : 0);
    g_strstrip(g_strdelimit(host, "[]", ' '));
    /* "localhost" may give ::1 first, where a host that dials 127.0.0.1 would find nobody. */
    const bool loopback = !*host || strcmp(host, "localhost") == 0;
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found = NULL;
    const int problem = getaddrinfo(loopback ? "127.0.0.1" : host, port, &hints, &found);
    if (problem) {
        orb_fail(error, ORB_ERROR_INPUT, "%s: %s", address, gai_strerror(problem));
    }
    return found;
}

static char *bound_name(int fd)
{
    struct sockaddr_storage address;
    socklen_t length = sizeof address;
    char host[NI_MAXHOST] = "";
    char port[NI_MAXSERV] = "";
    if (getsockname(fd, (struct sockaddr *)&address, &length) == 0) {
        getnameinfo((struct sockaddr *)&address, length, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV);
    }
    return g_strdup_printf(strchr(host, ':') ? "[%s]:%s" : "%s:%s", host, port);
}

int orb_socket_listen_tcp(const char *address, char **bound, GError **error)
{
    struct addrinfo *found = resolve(address, error);
    if (!found) {
        return -1;
    }
    int fd = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    /* Accepted sockets inherit TCP_NODELAY, without which one-byte replies would lag. */
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &enabled, sizeof enabled) == 0 &&
        setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &enabled, sizeof enabled) == 0 &&
        bind(fd, found->ai_addr, found->ai_addrlen) == 0 && listen(fd, SOMAXCONN) == 0) {
        *bound = bound_name(fd);
    } else {
        fd = abandon(fd, address, "listen", ORB_ERROR_BENCH, error);
    }
    freeaddrinfo(found);
    return fd;
}

static bool unix_address(const char *path, struct sockaddr_un *address, GError **error)
{
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    const size_t length = g_strlcpy(address->sun_path, path, sizeof address->sun_path);
    return (length > 0 && length < sizeof address->sun_path) ||
           orb_fail(error, ORB_ERROR_INPUT,
                    "%s: a socket's path must be within the limit of 1 to %zu bytes", path,
                    sizeof address->sun_path - 1);
}

int orb_socket_connect_unix(const char *path, GError **error)
{
    struct sockaddr_un address;
    if (!unix_address(path, &address, error)) {
        return -1;
    }
    const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    return fd >= 0 && connect(fd, (struct sockaddr *)&address, sizeof address) == 0
               ? fd
               : abandon(fd, path, "reach a simulator's --control socket", ORB_ERROR_BENCH, error);
}

static bool make_room(const char *path, GError **error)
{
    struct stat status;
    if (lstat(path, &status) != 0) {
        return true;
    }
    if (!S_ISSOCK(status.st_mode)) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "%s: something else is there, and was left as it is", path);
    }
    const int fd = orb_socket_connect_unix(path, NULL);
    if (fd >= 0) {
        close(fd);
        return orb_fail(error, ORB_ERROR_BENCH, "%s: another program is serving there", path);
    }
    unlink(path);
    return true;
}

int orb_socket_listen_unix(const char *path, GError **error)
{
    struct sockaddr_un address;
    if (!unix_address(path, &address, error) || !make_room(path, error)) {
        return -1;
    }
    /* Linux gives the socket's file the mode of its descriptor. */
    const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    return fd >= 0 && fchmod(fd, S_IRUSR | S_IWUSR) == 0 &&
                   bind(fd, (struct sockaddr *)&address, sizeof address) == 0 &&
                   listen(fd, SOMAXCONN) == 0
               ? fd
               : abandon(fd, path, "listen", ORB_ERROR_INPUT, error);
}

int orb_socket_accept(int listen_fd)
{
    return accept4(listen_fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
}
