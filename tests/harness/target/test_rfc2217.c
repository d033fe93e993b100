/* Against a scripted server. The program's tests use ser2net. */
#include "decoders/support/error.h"
#include "decoders/support/hex.h"
#include "tests/support/bench.h"

#include <criterion/criterion.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define COM(body) "FF FA 2C " body " FF F0"
#define ASK_BAUD COM("01 00 00 00 00")
#define OFFERS "FF FB 00 FF FD 00 FF FB 2C"
#define ACCEPTED "FF FD 00 FF FB 00 FF FD 2C"
#define QUERIES COM("02 00") " " COM("03 00") " " COM("04 00") " " COM("05 00") " " ASK_BAUD
#define AT_9600 COM("65 00 00 25 80")
#define AT_19200 COM("65 00 00 4B 00")
#define FOUND_7N1 COM("66 07") " " COM("67 01") " " COM("68 01") " " AT_9600

/* What the server expects, then what it sends. */
#define OPENING                                                                                    \
    {OFFERS, "48 69 " ACCEPTED}, {QUERIES, FOUND_7N1},                                             \
    {                                                                                              \
        COM("05 01") " " COM("02 08"), COM("66 08")                                                \
    }

typedef struct {
    const char *expected;
    const char *answer;
} Turn;

typedef struct {
    const Turn *script;
    int listener;
    char *spec;
    GThread *thread;
} Server;

/* Returns the expectation that was not met, or NULL. Criterion asserts only on its own thread. */
static gpointer follow_script(gpointer data)
{
    const Server *server = data;
    const int peer = accept(server->listener, NULL, NULL);
    const Turn *turn = server->script;
    for (; turn->expected; turn++) {
        g_autoptr(GByteArray) expected = g_byte_array_new();
        g_autoptr(GByteArray) answer = g_byte_array_new();
        orb_hex_parse(turn->expected, expected);
        orb_hex_parse(turn->answer, answer);
        g_autofree uint8_t *received = g_malloc(expected->len);
        if (recv(peer, received, expected->len, MSG_WAITALL) != expected->len ||
            memcmp(received, expected->data, expected->len) != 0 ||
            (answer->len && send(peer, answer->data, answer->len, 0) != answer->len)) {
            break;
        }
    }
    close(peer);
    return (gpointer)turn->expected;
}

static void start_server(Server *server, const Turn *script)
{
    unsigned port;
    server->script = script;
    server->listener = bench_listen("127.0.0.1", &port);
    server->spec = g_strdup_printf("rfc2217:127.0.0.1:%u", port);
    server->thread = g_thread_new(NULL, follow_script, server);
}

static void finish_server(Server *server)
{
    const char *unmet = g_thread_join(server->thread);
    cr_expect_null(unmet, "the server did not get %s", unmet ? unmet : "");
    close(server->listener);
    g_free(server->spec);
}

static void expect_refusal(const Turn *script, const char *message)
{
    Server server;
    start_server(&server, script);
    GError *error = NULL;
    cr_assert_null(bench_try_open(server.spec, &error));
    bench_expect_error(&error, ORB_ERROR_BENCH, message);
    finish_server(&server);
}

Test(rfc2217, sets_up_changes_rate_after_the_data_and_restores)
{
    static const Turn script[] = {
        OPENING,
        {COM("01 00 00 4B 00"), AT_19200},
        {"FE 50 FF FF", "FF FF " COM("6B B0") " 0F"},
        {"FE 39 19 " ASK_BAUD, "41 " AT_19200},
        {COM("01 00 00 96 00"), COM("65 00 00 96 00")},
        {ASK_BAUD, COM("65 00 00 96 00")},
        {COM("01 00 00 25 80") " " COM("02 07") " " COM("03 01") " " COM("04 01"), ""},
        {NULL, NULL},
    };
    Server server;
    start_server(&server, script);
    OrbTarget *target = bench_open(server.spec);
    bench_write(target, "FE 50 FF");
    bench_expect(target, "FF 0F");
    bench_write(target, "FE 39 19");
    cr_assert(target->ops->set_baud(target, 38400, NULL));
    bench_expect(target, "41");
    orb_target_close(target);
    finish_server(&server);
}

Test(rfc2217, sends_nothing_while_suspended)
{
    static const Turn script[] = {
        OPENING,
        {COM("01 00 00 4B 00"), COM("6C") " " AT_19200},
        {"41", ""},
        {NULL, NULL},
    };
    Server server;
    start_server(&server, script);
    OrbTarget *target = bench_open(server.spec);
    GError *error = NULL;
    cr_assert_not(target->ops->write(target, (const uint8_t *)"A", 1, &error));
    bench_expect_error(&error, ORB_ERROR_BENCH, "still takes no data");
    orb_target_close(target);
    cr_expect_str_eq(g_thread_join(server.thread), "41");
    close(server.listener);
    g_free(server.spec);
}

Test(rfc2217, reports_a_rate_that_the_server_did_not_take)
{
    static const Turn script[] = {OPENING, {COM("01 00 00 4B 00"), AT_9600}, {NULL, NULL}};
    expect_refusal(script, "asked for baud rate 19200, and the server chose 9600");
}

Test(rfc2217, reports_a_server_without_the_option)
{
    static const Turn script[] = {{OFFERS, "FF FD 00 FF FB 00 FF FE 2C"}, {NULL, NULL}};
    expect_refusal(script, "refuses RFC 2217");
}

Test(rfc2217, quotes_a_server_that_hangs_up)
{
    static const Turn script[] = {{OFFERS, "49 6E 20 75 73 65 0D 0A"}, {NULL, NULL}};
    expect_refusal(script, "it said \"In use\"");
}
