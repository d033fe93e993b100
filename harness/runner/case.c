#include "harness/runner/case.h"

#include "decoders/support/error.h"
#include "harness/runner/admission.h"
#include "harness/runner/entry.h"
#include "harness/runner/hazard.h"
#include "harness/runner/journal.h"
#include "harness/runner/link.h"
#include "harness/runner/listen.h"
#include "harness/runner/restore.h"
#include "harness/runner/restore_plan.h"
#include "harness/runner/setup.h"
#include "harness/runner/steps.h"
#include "harness/suite/framing.h"

enum {
    MOST_ATTEMPTS = 5,
    IDLE_PAUSES = 4,
};

/* Nothing else on the bus may be at an address that the unit is about to take. */
static bool check_addresses_free(OrbSession *session, const json_t *plan, bool *all_free,
                                 GError **error)
{
    const json_t *places = json_object_get(plan, "whereabouts");
    *all_free = true;
    for (size_t i = 1; session->interface == ORB_INTERFACE_I2C && i < json_array_size(places);
         i++) {
        const OrbLink other = {0, (uint8_t)json_integer_value(json_array_get(places, i))};
        g_autoptr(GByteArray) bytes = g_byte_array_new();
        size_t received;
        if (!orb_link_move(session, other, error)) {
            return false;
        }
        *all_free &= !orb_link_receive(session, bytes, 1, 0, &received, NULL);
    }
    return orb_link_move(session, session->home, error);
}

static bool get_back_in_step(OrbSession *session, const OrbVector *vector, GError **error)
{
    bool in_step = false;
    g_autoptr(GError) problem = NULL;
    orb_setup_forget(session);
    if (!orb_resync(session, &in_step, &problem) &&
        !g_error_matches(problem, ORB_ERROR, ORB_ERROR_NAK)) {
        g_propagate_error(error, g_steal_pointer(&problem));
        return false;
    }
    if (!in_step) {
        orb_session_stop(session, "the unit stopped answering during %s", vector->id);
    }
    return true;
}

/* The note goes only when the unit has shown that it took the last of the undoing. */
static bool close_journal(OrbSession *session, const OrbVector *vector, GError **error)
{
    g_clear_pointer(&session->stop_reason, g_free);
    bool confirmed = session->fence.count == 0;
    if (!confirmed && !orb_ping(session, &confirmed, error)) {
        return false;
    }
    if (!confirmed && !get_back_in_step(session, vector, error)) {
        return false;
    }
    if (!session->stop_reason) {
        orb_journal_remove(session);
    }
    return true;
}

static bool put_back(OrbAttempt *attempt, const json_t *plan, bool journalled, GError **error)
{
    OrbSession *session = attempt->session;
    const bool upset = attempt->failure || attempt->abandoned;
    if (upset && orb_shadow_answers(&session->shadow) &&
        !get_back_in_step(session, attempt->vector, error)) {
        return false;
    }
    OrbRestoreOutcome outcome;
    if (!orb_restore(session, plan, false, &outcome, error)) {
        return false;
    }
    if (outcome != ORB_RESTORE_DONE) {
        g_autofree char *path = orb_journal_path(session);
        orb_attempt_fail(attempt, "restore", "the unit as it was found",
                         outcome == ORB_RESTORE_UNREACHABLE ? "no answer" : "it stayed changed",
                         "the unit could not be put back afterwards");
        orb_session_stop(session, "the unit could not be put back after %s; see %s",
                         attempt->vector->id, path);
        return true;
    }
    if (journalled) {
        return close_journal(session, attempt->vector, error);
    }
    /* The undoing may have used the faulty command again. */
    const bool undid_something = json_array_size(json_object_get(plan, "commands")) > 0;
    if (upset && undid_something && !session->stop_reason) {
        return get_back_in_step(session, attempt->vector, error);
    }
    return true;
}

static void blame(OrbSession *session, const OrbVector *probe)
{
    session->failed_probe[orb_probe_opcode(probe)] = probe->id;
}

/* While a stray byte is being traced, none from earlier commands may fall into this exchange. */
static bool keep_apart(OrbSession *session, GError **error)
{
    bool silent;
    return !session->strays.lingering || orb_linger(session, &silent, error);
}

static bool set_up(OrbSession *session, const OrbVector *vector, const OrbFootprint *footprint,
                   GError **error)
{
    session->role = "setup";
    if (orb_admission_resets(session, footprint) && !orb_setup_reset(session, error)) {
        return false;
    }
    if (!vector->factory && !orb_setup_send(session, vector, error)) {
        return false;
    }
    return keep_apart(session, error);
}

static bool start_and_run(OrbAttempt *attempt, const OrbFootprint *footprint, GError **error)
{
    OrbSession *session = attempt->session;
    const bool ran =
        set_up(session, attempt->vector, footprint, error) && orb_attempt_run(attempt, error);
    /* One fault is one failure: whatever else sends this command would only repeat it. */
    if (attempt->vector->is_probe && attempt->failure && !attempt->disturbance) {
        blame(session, attempt->vector);
    }
    orb_setup_note(session, footprint);
    if (footprint->hazards) {
        orb_setup_forget(session);
    }
    return ran;
}

static bool attempt_on_real_unit(OrbAttempt *attempt, const OrbFootprint *footprint, GError **error)
{
    OrbSession *session = attempt->session;
    json_auto_t *plan = orb_restore_plan_new(session, attempt->vector, footprint);
    const bool journalled = footprint->hazards && session->setup_probed;
    bool addresses_free;
    if (!check_addresses_free(session, plan, &addresses_free, error)) {
        return false;
    }
    if (!addresses_free) {
        attempt->abandoned = true;
        attempt->reason = g_strdup("another device has an I2C address that it would give the unit");
        return true;
    }
    if (journalled && !orb_journal_write(session, plan, error)) {
        return false;
    }
    /* When only the fixture has failed, the unit can still be put back. */
    const bool ran = start_and_run(attempt, footprint, error);
    return put_back(attempt, plan, journalled, ran ? error : NULL) && ran;
}

