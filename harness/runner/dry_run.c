#include "harness/runner/dry_run.h"

#include "decoders/support/hex.h"
#include "harness/runner/admission.h"
#include "harness/runner/hazard.h"
#include "harness/runner/link.h"
#include "harness/runner/outlook.h"
#include "harness/runner/restore_plan.h"
#include "harness/runner/unit.h"

static void suppose_good_unit(OrbSession *session)
{
    const OrbRunOptions *options = session->options;
    const OrbModel *model = session->model;
    session->model_confirmed |= !options->assume_model && !options->write_only;
    if (options->fixture_command || orb_session_is_simulated(session)) {
        session->offer =
            json_pack("{s:[s], s:[s,s,s,s,s,s,s]}", "observe", "screen", "do", "key", "power_cycle",
                      "override", "advance_time", "factory_reset", "stall", "one_wire");
    }
    if (!options->write_only && (session->interface == ORB_INTERFACE_SERIAL ||
                                 orb_model_action(model, ORB_ACTION_ROUTE_REPLIES))) {
        session->fence = (OrbFence){
            .opcodes = {orb_model_action(model, ORB_ACTION_READ_TYPE)->opcode,
                        orb_model_action(model, ORB_ACTION_READ_VERSION)->opcode},
            .count = ORB_MAX_FENCE_QUERIES,
        };
        session->unit_data =
            g_byte_array_append(g_byte_array_new(), (const uint8_t[]){0xFF, 0xFF}, 2);
    }
}

static json_t *list_steps(const OrbSession *session, const OrbVector *vector)
{
    json_t *steps = json_array();
    for (const OrbStep *step = vector->steps; step < vector->steps + vector->step_count; step++) {
        if (step->kind == ORB_STEP_SEND) {
            g_autoptr(GByteArray) bytes =
                orb_pattern_expand(&step->bytes, session->options->serial);
            json_array_append_new(steps, orb_hex_to_json(bytes->data, bytes->len));
        } else if (step->kind != ORB_STEP_NONE) {
            json_auto_t *action = json_deep_copy(step->source);
            json_object_del(action, "expect");
            json_object_del(action, "note");
            g_autofree char *text = json_dumps(action, 0);
            json_array_append_new(steps, json_string(text));
        }
    }
    return steps;
}

static json_t *list_undo(const OrbSession *session, const OrbVector *vector,
                         const OrbFootprint *footprint)
{
    json_t *undo = json_array();
    if (orb_session_is_simulated(session)) {
        return undo;
    }
    json_auto_t *plan = orb_restore_plan_new(session, vector, footprint);
    json_array_extend(undo, json_object_get(plan, "unlock"));
    json_array_append(undo, json_object_get(plan, "set_address"));
    json_array_append(undo, json_object_get(plan, "set_baud"));
    json_array_extend(undo, json_object_get(plan, "commands"));
    if (orb_footprint_has(footprint, ORB_ACTION_WRITE_CUSTOMER_DATA)) {
        json_array_append_new(undo, json_string("the customer data as found"));
    }
    return undo;
}

static json_t *plan_vector(const OrbSession *session, const OrbVector *vector)
{
    g_auto(OrbFootprint) footprint;
    orb_session_footprint(session, vector, &footprint);
    g_autofree char *refusal = orb_admission_refusal(session, vector, &footprint);
    if (refusal) {
        return json_pack("{s:s, s:s}", "id", vector->id, "skip", refusal);
    }
    g_autofree char *hazards = orb_hazards_format(footprint.hazards);
    return json_pack("{s:s, s:s, s:o, s:o}", "id", vector->id, "hazards", hazards, "steps",
                     list_steps(session, vector), "undo", list_undo(session, vector, &footprint));
}

static json_t *list_setup(const OrbSession *session)
{
    const OrbRoutines *routines = orb_session_routines(session);
    const OrbCommand *remember = orb_model_action(session->model, ORB_ACTION_SET_REMEMBER);
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    if (remember) {
        g_byte_array_append(bytes, (const uint8_t[]){ORB_PREFIX, remember->opcode, 0}, 3);
    }
    for (size_t i = 0; i < routines->setup_count; i++) {
        g_byte_array_append(bytes, routines->setup[i].bytes->data, routines->setup[i].bytes->len);
    }
    return orb_hex_to_json(bytes->data, bytes->len);
}

json_t *orb_dry_run(const OrbRunOptions *options, OrbUnit *unit)
{
    g_autoptr(OrbSession) session = orb_session_new(options, unit);
    suppose_good_unit(session);
    g_autoptr(GPtrArray) selection = orb_unit_selection(options, unit->model);
    json_t *vectors = json_array();
    for (size_t i = 0; i < selection->len; i++) {
        json_array_append_new(vectors, plan_vector(session, selection->pdata[i]));
    }
    json_t *notes = json_array();
    g_autoptr(GPtrArray) sentences = orb_outlook_describe(session, selection);
    for (size_t i = 0; i < sentences->len && !orb_session_is_simulated(session); i++) {
        json_array_append_new(notes, json_string(sentences->pdata[i]));
    }
    g_autoptr(GString) queries = g_string_new(NULL);
    for (size_t i = 0; i < session->fence.count; i++) {
        g_string_append_printf(queries, "%sFE %02X", i ? " " : "", session->fence.opcodes[i]);
    }
    g_autofree char *link = orb_link_describe(session->interface, session->home);
    return json_pack("{s:o, s:o, s:s, s:s, s:o, s:s, s:o, s:o}", "unit", orb_json_text(unit->label),
                     "target", orb_json_text(unit->target), "model", unit->model->name, "link",
                     link, "notes", notes, "queries", queries->str, "setup", list_setup(session),
                     "vectors", vectors);
}
