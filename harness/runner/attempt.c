#include "harness/runner/attempt.h"

#include "decoders/support/hex.h"
#include "harness/runner/entry.h"

void orb_attempt_init(OrbAttempt *attempt, OrbSession *session, const OrbVector *vector)
{
    *attempt = (OrbAttempt){
        .session = session,
        .vector = vector,
        .result = orb_entry_new(vector, session->model),
        .candidates = orb_candidates_new(vector),
        .sent = g_byte_array_new(),
    };
    session->transcript = orb_entry_list(attempt->result, "transcript");
}

void orb_attempt_clear(OrbAttempt *attempt)
{
    if (!attempt->session) {
        return;
    }
    attempt->session->transcript = json_object_get(attempt->session->record, "transcript");
    orb_attempt_forgive(attempt);
    g_byte_array_unref(attempt->sent);
    orb_candidates_free(attempt->candidates);
    json_decref(attempt->result);
    *attempt = (OrbAttempt){0};
}

void orb_attempt_fail(OrbAttempt *attempt, const char *what, const char *expected,
                      const char *received, const char *reason)
{
    if (attempt->failure) {
        return;
    }
    const size_t step = MIN(attempt->step + 1, attempt->vector->step_count);
    attempt->failure =
        json_pack("{s:I, s:s, s:o, s:o, s:o}", "step", (json_int_t)step, "what", what, "sent",
                  orb_hex_to_json(attempt->sent->data, attempt->sent->len), "expected",
                  orb_json_text(expected), "received", orb_json_text(received));
    g_free(attempt->reason);
    attempt->reason = g_strdup(reason);
}

void orb_attempt_forgive(OrbAttempt *attempt)
{
    g_clear_pointer(&attempt->failure, json_decref);
    g_clear_pointer(&attempt->reason, g_free);
}

void orb_attempt_observed(OrbAttempt *attempt, const char *observer)
{
    orb_json_add_once(orb_entry_list(attempt->result, "observed_by"), observer);
}

static char *list_unseen(const json_t *unseen)
{
    GString *text = g_string_new("could not see: ");
    for (size_t i = 0; i < json_array_size(unseen); i++) {
        g_string_append_printf(text, "%s%s", i ? ", " : "",
                               json_string_value(json_array_get(unseen, i)));
    }
    return g_string_free(text, FALSE);
}

void orb_attempt_conclude(OrbAttempt *attempt)
{
    json_t *result = attempt->result;
    if (attempt->failure || attempt->abandoned) {
        json_object_del(result, "unseen");
        orb_entry_judge(result, attempt->failure ? ORB_VERDICT_FAIL : ORB_VERDICT_SKIP,
                        attempt->reason);
        if (attempt->failure) {
            json_object_set(result, "failure", attempt->failure);
        }
        return;
    }

    json_auto_t *followed = json_object();
    json_t *unseen = orb_entry_list(result, "unseen");
    const char *untested = orb_candidates_conclude(attempt->candidates, followed, unseen);
    if (json_object_size(followed) > 0) {
        json_object_set(result, "readings", followed);
    }
    g_autofree char *reason = NULL;
    if (json_array_size(unseen) > 0) {
        reason = list_unseen(unseen);
    } else {
        json_object_del(result, "unseen");
        if (untested) {
            reason = g_strdup_printf("under the unit's reading of %s there is nothing to check",
                                     untested);
        } else if (!json_object_get(result, "observed_by")) {
            reason = g_strdup("nothing could be observed");
        }
    }
    orb_entry_judge(result, reason ? ORB_VERDICT_UNVERIFIED : ORB_VERDICT_PASS, reason);
}
