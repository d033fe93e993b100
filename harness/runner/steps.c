#include "harness/runner/steps.h"

#include "decoders/support/error.h"
#include "harness/runner/bench.h"
#include "harness/runner/check_wire.h"
#include "harness/runner/expect.h"
#include "harness/runner/link.h"
#include "harness/runner/setup.h"

enum {
    PRESS_MS = 100,
};

static void abandon(OrbAttempt *attempt, const char *reason)
{
    attempt->abandoned = true;
    if (!attempt->reason) {
        attempt->reason = g_strdup(reason);
    }
}

static void instruct(OrbAttempt *attempt, const char *text)
{
    const OrbPrompt prompt = {
        .unit = attempt->session->unit->label,
        .title = attempt->vector->title,
        .text = text,
        .is_instruction = true,
    };
    if (orb_bench_ask(attempt->session, &prompt, attempt->result) != ORB_OPERATOR_YES) {
        abandon(attempt, "the operator skipped it");
    }
}

static bool may_be_refused(const OrbStep *step)
{
    bool stated = json_object_get(step->expect.source, "acked") != NULL;
    for (size_t i = 0; i < step->reading_count; i++) {
        stated |= json_object_get(step->readings[i].source, "acked") != NULL;
    }
    return stated;
}

/* A vector that is not about I2C itself need not know that a power cycle loses the route. */
static bool renew_route(OrbAttempt *attempt, GError **error)
{
    OrbSession *session = attempt->session;
    if (!attempt->route_due || !orb_shadow_takes_commands(&session->shadow)) {
        return true;
    }
    attempt->route_due = false;
    session->role = "setup";
    const bool sent = orb_link_route_replies(session, error);
    session->role = "step";
    return sent;
}

static bool send_step(OrbAttempt *attempt, const OrbStep *step, GError **error)
{
    g_autoptr(GByteArray) bytes =
        orb_pattern_expand(&step->bytes, attempt->session->options->serial);
    g_byte_array_append(attempt->sent, bytes->data, bytes->len);
    g_autoptr(GError) problem = NULL;
    if (renew_route(attempt, &problem) &&
        orb_link_send(attempt->session, bytes->data, bytes->len, &problem)) {
        return true;
    }
    attempt->write_refused =
        g_error_matches(problem, ORB_ERROR, ORB_ERROR_NAK) && may_be_refused(step);
    if (!attempt->write_refused) {
        g_propagate_error(error, g_steal_pointer(&problem));
    }
    return attempt->write_refused;
}

static bool set_key(OrbSession *session, const OrbStep *step, bool down, GError **error)
{
    return orb_bench_do(session, "key",
                        json_pack("{s:i, s:i, s:b}", "row", step->key_row, "column",
                                  step->key_column, "down", down),
                        error);
}

/* An operator gets a run of presses as one instruction. The attempt moves on to its last. */
static void ask_for_presses(OrbAttempt *attempt)
{
    const OrbVector *vector = attempt->vector;
    g_autoptr(GString) text = g_string_new("Press and release");
    for (const char *separator = " ";; separator = ", then ", attempt->step++) {
        const OrbStep *step = &vector->steps[attempt->step];
        g_string_append_printf(
            text, "%s%s", separator,
            orb_model_key(attempt->session->model, step->key_row, step->key_column)->name);
        if (step->expect.source || attempt->step + 1 == vector->step_count ||
            step[1].kind != ORB_STEP_PRESS) {
            break;
        }
    }
    instruct(attempt, g_string_append_c(text, '.')->str);
}

static bool press(OrbAttempt *attempt, const OrbStep *step, GError **error)
{
    OrbSession *session = attempt->session;
    if (!orb_bench_can(session, "key")) {
        ask_for_presses(attempt);
        return true;
    }
    return set_key(session, step, true, error) && orb_bench_wait(session, PRESS_MS, error) &&
           set_key(session, step, false, error) && orb_bench_wait(session, PRESS_MS, error);
}

static bool cycle_power(OrbAttempt *attempt, bool override, GError **error)
{
    OrbSession *session = attempt->session;
    const char *request = override ? "override" : "power_cycle";
    if (!orb_bench_can(session, request)) {
        instruct(attempt, override ? "Switch the unit off, and on again with the manual override "
                                     "held. Then release the override."
                                   : "Switch the unit off and on again.");
    } else if (!orb_bench_do(session, request, NULL, error)) {
        return false;
    }
    if (attempt->abandoned) {
        return true;
    }
    orb_shadow_power_cycle(&session->shadow, override);
    orb_setup_forget(session);
    attempt->route_due = attempt->vector->interfaces != ORB_INTERFACE_I2C;
    /* A line that loses power looks like a break or a stray byte. */
    bool quiet;
    return session->simulator || session->options->write_only ||
           session->interface == ORB_INTERFACE_I2C || orb_drain(session, NULL, &quiet, error);
}

