/* Raw TCP: a serial server whose port is set up at its own end, or an emulator. */
#include "harness/target/tcp.h"

#include "decoders/support/error.h"
#include "harness/target/channel.h"
#include "harness/target/deadline.h"
#include "harness/target/transport.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum {
    CONNECT_S = 5,
    UNACKNOWLEDGED_MS = 10000,
    FAREWELL_MS = 250,
};

typedef struct {
    OrbTarget target;
    char *name;
    OrbChannel channel;
} Tcp;

/* Returns the host, which the caller frees, or NULL if `address` is malformed. */
static char *split_address(const char *address, const char **port)
{
    const char *colon = strrchr(address, ':');
    if (!colon || !g_ascii_string_to_unsigned(colon + 1, 10, 1, UINT16_MAX, NULL, NULL)) {
        return NULL;
    }
    *port = colon + 1;
    const size_t length = (size_t)(colon - address);
    const bool bracketed = length >= 2 && address[0] == '[' && address[length - 1] == ']';
    g_autofree char *host =
        bracketed ? g_strndup(address + 1, length - 2) : g_strndup(address, length);
    g_autofree char *unscoped = g_strndup(host, strcspn(host, "%"));
    struct in6_addr ipv6;
    const bool plausible = *host && !strpbrk(host, "[]/ ") &&
                           (!strchr(host, ':') || inet_pton(AF_INET6, unscoped, &ipv6) == 1);
    return plausible ? g_steal_pointer(&host) : NULL;
}

bool orb_tcp_is_address(const char *address)
{
    const char *port;
    g_autofree char *host = split_address(address, &port);
    return host != NULL;
}

static void set_option(int fd, int option, int value)
{
    setsockopt(fd, IPPROTO_TCP, option, &value, sizeof value);
}

/* Returns 0 or an errno. */
static int await_connection(int fd, const struct addrinfo *peer)
{
    if (connect(fd, peer->ai_addr, peer->ai_addrlen) == 0) {
        return 0;
    }
    if (errno != EINPROGRESS && errno != EINTR) {
        return errno;
    }
    if (!orb_deadline_poll(fd, POLLOUT, orb_deadline_after(CONNECT_S * G_TIME_SPAN_SECOND))) {
        return ETIMEDOUT;
    }
    int cause;
    socklen_t size = sizeof cause;
    return getsockopt(fd, SOL_SOCKET, SO_ERROR, &cause, &size) == 0 ? cause : errno;
}

static int connect_to_any(const struct addrinfo *peers, const char *name, GError **error)
{
    int cause = EHOSTUNREACH;
    for (const struct addrinfo *peer = peers; peer; peer = peer->ai_next) {
        const int fd = socket(peer->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
        cause = fd < 0 ? errno : await_connection(fd, peer);
        if (cause == 0) {
            return fd;
        }
        if (fd >= 0) {
            close(fd);
        }
    }
    orb_fail(error, ORB_ERROR_BENCH, "%s: cannot connect: %s", name, g_strerror(cause));
    return -1;
}

static int connect_to(const char *address, const char *name, GError **error)
{
    const char *port = NULL;
    g_autofree char *host = split_address(address, &port);
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *peers;
    const int result = getaddrinfo(host, port, &hints, &peers);
    if (result != 0) {
        orb_fail(error, ORB_ERROR_BENCH, "%s: cannot find the host: %s", name,
                 result == EAI_SYSTEM ? g_strerror(errno) : gai_strerror(result));
        return -1;
    }
    const int fd = connect_to_any(peers, name, error);
    freeaddrinfo(peers);
    return fd;
}

static bool tcp_write(OrbTarget *target, const uint8_t *bytes, size_t length, GError **error)
{
    return orb_channel_write(&((Tcp *)target)->channel, bytes, length, error);
}

static bool tcp_read(OrbTarget *target, uint8_t *bytes, size_t capacity, int64_t timeout_us,
                     size_t *received, GError **error)
{
    const OrbChannel *channel = &((Tcp *)target)->channel;
    /* A server that uses Nagle's algorithm holds the rest of a reply until we acknowledge. */
    set_option(channel->read_fd, TCP_QUICKACK, 1);
    return orb_channel_read(channel, bytes, capacity, orb_deadline_after(timeout_us), received,
                            error);
}

static void tcp_close(OrbTarget *target)
{
    Tcp *tcp = (Tcp *)target;
    /* Closing with input unread resets the connection, and the server may drop our last bytes. */
    shutdown(tcp->channel.write_fd, SHUT_WR);
    orb_channel_await_end(&tcp->channel, orb_deadline_after(FAREWELL_MS * G_TIME_SPAN_MILLISECOND));
    close(tcp->channel.read_fd);
    g_free(tcp->name);
    g_free(tcp);
}

static const OrbTargetOps tcp_ops = {
    .write = tcp_write,
    .read = tcp_read,
    .close = tcp_close,
};

OrbTarget *orb_tcp_connect(const char *address, const char *name, GError **error)
{
    const int fd = connect_to(address, name, error);
    if (fd < 0) {
        return NULL;
    }
    set_option(fd, TCP_NODELAY, 1);
    /* A network that has gone must soon show as such, not as a display that is silent. */
    set_option(fd, TCP_USER_TIMEOUT, UNACKNOWLEDGED_MS);

    Tcp *tcp = g_new0(Tcp, 1);
    tcp->target.ops = &tcp_ops;
    tcp->name = g_strdup(name);
    tcp->channel = (OrbChannel){
        .name = tcp->name, .ending = "the connection was closed", .read_fd = fd, .write_fd = fd};
    return &tcp->target;
}

static OrbTarget *tcp_open(const char *address, const OrbTargetOptions *options G_GNUC_UNUSED,
                           GError **error)
{
    g_autofree char *name = g_strconcat(orb_transport_tcp.prefix, address, NULL);
    return orb_tcp_connect(address, name, error);
}

const OrbTransport orb_transport_tcp = {
    .prefix = "tcp:",
    .form = "tcp:HOST:PORT",
    .ops = &tcp_ops,
    .is_well_formed = orb_tcp_is_address,
    .open = tcp_open,
};
