#include "harness/runner/expect.h"

#include "decoders/support/error.h"
#include "harness/runner/bench.h"
#include "harness/runner/check_wire.h"
#include "harness/runner/entry.h"
#include "harness/runner/state.h"

/* What was gathered for one step. */
typedef struct {
    OrbAttempt *attempt;
    OrbExchange exchange;
    json_t *state;
} Evidence;

static bool expected_screen(const Evidence *evidence, const json_t *expectation, OrbCells *cells)
{
    const json_t *rows = json_object_get(expectation, "screen");
    return rows && orb_cells_from_text(rows, evidence->attempt->session->model, cells, NULL);
}

static void fail_on_state(const Evidence *evidence, const json_t *expectation, const char *what,
                          const char *const sides[2], const char *reason)
{
    OrbAttempt *attempt = evidence->attempt;
    if (attempt->failure) {
        return;
    }
    orb_attempt_fail(attempt, what, sides[0], sides[1], reason);
    OrbCells cells;
    if (expected_screen(evidence, expectation, &cells)) {
        json_object_set_new(attempt->failure, "expected_screen", orb_cells_to_hex(&cells));
    }
    if (evidence->state) {
        json_object_set(attempt->failure, "state", evidence->state);
    }
}

/* Asks one question about all of `facts` that the eye can tell, and takes those out if answered. */
static OrbSight ask_operator(const Evidence *evidence, const json_t *expectation, GArray *facts)
{
    OrbAttempt *attempt = evidence->attempt;
    OrbSession *session = attempt->session;
    g_autoptr(GString) sights = g_string_new(NULL);
    g_autoptr(GArray) hidden = g_array_new(FALSE, FALSE, sizeof(OrbFact));
    const char *what = NULL;
    for (size_t i = 0; i < facts->len; i++) {
        const OrbFact *fact = &g_array_index(facts, OrbFact, i);
        g_autofree char *sight = orb_fact_for_the_eye(fact, session->model);
        if (sight) {
            g_string_append_printf(sights, "%s%s", what ? "; " : "", sight);
            what = what ? what : fact->key;
        } else {
            g_array_append_vals(hidden, fact, 1);
        }
    }
    if (!what) {
        return ORB_SIGHT_UNSEEN;
    }

    OrbCells cells;
    g_autofree char *text = g_strdup_printf("Do you see %s?", sights->str);
    const OrbPrompt prompt = {
        .unit = session->unit->label,
        .title = attempt->vector->title,
        .text = text,
        .screen = expected_screen(evidence, expectation, &cells) ? &cells : NULL,
        .expectation = expectation,
    };
    const OrbOperatorAnswer answer = orb_bench_ask(session, &prompt, attempt->result);
    if (answer == ORB_OPERATOR_SKIP) {
        return ORB_SIGHT_UNSEEN;
    }
    orb_attempt_observed(attempt, "operator");
    if (answer == ORB_OPERATOR_NO) {
        fail_on_state(evidence, expectation, what,
                      (const char *const[]){sights->str, "the operator answered no"},
                      "the operator did not see what was expected");
        return ORB_SIGHT_FAILED;
    }
    g_array_append_vals(g_array_set_size(facts, 0), hidden->data, hidden->len);
    return ORB_SIGHT_HELD;
}

static void check_state(const Evidence *evidence, const json_t *expectation, OrbCandidate *outcome)
{
    OrbAttempt *attempt = evidence->attempt;
    const OrbSession *session = attempt->session;
    g_autoptr(GArray) facts = orb_facts_of(expectation);
    g_autoptr(GArray) unseen = g_array_new(FALSE, FALSE, sizeof(OrbFact));
    g_autoptr(GString) seen = g_string_new(NULL);
    for (size_t i = 0; i < facts->len && !outcome->refuted; i++) {
        const OrbFact *fact = &g_array_index(facts, OrbFact, i);
        const OrbSight sight = orb_fact_check(fact, session->model, evidence->state, seen);
        if (sight == ORB_SIGHT_UNSEEN) {
            g_array_append_vals(unseen, fact, 1);
            continue;
        }
        orb_attempt_observed(attempt, session->simulator ? "simulator" : "fixture");
        outcome->supported |= sight == ORB_SIGHT_HELD;
        outcome->refuted = sight == ORB_SIGHT_FAILED;
        if (outcome->refuted) {
            g_autofree char *expected = orb_fact_describe(fact);
            g_autofree char *name = orb_fact_name(fact);
            g_autofree char *reason = g_strconcat("not as expected: ", name, NULL);
            fail_on_state(evidence, expectation, fact->key,
                          (const char *const[]){expected, seen->str}, reason);
        }
    }
    if (!outcome->refuted && session->options->operator_at_bench) {
        const OrbSight sight = ask_operator(evidence, expectation, unseen);
        outcome->supported |= sight == ORB_SIGHT_HELD;
        outcome->refuted = sight == ORB_SIGHT_FAILED;
    }
    for (size_t i = 0; i < unseen->len; i++) {
        g_autofree char *name = orb_fact_name(&g_array_index(unseen, OrbFact, i));
        orb_json_add_once(outcome->unseen, name);
    }
}

