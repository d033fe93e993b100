#include "harness/runner/bench.h"

#include "harness/runner/link.h"

enum {
    WAIT_SLICE_MS = 50,
};

/* Takes `details`. A fixture that has failed once is not trusted again. */
static json_t *call(OrbSession *session, const char *name, json_t *details, GError **error)
{
    json_auto_t *request =
        json_pack("{s:s, s:I}", "op", name, "sent", (json_int_t)session->bytes_sent);
    if (details) {
        json_object_update_new(request, details);
    }
    json_t *reply = session->fixture->call(session->fixture, request, error);
    if (!reply) {
        g_clear_pointer(&session->fixture, orb_fixture_close);
        g_clear_pointer(&session->offer, json_decref);
    }
    return reply;
}

bool orb_bench_greet(OrbSession *session, GError **error)
{
    session->offer = call(session, "hello",
                          json_pack("{s:i, s:O, s:O, s:s*}", "format", 1, "unit",
                                    json_object_get(session->record, "unit"), "target",
                                    json_object_get(session->record, "target"), "model",
                                    session->model ? session->model->name : NULL),
                          error);
    return session->offer != NULL;
}

bool orb_bench_can(const OrbSession *session, const char *request)
{
    return orb_json_contains(json_object_get(session->offer, "do"), request);
}

bool orb_bench_has_eyes(const OrbSession *session)
{
    return !session->options->wire_only &&
           json_array_size(json_object_get(session->offer, "observe")) > 0;
}

bool orb_bench_is_watched(const OrbSession *session)
{
    return orb_bench_has_eyes(session) || session->options->operator_at_bench;
}

bool orb_bench_do(OrbSession *session, const char *request, json_t *details, GError **error)
{
    g_autofree char *text = details ? json_dumps(details, 0) : NULL;
    g_autofree char *note = g_strjoin(" ", request, text, NULL);
    orb_link_log(session, "bench", NULL, 0, note);
    json_auto_t *reply = call(session, request, details, error);
    return reply != NULL;
}

bool orb_bench_observe(OrbSession *session, json_t **state, GError **error)
{
    *state = NULL;
    if (!orb_bench_has_eyes(session)) {
        return true;
    }
    json_auto_t *reply = call(session, "observe", NULL, error);
    *state = json_incref(json_object_get(reply, "state"));
    return reply != NULL;
}

bool orb_bench_wait(OrbSession *session, uint32_t duration_ms, GError **error)
{
    if (orb_bench_can(session, "advance_time")) {
        return orb_bench_do(session, "advance_time",
                            json_pack("{s:I}", "ms", (json_int_t)duration_ms), error);
    }
    g_autofree char *note = g_strdup_printf("wait %u ms", duration_ms);
    orb_link_log(session, "bench", NULL, 0, note);
    while (duration_ms > 0 && !orb_session_interrupted(session)) {
        const uint32_t slice_ms = MIN(duration_ms, (uint32_t)WAIT_SLICE_MS);
        orb_link_wait_us(session, (int64_t)slice_ms * ORB_US_PER_MS);
        duration_ms -= slice_ms;
    }
    return true;
}

OrbOperatorAnswer orb_bench_ask(OrbSession *session, const OrbPrompt *prompt, json_t *result)
{
    static const char *const words[] = {
        [ORB_OPERATOR_YES] = "yes",
        [ORB_OPERATOR_NO] = "no",
        [ORB_OPERATOR_SKIP] = "skipped",
    };
    OrbOperator *person = session->options->operator_at_bench;
    const OrbOperatorAnswer answer = person->ask(person, prompt);
    const char *word =
        prompt->is_instruction && answer == ORB_OPERATOR_YES ? "done" : words[answer];
    if (!json_object_get(result, "answers")) {
        json_object_set_new(result, "answers", json_array());
    }
    json_array_append_new(json_object_get(result, "answers"),
                          json_pack("{s:s, s:s}", "question", prompt->text, "answer", word));
    g_autofree char *note = g_strdup_printf("operator: %s (%s)", prompt->text, word);
    orb_link_log(session, "bench", NULL, 0, note);
    return answer;
}
