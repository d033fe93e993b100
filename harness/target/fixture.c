#include "harness/target/fixture.h"

#include "decoders/support/document.h"
#include "decoders/support/error.h"
#include "harness/target/child.h"
#include "harness/target/deadline.h"
#include "harness/target/fixture_reply.h"

#include <string.h>

#define NAME "fixture"

enum {
    MAX_LINE_BYTES = 64 * 1024,
    MAX_QUOTE = 60
};

typedef struct {
    OrbFixture fixture;
    OrbChild *child;
    int timeout_ms;
    /* After a crash, a hang or nonsense, a later line could answer an earlier request. */
    GError *breakdown;
    size_t length;
    char input[MAX_LINE_BYTES + 1]; /* with room for the line end */
} Program;

static bool read_more(Program *program, int64_t deadline_us, GError **error)
{
    size_t received;
    const bool alive =
        orb_child_read(program->child, (uint8_t *)program->input + program->length,
                       sizeof program->input - program->length, deadline_us, &received, error);
    program->length += received;
    return alive;
}

static bool refuse_surplus(const char *bytes, size_t length, GError **error)
{
    if (length == 0) {
        return true;
    }
    g_autofree char *start = g_strndup(bytes, MIN(length, MAX_QUOTE));
    start[strcspn(start, "\r\n")] = '\0';
    return orb_fail(error, ORB_ERROR_BENCH,
                    NAME ": wrote '%s' unasked; anything but replies belongs on standard error",
                    start);
}

static bool send_request(Program *program, const json_t *request, GError **error)
{
    program->length = 0;
    if (!read_more(program, 0, error) || !refuse_surplus(program->input, program->length, error)) {
        return false;
    }
    g_autofree char *text = json_dumps(request, 0);
    g_autofree char *line = g_strconcat(text, "\n", NULL);
    return orb_child_write(program->child, (const uint8_t *)line, strlen(line), error);
}

/* Returns the line's end, or NULL. */
static const char *await_line(Program *program, const char *op, GError **error)
{
    const int64_t deadline_us = orb_deadline_after(program->timeout_ms * G_TIME_SPAN_MILLISECOND);
    while (read_more(program, deadline_us, error)) {
        const char *end = memchr(program->input, '\n', program->length);
        if (end) {
            return end;
        }
        if (program->length == sizeof program->input) {
            orb_fail(error, ORB_ERROR_BENCH,
                     NAME ": the reply to \"%s\" is over the limit of %d KiB", op,
                     MAX_LINE_BYTES >> 10);
            break;
        }
        if (g_get_monotonic_time() >= deadline_us) {
            orb_fail(error, ORB_ERROR_BENCH, NAME ": no reply to \"%s\" within %d ms; %s", op,
                     program->timeout_ms,
                     program->length ? "its line has no end" : "does it flush its output?");
            break;
        }
    }
    return NULL;
}

static json_t *converse(Program *program, const json_t *request, const char *op, GError **error)
{
    const char *end = send_request(program, request, error) ? await_line(program, op, error) : NULL;
    if (!end) {
        return NULL;
    }
    const size_t length = (size_t)(end - program->input);
    json_auto_t *reply = orb_fixture_reply_parse(op, program->input, length, error);
    if (!reply) {
        g_prefix_error(error, NAME ": ");
        return NULL;
    }
    return refuse_surplus(end + 1, program->length - length - 1, error) ? json_incref(reply) : NULL;
}

static json_t *program_call(OrbFixture *fixture, const json_t *request, GError **error)
{
    Program *program = (Program *)fixture;
    const char *op = orb_json_string(request, "op");
    json_auto_t *reply =
        program->breakdown ? NULL : converse(program, request, op, &program->breakdown);
    if (!reply) {
        g_propagate_error(error, g_error_copy(program->breakdown));
        return NULL;
    }
    if (!json_is_true(json_object_get(reply, "ok"))) {
        orb_fail(error, ORB_ERROR_BENCH, NAME ": refused \"%s\": %s", op,
                 orb_json_string(reply, "error"));
        return NULL;
    }
    return json_incref(reply);
}

static void program_close(OrbFixture *fixture)
{
    Program *program = (Program *)fixture;
    orb_child_end(program->child);
    g_clear_error(&program->breakdown);
    g_free(program);
}

OrbFixture *orb_fixture_start(const char *command, int timeout_ms, GError **error)
{
    OrbChild *child = orb_child_start(command, NAME, error);
    if (!child) {
        return NULL;
    }
    Program *program = g_new0(Program, 1);
    program->fixture = (OrbFixture){.call = program_call, .close = program_close};
    program->child = child;
    program->timeout_ms = timeout_ms;
    return &program->fixture;
}

void orb_fixture_close(OrbFixture *fixture)
{
    if (fixture) {
        fixture->close(fixture);
    }
}