static void check_acknowledge(OrbAttempt *attempt, const json_t *expectation, OrbCandidate *outcome)
{
    const json_t *acked = json_object_get(expectation, "acked");
    if (!acked) {
        return;
    }
    if (attempt->session->interface != ORB_INTERFACE_I2C) {
        orb_json_add_once(outcome->unseen, "acked");
        return;
    }
    orb_attempt_observed(attempt, "wire");
    outcome->refuted = json_is_true(acked) == attempt->write_refused;
    outcome->supported |= !outcome->refuted;
    if (outcome->refuted) {
        orb_attempt_fail(attempt, "acked", attempt->write_refused ? "ACK" : "NAK",
                         attempt->write_refused ? "NAK" : "ACK",
                         attempt->write_refused ? "the write was refused"
                                                : "the write was acknowledged");
    }
}

static void check(const Evidence *evidence, const OrbExpectation *expectation, bool owns_answer,
                  OrbCandidate *outcome)
{
    OrbAttempt *attempt = evidence->attempt;
    const bool stated = expectation->answer != ORB_ANSWER_UNSTATED;
    if (!evidence->exchange.heard.bytes) {
        if (stated) {
            orb_json_add_once(outcome->unseen, "reply");
        }
    } else if (stated || (owns_answer && !evidence->exchange.heard.padded)) {
        outcome->refuted = !orb_exchange_check(attempt, &evidence->exchange, expectation);
        outcome->supported |= stated && !outcome->refuted;
    }
    if (!outcome->refuted) {
        check_acknowledge(attempt, expectation->source, outcome);
    }
    if (!outcome->refuted) {
        check_state(evidence, expectation->source, outcome);
    }
}

static bool readings_state_answer(const OrbStep *step)
{
    for (size_t i = 0; i < step->reading_count; i++) {
        if (step->readings[i].answer != ORB_ANSWER_UNSTATED) {
            return true;
        }
    }
    return false;
}

static bool listen(Evidence *evidence, const OrbStep *step, GError **error)
{
    g_autoptr(GPtrArray) wanted = g_ptr_array_new();
    if (!readings_state_answer(step)) {
        g_ptr_array_add(wanted, (gpointer)&step->expect);
    } else {
        for (size_t i = 0; i < step->reading_count; i++) {
            if (!orb_candidates_get(evidence->attempt->candidates, step, i)->refuted) {
                g_ptr_array_add(wanted, &step->readings[i]);
            }
        }
    }
    return orb_exchange_listen(evidence->attempt, (const OrbExpectation *const *)wanted->pdata,
                               wanted->len, &evidence->exchange, error);
}

static bool mentions_state(const json_t *expectation)
{
    for (const char *const *key = orb_state_keys; *key; key++) {
        if (json_object_get(expectation, *key)) {
            return true;
        }
    }
    return false;
}

static bool look(Evidence *evidence, const OrbStep *step, GError **error)
{
    OrbSession *session = evidence->attempt->session;
    bool wanted = mentions_state(step->expect.source);
    for (size_t i = 0; i < step->reading_count; i++) {
        wanted |= mentions_state(step->readings[i].source);
    }
    if (wanted && !orb_bench_observe(session, &evidence->state, error)) {
        return false;
    }
    const json_t *screen = json_object_get(evidence->state, "screen");
    OrbCells cells;
    return !screen || orb_cells_from_hex(screen, session->model, &cells) ||
           orb_fail(error, ORB_ERROR_BENCH, "the fixture's screen is not the %ux%u of a %s",
                    session->model->columns, session->model->rows, session->model->name);
}

static void check_readings(const Evidence *evidence, const OrbStep *step)
{
    OrbAttempt *attempt = evidence->attempt;
    for (size_t i = 0; i < step->reading_count; i++) {
        OrbCandidate *reading = orb_candidates_get(attempt->candidates, step, i);
        if (!reading->refuted) {
            check(evidence, &step->readings[i], readings_state_answer(step), reading);
        }
    }
    if (orb_candidates_any_left(attempt->candidates, step->question)) {
        orb_attempt_forgive(attempt);
        attempt->disturbance = ORB_DISTURBANCE_NONE;
    } else {
        g_autofree char *first = attempt->reason;
        attempt->reason = g_strdup_printf("%s; no reading of %s fits", first, step->question);
    }
}

bool orb_attempt_expect(OrbAttempt *attempt, const OrbStep *step, GError **error)
{
    Evidence evidence = {.attempt = attempt};
    const bool gathered = listen(&evidence, step, error) && look(&evidence, step, error);
    if (gathered) {
        OrbCandidate common = {.unseen = orb_entry_list(attempt->result, "unseen")};
        check(&evidence, &step->expect, !readings_state_answer(step), &common);
        if (!common.refuted && step->question) {
            check_readings(&evidence, step);
        }
    }
    orb_exchange_clear(&evidence.exchange);
    json_decref(evidence.state);
    return gathered;
}
