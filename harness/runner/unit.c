#include "harness/runner/unit.h"

#include "decoders/support/error.h"
#include "harness/random/differential.h"
#include "harness/runner/admission.h"
#include "harness/runner/bench.h"
#include "harness/runner/entry.h"
#include "harness/runner/identify.h"
#include "harness/runner/journal.h"
#include "harness/runner/link.h"
#include "harness/runner/listen.h"
#include "harness/runner/outlook.h"
#include "harness/runner/restore.h"
#include "harness/runner/setup.h"
#include "harness/runner/strays.h"
#include "harness/runner/summary.h"
#include "harness/suite/framing.h"

GPtrArray *orb_unit_selection(const OrbRunOptions *options, const OrbModel *model)
{
    const GPtrArray *cases = orb_suite_cases(options->suite, model);
    GPtrArray *selection = g_ptr_array_new();
    for (size_t i = 0; i < cases->len && options->random.sequences == 0; i++) {
        const OrbVector *vector = cases->pdata[i];
        if (orb_run_options_select(options, vector->id)) {
            g_ptr_array_add(selection, cases->pdata[i]);
        }
    }
    return selection;
}

void orb_unit_record(OrbSession *session, json_t *result)
{
    const bool failed = orb_entry_is(result, ORB_VERDICT_FAIL);
    if (session->options->rounds > 1) {
        json_object_set_new(result, "round", json_integer(session->round));
    }
    /* A soak would otherwise fill memory with the same bytes again and again. */
    if (session->round > 1 && !failed) {
        json_object_del(result, "transcript");
    }
    json_array_append_new(json_object_get(session->record, "results"), result);
    atomic_fetch_add(&session->unit->done, 1);
    atomic_fetch_add(&session->unit->failed, failed);
    if (failed && session->options->fail_fast) {
        orb_session_stop(session, "stopped at the first failure by --fail-fast");
    }
}

/* Runs the vector, or records why it was never reached. */
static json_t *reach(OrbSession *session, const OrbVector *vector, GError **bench_error)
{
    if (orb_session_interrupted(session)) {
        orb_session_stop(session, "the run was interrupted");
    }
    if (!*bench_error && !session->stop_reason) {
        return orb_strays_run_case(session, vector, bench_error);
    }
    json_t *result = orb_entry_new(vector, session->model);
    orb_entry_judge(result, *bench_error ? ORB_VERDICT_ERROR : ORB_VERDICT_SKIP,
                    *bench_error ? "not reached: the bench failed" : session->stop_reason);
    return result;
}

static void turn_remember_off(OrbSession *session, const OrbVector *probe, const json_t *result,
                              GError **bench_error)
{
    const OrbCommand *command = orb_model_command(session->model, orb_probe_opcode(probe));
    if (command->action != ORB_ACTION_SET_REMEMBER || *bench_error || session->stop_reason) {
        return;
    }
    session->remember_cleared = true;
    /* A probe that failed may have had the next query taken for its argument. */
    bool in_step;
    if (orb_entry_is(result, ORB_VERDICT_SKIP)) {
        orb_link_command(session, command->action, &(const uint8_t){0}, 1, bench_error);
    } else if (orb_entry_is(result, ORB_VERDICT_FAIL) && orb_clear_remember(session, bench_error)) {
        orb_resync(session, &in_step, bench_error);
    }
    if (command->persistence == ORB_STORED_ALWAYS && !session->simulator) {
        orb_session_note(session,
                         "Remember was turned off once. Section %s lists that switch as stored, "
                         "so if it was on, it stays off.",
                         command->section);
    }
}

/* Probes the commands that every vector's set-up relies on, and takes them out of `pending`. */
static void probe_setup(OrbSession *session, GPtrArray *pending, GError **bench_error)
{
    const GPtrArray *cases = orb_suite_cases(session->options->suite, session->model);
    for (size_t i = 0; i < cases->len; i++) {
        const OrbVector *vector = cases->pdata[i];
        if (!orb_admission_is_preliminary(session, vector)) {
            continue;
        }
        json_auto_t *result = reach(session, vector, bench_error);
        turn_remember_off(session, vector, result, bench_error);
        if (g_ptr_array_remove(pending, cases->pdata[i]) ||
            orb_entry_is(result, ORB_VERDICT_FAIL)) {
            orb_unit_record(session, json_incref(result));
        } else {
            json_array_extend(session->transcript, json_object_get(result, "transcript"));
        }
    }
    orb_strays_collect(session, bench_error);
    session->setup_probed = true;
    orb_setup_forget(session);
}

static void announce_outlook(OrbSession *session, const GPtrArray *selection)
{
    g_autoptr(GPtrArray) sentences = orb_outlook_describe(session, selection);
    for (size_t i = 0; i < sentences->len; i++) {
        orb_session_announce(session, sentences->pdata[i]);
    }
    orb_session_note(session, "The screen, glyphs and settings in use cannot be read back. They "
                              "are left at defaults until the next power cycle.");
}

static void run_rounds(OrbSession *session, GError **bench_error)
{
    const OrbRunOptions *options = session->options;
    g_autoptr(GPtrArray) selection = orb_unit_selection(options, session->model);
    g_autoptr(GPtrArray) first_round = g_ptr_array_copy(selection, NULL, NULL);
    atomic_store(&session->unit->total,
                 selection->len * options->rounds + options->random.sequences);

    probe_setup(session, first_round, bench_error);
    if (!*bench_error && !session->stop_reason && !session->simulator &&
        (!options->allow || orb_read_unit_data(session, &session->unit_data, bench_error))) {
        announce_outlook(session, selection);
    }
    for (const GPtrArray *cases = first_round; session->round <= options->rounds;
         session->round++, cases = selection) {
        for (size_t i = 0; i < cases->len; i++) {
            orb_unit_record(session, reach(session, cases->pdata[i], bench_error));
        }
        if (session->round == options->rounds) {
            orb_strays_collect(session, bench_error);
        }
        if (*bench_error || session->stop_reason) {
            return;
        }
    }
    if (options->random.sequences > 0) {
        orb_differential_run(session, bench_error);
    }
}

static bool prepare(OrbSession *session, GError **error)
{
    if (!orb_session_open(session, error)) {
        return false;
    }
    if (session->options->write_only && !orb_bench_is_watched(session)) {
        return orb_fail(error, ORB_ERROR_BENCH,
                        "with --write-only nothing can be checked; add --operator or a --fixture "
                        "that observes");
    }
    return (session->simulator || orb_journal_recover(session, error)) &&
           orb_identify(session, error);
}

/* With Remember perhaps still on, tidying up would itself be stored. */
static bool can_tidy_up(const OrbSession *session)
{
    return session->model && !session->simulator && orb_shadow_takes_commands(&session->shadow) &&
           (session->remember_cleared ||
            !orb_model_action(session->model, ORB_ACTION_SET_REMEMBER));
}

json_t *orb_unit_run(const OrbRunOptions *options, OrbUnit *unit)
{
    const int64_t started_us = g_get_monotonic_time();
    g_autoptr(OrbSession) session = orb_session_new(options, unit);
    g_autoptr(GError) bench_error = NULL;
    session->round = 1;
    const bool touched = prepare(session, &bench_error) && !session->stop_reason;
    if (session->model) {
        run_rounds(session, &bench_error);
    }
    if (touched && can_tidy_up(session)) {
        session->role = "restore";
        orb_setup_finish(session, bench_error ? NULL : &bench_error);
    }
    orb_summary_write(session, bench_error, g_get_monotonic_time() - started_us);
    return json_incref(session->record);
}
