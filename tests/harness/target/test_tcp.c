#include "decoders/support/error.h"
#include "tests/support/bench.h"

#include <criterion/criterion.h>
#include <sys/socket.h>
#include <unistd.h>

static void exchange_and_hang_up(int listener, const char *spec)
{
    g_autofree char *every = bench_every_byte();
    g_autoptr(OrbTarget) target = bench_open(spec);
    const int peer = accept(listener, NULL, NULL);
    bench_write(target, every);
    bench_expect_fd(peer, every);
    bench_write_fd(peer, every);
    close(peer);
    close(listener);
    bench_expect(target, every);

    GError *error = NULL;
    bench_read_to_failure(target, &error);
    bench_expect_error(&error, ORB_ERROR_BENCH, "the connection was closed");
}

Test(tcp, passes_every_byte_and_reports_a_closed_peer)
{
    unsigned port;
    const int listener = bench_listen("127.0.0.1", &port);
    g_autofree char *spec = g_strdup_printf("tcp:127.0.0.1:%u", port);
    exchange_and_hang_up(listener, spec);
}

Test(tcp, takes_an_ipv6_literal)
{
    unsigned port;
    const int listener = bench_listen("::1", &port);
    if (listener < 0) {
        cr_skip_test("this machine has no IPv6 loopback");
    }
    g_autofree char *spec = g_strdup_printf("tcp:[::1]:%u", port);
    exchange_and_hang_up(listener, spec);
}

Test(tcp, reports_a_refused_connection)
{
    unsigned port;
    const int listener = bench_listen("127.0.0.1", &port);
    /* The socket stops listening, and stays open until the attempt is over. */
    shutdown(listener, SHUT_RD);
    g_autofree char *spec = g_strdup_printf("tcp:127.0.0.1:%u", port);
    GError *error = NULL;
    cr_assert_null(bench_try_open(spec, &error));
    bench_expect_error(&error, ORB_ERROR_BENCH, "cannot connect");
    close(listener);
}
