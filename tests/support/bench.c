#include "tests/support/bench.h"

#include "decoders/support/error.h"
#include "decoders/support/hex.h"
#include "harness/target/channel.h"
#include "harness/target/deadline.h"

#include <criterion/criterion.h>
#include <netdb.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static GByteArray *parse(const char *hex)
{
    GByteArray *bytes = g_byte_array_new();
    cr_assert(orb_hex_parse(hex, bytes));
    return bytes;
}

OrbTarget *bench_try_open(const char *spec, GError **error)
{
    signal(SIGPIPE, SIG_IGN);
    return orb_target_open(spec, &(OrbTargetOptions){.baud = 19200, .address7 = 0x28}, error);
}

OrbTarget *bench_open(const char *spec)
{
    g_autoptr(GError) error = NULL;
    OrbTarget *target = bench_try_open(spec, &error);
    cr_assert_not_null(target, "%s", error ? error->message : "");
    return target;
}

void bench_write(OrbTarget *target, const char *hex)
{
    g_autoptr(GByteArray) bytes = parse(hex);
    cr_assert(target->ops->write(target, bytes->data, bytes->len, NULL));
}

void bench_write_fd(int fd, const char *hex)
{
    g_autoptr(GByteArray) bytes = parse(hex);
    cr_assert_eq(write(fd, bytes->data, bytes->len), bytes->len);
}

static void expect_from(OrbTarget *target, int fd, const char *hex)
{
    const OrbChannel channel = {.name = "peer", .ending = "gone", .read_fd = fd};
    g_autoptr(GByteArray) bytes = parse(hex);
    for (size_t done = 0, count = 0; done < bytes->len; done += count) {
        uint8_t *rest = bytes->data + done;
        const size_t room = bytes->len - done;
        cr_assert(target ? target->ops->read(target, rest, room, BENCH_PATIENCE_US, &count, NULL)
                         : orb_channel_read(&channel, rest, room,
                                            orb_deadline_after(BENCH_PATIENCE_US), &count, NULL));
        cr_assert_gt(count, 0, "only %zu bytes of %s came", done, hex);
    }
    g_autofree char *received = orb_hex_format(bytes->data, bytes->len);
    cr_assert_str_eq(received, hex);
}

void bench_expect(OrbTarget *target, const char *hex)
{
    expect_from(target, -1, hex);
}

void bench_expect_fd(int fd, const char *hex)
{
    expect_from(NULL, fd, hex);
}

void bench_read_to_failure(OrbTarget *target, GError **error)
{
    uint8_t bytes[256];
    size_t count;
    while (target->ops->read(target, bytes, sizeof bytes, BENCH_PATIENCE_US, &count, error)) {
        cr_assert_gt(count, 0, "the read timed out instead of failing");
    }
}

void bench_expect_error(GError **error, int code, const char *text)
{
    const char *message = *error ? (*error)->message : "no error";
    cr_assert(g_error_matches(*error, ORB_ERROR, code) && strstr(message, text),
              "expected '%s', got '%s'", text, message);
    g_clear_error(error);
}

int bench_listen(const char *host, unsigned *port)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICHOST};
    struct addrinfo *local = NULL;
    if (getaddrinfo(host, "0", &hints, &local) != 0) {
        return -1;
    }
    const int fd = socket(local->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    char service[NI_MAXSERV] = "";
    const bool listening = fd >= 0 && bind(fd, local->ai_addr, local->ai_addrlen) == 0 &&
                           listen(fd, 1) == 0 &&
                           getsockname(fd, local->ai_addr, &local->ai_addrlen) == 0 &&
                           getnameinfo(local->ai_addr, local->ai_addrlen, NULL, 0, service,
                                       sizeof service, NI_NUMERICSERV) == 0;
    freeaddrinfo(local);
    *port = (unsigned)g_ascii_strtoull(service, NULL, 10);
    return listening ? fd : -1;
}

char *bench_every_byte(void)
{
    uint8_t bytes[UINT8_MAX + 1];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)i;
    }
    return orb_hex_format(bytes, sizeof bytes);
}
