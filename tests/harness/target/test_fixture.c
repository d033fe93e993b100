#include "decoders/support/document.h"
#include "decoders/support/error.h"
#include "harness/target/fixture.h"
#include "harness/target/fixture_reply.h"
#include "tests/support/bench.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <string.h>

#define OK "{\"ok\": true}"
#define STATE(members) "{\"ok\": true, \"state\": {" members "}}"

enum {
    PATIENCE_MS = BENCH_PATIENCE_US / 1000
};

static OrbFixture *start(const char *command, int timeout_ms)
{
    signal(SIGPIPE, SIG_IGN);
    OrbFixture *fixture = orb_fixture_start(command, timeout_ms, NULL);
    cr_assert_not_null(fixture);
    return fixture;
}

static json_t *cycle_power(OrbFixture *fixture, GError **error)
{
    json_auto_t *request = json_pack("{s:s,s:i}", "op", "power_cycle", "sent", 57);
    return fixture->call(fixture, request, error);
}

Test(fixture, sends_one_line_and_joins_a_reply_that_comes_in_pieces)
{
    g_autoptr(OrbFixture) fixture =
        start("while read -r line; do printf '{\"ok\": true, '; printf '\"was\": %s}\\r\\n' "
              "\"$line\"; done",
              PATIENCE_MS);
    for (int i = 0; i < 3; i++) {
        json_auto_t *reply = cycle_power(fixture, NULL);
        cr_expect_eq(orb_json_integer(json_object_get(reply, "was"), "sent", 0), 57);
    }
}

Test(fixture, goes_on_after_a_refusal)
{
    g_autoptr(OrbFixture) fixture =
        start("read a; echo '{\"ok\": false, \"error\": \"no relay\"}'; read b; echo '" OK "'",
              PATIENCE_MS);
    GError *error = NULL;
    cr_assert_null(cycle_power(fixture, &error));
    bench_expect_error(&error, ORB_ERROR_BENCH, "refused \"power_cycle\": no relay");
    json_auto_t *reply = cycle_power(fixture, NULL);
    cr_expect_not_null(reply);
}

Test(fixture, is_not_trusted_again_after_it_broke_down)
{
    static const struct {
        const char *command;
        int timeout_ms;
        const char *message;
    } cases[] = {
        {"read a; exit 4", PATIENCE_MS, "exited with status 4"},
        {"read a; printf '{\"ok\"'; kill -KILL $$", PATIENCE_MS, "killed by signal 9"},
        {"read a; read b; echo '" OK "'", 1, "no reply to \"power_cycle\" within 1 ms"},
        {"read a; echo ready; read b; echo '" OK "'", PATIENCE_MS, "the line was 'ready'"},
        {"read a; printf '" OK "\\n" OK "\\n'; read b", PATIENCE_MS, "wrote '" OK "' unasked"},
        {"read a; head -c 70000 /dev/zero", PATIENCE_MS, "over the limit of 64 KiB"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(OrbFixture) fixture = start(cases[i].command, cases[i].timeout_ms);
        for (int call = 0; call < 2; call++) {
            GError *error = NULL;
            cr_assert_null(cycle_power(fixture, &error), "%s", cases[i].command);
            bench_expect_error(&error, ORB_ERROR_BENCH, cases[i].message);
        }
    }
}

Test(fixture, accepts_partial_state_and_unknown_keys)
{
    static const char *const lines[] = {
        STATE(""),
        STATE("\"screen\": [\"48 ?? fe\", \"20 20 20\"], \"cursor\": {\"row\": 2}"),
        STATE("\"outputs\": {\"6\": true}, \"leds\": {\"1\": \"red\"}, \"smell\": 3"),
        STATE("\"settings\": {\"address\": \"5C\", \"colour\": \"FF 00 80\", \"fan\": []}"),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        json_auto_t *reply = orb_fixture_reply_parse("observe", lines[i], strlen(lines[i]), NULL);
        cr_expect_not_null(reply, "%s", lines[i]);
    }
}

Test(fixture, names_the_place_of_nonsense)
{
    static const char *const cases[][3] = {
        {"key", "", "not valid JSON"},
        {"key", "\xFF{}", "not UTF-8"},
        {"key", "[]", "must be of type \"object\""},
        {"key", "{}", "\"ok\" is missing"},
        {"key", "{\"ok\": \"true\"}", "ok: must be of type"},
        {"key", "{\"ok\": false, \"ok\": true}", "duplicate"},
        {"key", "{\"ok\": false}", "\"error\" is missing"},
        {"hello", OK, "\"format\" is missing"},
        {"hello", "{\"ok\": true, \"format\": 2}", "format: must be 1"},
        {"hello", "{\"ok\": true, \"format\": 1, \"do\": \"key\"}", "do: must be of type"},
        {"observe", OK, "\"state\" is missing"},
        {"observe", STATE("\"screen\": []"), "state.screen"},
        {"observe", STATE("\"screen\": [\"Hello\"]"), "state.screen[0]"},
        {"observe", STATE("\"screen\": [\"20 20\", \"20\"]"), "not as long as the first row"},
        {"observe", STATE("\"cursor\": {\"row\": \"1\"}"), "state.cursor.row"},
        {"observe", STATE("\"glyphs\": [\"00\"]"), "state.glyphs"},
        {"observe", STATE("\"outputs\": {\"1\": 1}"), "state.outputs"},
        {"observe", STATE("\"leds\": {\"1\": \"blue\"}"), "state.leds"},
        {"observe", STATE("\"settings\": {\"contrast\": 256}"), "state.settings.contrast"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        GError *error = NULL;
        const char *line = cases[i][1];
        cr_assert_null(orb_fixture_reply_parse(cases[i][0], line, strlen(line), &error), "%s",
                       line);
        bench_expect_error(&error, ORB_ERROR_BENCH, cases[i][2]);
    }
}
