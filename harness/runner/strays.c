#include "harness/runner/strays.h"

#include "harness/runner/case.h"
#include "harness/runner/entry.h"
#include "harness/runner/link.h"
#include "harness/runner/listen.h"
#include "harness/runner/unit.h"
#include "harness/suite/framing.h"

enum {
    /* The longest pause after a command, plus the time that a long exchange takes on the wire. */
    RECENT_US = 200000,
};

static bool can_trace(const OrbSession *session, GError *const *error)
{
    return !*error && !session->simulator && session->interface == ORB_INTERFACE_SERIAL &&
           !session->stop_reason && !orb_session_interrupted(session) && orb_fence_usable(session);
}

static json_t *run_apart(OrbSession *session, const OrbVector *vector, GError **error)
{
    session->strays.lingering = true;
    json_t *result = orb_case_run(session, vector, error);
    session->strays.lingering = false;
    return result;
}

/* Takes back what this round has recorded of `vector`, which is about to be recorded anew. */
static void withdraw(OrbSession *session, const OrbVector *vector)
{
    json_t *results = json_object_get(session->record, "results");
    for (size_t i = json_array_size(results); i-- > 0;) {
        const json_t *result = json_array_get(results, i);
        const json_t *round = json_object_get(result, "round");
        if (round && json_integer_value(round) != session->round) {
            return;
        }
        if (g_strcmp0(orb_json_string(result, "id"), vector->id) == 0) {
            atomic_fetch_sub(&session->unit->done, 1);
            atomic_fetch_sub(&session->unit->failed, orb_entry_is(result, ORB_VERDICT_FAIL));
            json_array_remove(results, i);
            return;
        }
    }
}

static GPtrArray *list_suspects(const OrbSession *session, int64_t since_us)
{
    const GPtrArray *cases = orb_suite_cases(session->options->suite, session->model);
    GPtrArray *probes = g_ptr_array_new();
    for (size_t i = 0; i < cases->len; i++) {
        const OrbVector *vector = cases->pdata[i];
        if (!vector->is_probe || !orb_probe_is_plain(vector)) {
            continue;
        }
        const uint8_t opcode = orb_probe_opcode(vector);
        const int64_t sent_us = session->strays.sent_us[opcode];
        if (sent_us > 0 && sent_us >= since_us - RECENT_US && !session->failed_probe[opcode]) {
            g_ptr_array_add(probes, cases->pdata[i]);
        }
    }
    return probes;
}

/* Returns whether a command sent shortly before `since_us`, or after it, was found guilty. */
static bool trace(OrbSession *session, int64_t since_us, GError **error)
{
    if (session->strays.traced_in_vain) {
        return false;
    }
    g_autoptr(GPtrArray) suspects = list_suspects(session, since_us);
    bool found = false;
    for (size_t i = 0; i < suspects->len && can_trace(session, error); i++) {
        const OrbVector *probe = suspects->pdata[i];
        json_auto_t *result = run_apart(session, probe, error);
        if (orb_entry_is(result, ORB_VERDICT_FAIL)) {
            session->strays.guilty[orb_probe_opcode(probe)] = found = true;
            withdraw(session, probe);
            orb_unit_record(session, json_incref(result));
        }
    }
    session->strays.traced_in_vain = !found;
    return found;
}

static bool is_guilty(const OrbSession *session, const OrbVector *vector)
{
    return vector->is_probe && orb_probe_is_plain(vector) &&
           session->strays.guilty[orb_probe_opcode(vector)];
}

json_t *orb_strays_run_case(OrbSession *session, const OrbVector *vector, GError **error)
{
    if (is_guilty(session, vector)) {
        withdraw(session, vector);
        return run_apart(session, vector, error);
    }
    const int64_t started_us = orb_link_now_us(session);
    session->strays.heard = false;
    json_auto_t *first = orb_case_run(session, vector, error);
    if (!session->strays.heard || session->strays.traced_in_vain || !can_trace(session, error)) {
        return g_steal_pointer(&first);
    }
    /* That reply has been counted as a failure already. */
    if (session->strays.reply_owed) {
        session->strays.reply_owed = false;
        return run_apart(session, vector, error);
    }
    /* Most often a probe has caught its own command. */
    if (vector->is_probe) {
        json_auto_t *again = run_apart(session, vector, error);
        if (orb_entry_is(again, ORB_VERDICT_FAIL)) {
            return g_steal_pointer(&again);
        }
    }
    if (!trace(session, started_us, error)) {
        return g_steal_pointer(&first);
    }
    if (can_trace(session, error)) {
        return run_apart(session, vector, error);
    }
    json_t *result = orb_entry_new(vector, session->model);
    orb_entry_judge(result, *error ? ORB_VERDICT_ERROR : ORB_VERDICT_UNVERIFIED,
                    "another command's stray byte got in the way");
    return result;
}

void orb_strays_collect(OrbSession *session, GError **error)
{
    if (!can_trace(session, error)) {
        return;
    }
    const int64_t started_us = orb_link_now_us(session);
    const bool may_speak = session->shadow.keys_live || session->shadow.flow_control;
    bool silent;
    if (!orb_linger(session, &silent, error) || silent || may_speak) {
        return;
    }
    if (!trace(session, started_us, error)) {
        orb_session_note(session, "The unit sent bytes unasked, which no command brought again; "
                                  "see the transcript.");
    }
}