/* What the attempts that keys may have disturbed had in common. */
typedef struct {
    unsigned count;
    bool any_doubtful;
    bool all_alike;
    bool controls_clean; /* the fence alone, between attempts, brought nothing else */
    bool controls_live;  /* though keys could have been sent then */
    json_t *first_failure;
} Disturbances;

/* The last control: a unit that speaks while it is left alone is not answering any command. */
static bool listen_idly(OrbSession *session, Disturbances *seen, GError **error)
{
    for (unsigned i = 0; i < IDLE_PAUSES && seen->controls_clean; i++) {
        if (!orb_linger(session, &seen->controls_clean, error)) {
            return false;
        }
    }
    return true;
}

/* These also shift the next attempt against anything that presses a key at regular intervals. */
static bool run_controls(OrbSession *session, Disturbances *seen, GError **error)
{
    if (seen->count == 0) {
        return true;
    }
    if (!keep_apart(session, error)) {
        return false;
    }
    seen->controls_live &= session->shadow.keys_live && session->interface == ORB_INTERFACE_SERIAL;
    for (unsigned i = 0; i < seen->count && orb_fence_usable(session); i++) {
        g_auto(OrbHeard) heard = {0};
        if (!orb_listen_to_fence(session, &heard, error)) {
            return false;
        }
        seen->controls_clean &= heard.bytes->len == heard.fence_length;
    }
    const bool before_last = seen->count + 1 == MOST_ATTEMPTS;
    return !before_last || session->interface != ORB_INTERFACE_SERIAL ||
           listen_idly(session, seen, error);
}

static void count_disturbance(Disturbances *seen, const OrbAttempt *attempt)
{
    if (seen->count++ == 0) {
        seen->first_failure = json_incref(attempt->failure);
    }
    seen->any_doubtful |= attempt->disturbance == ORB_DISTURBANCE_DOUBTFUL;
    seen->all_alike &= json_equal(seen->first_failure, attempt->failure);
}

/* A fault repeats exactly, and only with its command. A finger does neither. */
static bool is_fault(const Disturbances *seen, const OrbVector *vector)
{
    return seen->count == MOST_ATTEMPTS && seen->all_alike && seen->controls_clean &&
           (seen->any_doubtful || (vector->is_probe && seen->controls_live));
}

/* What is left in doubt is not a pass. */
static void conclude(OrbAttempt *attempt, const Disturbances *seen)
{
    if (attempt->failure && attempt->disturbance && !is_fault(seen, attempt->vector)) {
        orb_entry_judge(attempt->result, ORB_VERDICT_UNVERIFIED,
                        "key presses got in the way of every attempt");
        return;
    }
    if (attempt->failure && attempt->vector->is_probe) {
        blame(attempt->session, attempt->vector);
    }
    orb_attempt_conclude(attempt);
    if (seen->any_doubtful && orb_entry_is(attempt->result, ORB_VERDICT_PASS)) {
        g_autofree char *reason = g_strdup_printf(
            "it held only on a repeat; the first time %s came, which may have been a key",
            orb_json_string(seen->first_failure, "received"));
        orb_entry_judge(attempt->result, ORB_VERDICT_UNVERIFIED, reason);
    }
}

static json_t *run_attempts(OrbSession *session, const OrbVector *vector,
                            const OrbFootprint *footprint, GError **error)
{
    Disturbances seen = {.all_alike = true, .controls_clean = true, .controls_live = true};
    json_t *result = NULL;
    while (!result) {
        g_auto(OrbAttempt) attempt;
        orb_attempt_init(&attempt, session, vector);
        g_autoptr(GError) problem = NULL;
        if (run_controls(session, &seen, &problem)) {
            (session->simulator ? start_and_run : attempt_on_real_unit)(&attempt, footprint,
                                                                        &problem);
        }
        session->strays.heard |= attempt.failure && attempt.surplus;
        session->strays.reply_owed |= attempt.failure && attempt.reply_missing;
        if (problem && !attempt.failure) {
            orb_entry_judge(attempt.result, ORB_VERDICT_ERROR, problem->message);
        } else {
            const bool disturbed = attempt.failure && attempt.disturbance;
            if (disturbed) {
                count_disturbance(&seen, &attempt);
            }
            if (disturbed && seen.count < MOST_ATTEMPTS && !problem && !session->stop_reason) {
                continue;
            }
            conclude(&attempt, &seen);
        }
        if (problem) {
            g_propagate_error(error, g_steal_pointer(&problem));
        }
        result = json_incref(attempt.result);
    }
    json_decref(seen.first_failure);
    return result;
}

json_t *orb_case_run(OrbSession *session, const OrbVector *vector, GError **error)
{
    /* Each round of a soak probes afresh. */
    if (vector->is_probe && session->failed_probe[orb_probe_opcode(vector)] == vector->id) {
        session->failed_probe[orb_probe_opcode(vector)] = NULL;
    }
    g_auto(OrbFootprint) footprint;
    orb_session_footprint(session, vector, &footprint);
    g_autofree char *refusal = orb_admission_refusal(session, vector, &footprint);
    json_t *result = refusal ? orb_entry_new(vector, session->model)
                             : run_attempts(session, vector, &footprint, error);
    if (refusal) {
        orb_entry_judge(result, ORB_VERDICT_SKIP, refusal);
    }
    if (footprint.hazards) {
        json_object_set_new(result, "hazards", orb_hazards_to_json(footprint.hazards));
    }
    return result;
}
