#include "harness/runner/session.h"

#include "decoders/support/error.h"
#include "harness/runner/bench.h"
#include "harness/runner/link.h"
#include "harness/target/simulated.h"

/* Before identification: the first model that can be asked its type over this interface. */
static const OrbModel *stand_in_model(OrbInterface interface)
{
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        if (interface == ORB_INTERFACE_SERIAL ||
            orb_model_action(*model, ORB_ACTION_ROUTE_REPLIES)) {
            return *model;
        }
    }
    return orb_models()[0];
}

OrbSession *orb_session_new(const OrbRunOptions *options, OrbUnit *unit)
{
    OrbSession *session = g_new0(OrbSession, 1);
    session->options = options;
    session->unit = unit;
    session->model = unit->model;
    session->model_confirmed = orb_target_is_simulated(unit->target);
    session->interface = ORB_INTERFACE_SERIAL;
    orb_target_interface(unit->target, &session->interface, NULL);

    session->home = orb_link_default(orb_session_dialect(session));
    if (!orb_session_is_simulated(session)) {
        session->home.baud = options->baud;
        session->home.address7 =
            options->address7 < 0 ? session->home.address7 : (uint8_t)options->address7;
    }
    orb_shadow_init(&session->shadow, orb_session_dialect(session), session->interface,
                    session->home);

    session->record = json_pack(
        "{s:o, s:o, s:s, s:s, s:b, s:[], s:[], s:[]}", "unit", orb_json_text(unit->label), "target",
        orb_json_text(unit->target), "model", unit->model ? unit->model->name : "", "verdict",
        "error", "simulated", orb_session_is_simulated(session), "notes", "transcript", "results");
    session->transcript = json_object_get(session->record, "transcript");
    session->role = "setup";
    session->latencies_us = g_array_new(FALSE, FALSE, sizeof(int64_t));
    return session;
}

void orb_session_free(OrbSession *session)
{
    if (!session) {
        return;
    }
    orb_fixture_close(session->fixture);
    orb_target_close(session->target);
    orb_simulator_free(session->simulator);
    g_clear_pointer(&session->unit_data, g_byte_array_unref);
    g_array_unref(session->latencies_us);
    json_decref(session->offer);
    json_decref(session->record);
    g_free(session->stop_reason);
    g_free(session);
}

static bool open_simulator(OrbSession *session, GError **error)
{
    const OrbSimulatorOptions wanted = {
        .model = session->model,
        .interface = session->interface,
        .readings = session->options->readings,
        .faults = session->options->faults,
    };
    session->simulator = orb_simulator_new(&wanted, error);
    if (!session->simulator) {
        return false;
    }
    const OrbRunOptions *options = session->options;
    if (options->baud != session->home.baud ||
        (options->address7 >= 0 && options->address7 != session->home.address7)) {
        orb_session_note(session, "--baud and --address do not apply to the built-in simulator.");
    }
    session->target = orb_target_simulated(session->simulator);
    session->fixture = orb_fixture_simulated(session->simulator);
    return true;
}

static bool open_real_target(OrbSession *session, GError **error)
{
    const OrbRunOptions *options = session->options;
    const OrbTargetOptions link = {session->home.baud, session->home.address7};
    session->target = orb_target_open(session->unit->target, &link, error);
    if (!session->target || !options->fixture_command) {
        return session->target != NULL;
    }
    session->fixture =
        orb_fixture_start(options->fixture_command, (int)options->fixture_timeout_ms, error);
    return session->fixture != NULL;
}

bool orb_session_open(OrbSession *session, GError **error)
{
    if (!(orb_session_is_simulated(session) ? open_simulator : open_real_target)(session, error)) {
        return false;
    }
    session->started_us = orb_link_now_us(session);
    return !session->fixture || orb_bench_greet(session, error);
}

void orb_session_set_model(OrbSession *session, const OrbModel *model)
{
    session->model = model;
    orb_parser_init(&session->shadow.parser, model);
    session->shadow.keys_live = model->key_count > 0;
    json_object_set_new(session->record, "model", json_string(model->name));
}

const OrbModel *orb_session_dialect(const OrbSession *session)
{
    return session->model ? session->model : stand_in_model(session->interface);
}

const OrbRoutines *orb_session_routines(const OrbSession *session)
{
    return orb_suite_routines(session->options->suite, session->model);
}

void orb_session_footprint(const OrbSession *session, const OrbVector *vector,
                           OrbFootprint *footprint)
{
    const OrbFootprintContext context = {
        .model = session->model,
        .interface = session->interface,
        .link = session->home,
        .model_confirmed = session->model_confirmed,
        .serial = session->options->serial,
    };
    orb_footprint_init(footprint, vector, &context);
}

bool orb_session_is_simulated(const OrbSession *session)
{
    return orb_target_is_simulated(session->unit->target);
}

bool orb_session_interrupted(const OrbSession *session)
{
    return session->options->stop && atomic_load(session->options->stop);
}

void orb_session_note(OrbSession *session, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *note = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    orb_json_add_once(json_object_get(session->record, "notes"), note);
}

void orb_session_announce(OrbSession *session, const char *message)
{
    orb_session_note(session, "%s", message);
    if (session->options->announce) {
        session->options->announce(session->unit->label, message);
    }
}

void orb_session_stop(OrbSession *session, const char *format, ...)
{
    if (session->stop_reason) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    session->stop_reason = g_strdup_vprintf(format, arguments);
    va_end(arguments);
}