static bool move_host(OrbSession *session, const OrbStep *step, GError **error)
{
    OrbLink link = session->shadow.host;
    if (step->kind == ORB_STEP_HOST_BAUD) {
        link.baud = step->number;
    } else {
        link.address7 = (uint8_t)step->number;
    }
    /* Any request makes a fixture wait until the unit has taken what was sent at the old rate. */
    json_auto_t *state = NULL;
    return orb_bench_observe(session, &state, error) && orb_link_move(session, link, error);
}

static bool set_stall(OrbSession *session, bool on, GError **error)
{
    session->shadow.stalled = on;
    return orb_bench_do(session, "stall", json_pack("{s:b}", "on", on), error);
}

static bool act(OrbAttempt *attempt, const OrbStep *step, GError **error)
{
    OrbSession *session = attempt->session;
    attempt->write_refused = false;
    switch (step->kind) {
    case ORB_STEP_SEND:
        return send_step(attempt, step, error);
    case ORB_STEP_PRESS:
        return press(attempt, step, error);
    case ORB_STEP_KEY_DOWN:
    case ORB_STEP_KEY_UP:
        return set_key(session, step, step->kind == ORB_STEP_KEY_DOWN, error);
    case ORB_STEP_WAIT:
        return orb_bench_wait(session, step->number, error);
    case ORB_STEP_POWER_CYCLE:
    case ORB_STEP_OVERRIDE:
        return cycle_power(attempt, step->kind == ORB_STEP_OVERRIDE, error);
    case ORB_STEP_HOST_BAUD:
    case ORB_STEP_HOST_ADDRESS:
        return move_host(session, step, error);
    case ORB_STEP_STALL:
        return set_stall(session, step->number, error);
    default:
        return true;
    }
}

static bool run_steps(OrbAttempt *attempt, GError **error)
{
    const OrbVector *vector = attempt->vector;
    for (; attempt->step < vector->step_count; attempt->step++) {
        if (!act(attempt, &vector->steps[attempt->step], error)) {
            return false;
        }
        if (orb_session_interrupted(attempt->session)) {
            abandon(attempt, "the run was interrupted");
        }
        const OrbStep *step = &vector->steps[attempt->step];
        if (!attempt->abandoned && step->expect.source &&
            !orb_attempt_expect(attempt, step, error)) {
            return false;
        }
        if (attempt->failure || attempt->abandoned) {
            return true;
        }
    }
    return orb_exchange_check_end(attempt, error);
}

/* Filler would otherwise become the arguments of a command that may store them. */
static bool finish_open_command(OrbAttempt *attempt, GError **error)
{
    OrbSession *session = attempt->session;
    for (size_t i = attempt->step + 1; i < attempt->vector->step_count; i++) {
        const OrbPattern *bytes = &attempt->vector->steps[i].bytes;
        for (size_t j = 0; j < bytes->length && orb_shadow_in_command(&session->shadow); j++) {
            const uint8_t byte = orb_slot_value(bytes->slots[j], session->options->serial);
            if (!orb_link_send(session, &byte, 1, error)) {
                return false;
            }
        }
    }
    return true;
}

static bool let_go(OrbAttempt *attempt, GError **error)
{
    OrbSession *session = attempt->session;
    const OrbVector *vector = attempt->vector;
    if (!session->fixture || session->simulator) {
        return true;
    }
    for (size_t i = 0; i < vector->step_count; i++) {
        if (vector->steps[i].kind == ORB_STEP_KEY_DOWN &&
            !set_key(session, &vector->steps[i], false, error)) {
            return false;
        }
    }
    return (!session->shadow.stalled || set_stall(session, false, error)) &&
           (!vector->one_wire ||
            orb_bench_do(session, "one_wire", json_pack("{s:[]}", "devices"), error));
}

bool orb_attempt_run(OrbAttempt *attempt, GError **error)
{
    OrbSession *session = attempt->session;
    const OrbVector *vector = attempt->vector;
    attempt->route_due = vector->factory && vector->interfaces != ORB_INTERFACE_I2C;
    if (vector->one_wire &&
        !orb_bench_do(session, "one_wire",
                      json_pack("{s:o}", "devices", json_deep_copy(vector->one_wire)), error)) {
        return false;
    }

    session->role = "step";
    g_autoptr(GError) problem = NULL;
    run_steps(attempt, &problem);
    session->role = "restore";
    if (g_error_matches(problem, ORB_ERROR, ORB_ERROR_NAK)) {
        orb_attempt_fail(attempt, "acked", "ACK", "NAK", "the unit did not acknowledge");
        g_clear_error(&problem);
    } else {
        finish_open_command(attempt, problem ? NULL : &problem);
    }
    let_go(attempt, problem ? NULL : &problem);
    if (problem) {
        g_propagate_error(error, g_steal_pointer(&problem));
        return false;
    }
    return true;
}
