#include "harness/runner/restore_plan.h"

#include "decoders/support/hex.h"
#include "harness/runner/admission.h"
#include "harness/runner/hazard.h"

#include <string.h>

static bool changes_baud(const OrbFootprint *footprint)
{
    return orb_footprint_has(footprint, ORB_ACTION_SET_BAUD) ||
           orb_footprint_has(footprint, ORB_ACTION_SET_BAUD_DIVISOR);
}

/* The command that selects `baud` by a listed code; NULL if there is none. */
static char *command_for_baud(const OrbModel *model, uint32_t baud)
{
    const OrbCommand *by_code = orb_model_action(model, ORB_ACTION_SET_BAUD);
    for (unsigned code = 0; by_code && code <= UINT8_MAX; code++) {
        if (orb_model_baud(model, by_code, &(const uint8_t){(uint8_t)code}) == baud) {
            return g_strdup_printf("FE %02X %02X", by_code->opcode, code);
        }
    }
    return NULL;
}

char *orb_restore_plan_obstacle(const OrbSession *session, const OrbFootprint *footprint)
{
    const bool is_serial = session->interface == ORB_INTERFACE_SERIAL;
    if ((footprint->hazards & (ORB_HAZARD_LINK | ORB_HAZARD_PERMANENT)) &&
        session->fence.count == 0) {
        return g_strdup("without replies, the runner could not tell that the unit was put back");
    }
    if (orb_footprint_has(footprint, ORB_ACTION_WRITE_CUSTOMER_DATA) && !session->unit_data) {
        return g_strdup("the unit's customer data could not be read, and so not be saved");
    }
    const bool resets_baud = orb_admission_resets(session, footprint) &&
                             session->home.baud != session->model->default_baud;
    if (!is_serial || !(changes_baud(footprint) || resets_baud)) {
        return NULL;
    }
    if (!orb_target_describe(session->unit->target, NULL)->set_baud) {
        return g_strdup("needs a --target whose baud rate can be changed");
    }
    /* The manuals leave the crystal in doubt, so a divisor might not bring the same rate back. */
    g_autofree char *way_back = command_for_baud(session->model, session->home.baud);
    return way_back ? NULL : g_strdup("no baud code would bring back the unit's present rate");
}

OrbFate orb_restore_plan_fate(const OrbSession *session, const OrbUse *use)
{
    const bool is_serial = session->interface == ORB_INTERFACE_SERIAL;
    switch (use->command->action) {
    case ORB_ACTION_WRITE_CUSTOMER_DATA:
        return ORB_FATE_RESTORED;
    case ORB_ACTION_SET_BAUD:
    case ORB_ACTION_SET_BAUD_DIVISOR:
        return is_serial ? ORB_FATE_RESTORED : ORB_FATE_DEFAULTED;
    case ORB_ACTION_SET_ADDRESS:
        return is_serial ? ORB_FATE_DEFAULTED : ORB_FATE_RESTORED;
    case ORB_ACTION_SET_LOCK:
        return ORB_FATE_DEFAULTED;
    case ORB_ACTION_SET_REMEMBER:
    case ORB_ACTION_ROUTE_REPLIES:
        return ORB_FATE_UNTOUCHED;
    default:
        break;
    }
    if (!use->stores && !use->hazards) {
        return ORB_FATE_UNTOUCHED;
    }
    return orb_session_routines(session)->undo[use->bytes[1]].length ? ORB_FATE_DEFAULTED
                                                                     : ORB_FATE_LOST;
}

static void add_number_once(json_t *array, uint32_t number)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (json_integer_value(json_array_get(array, i)) == number) {
            return;
        }
    }
    if (number > 0) {
        json_array_append_new(array, json_integer(number));
    }
}

/* Every rate or address at which the unit could be left, under any reading of the manual. */
static json_t *list_whereabouts(const OrbSession *session, const OrbVector *vector,
                                const OrbFootprint *footprint)
{
    const OrbModel *model = session->model;
    const bool is_serial = session->interface == ORB_INTERFACE_SERIAL;
    const OrbCommand *by_divisor = orb_model_action(model, ORB_ACTION_SET_BAUD_DIVISOR);
    json_t *places = json_array();
    add_number_once(places, is_serial ? session->home.baud : session->home.address7);
    if (orb_admission_resets(session, footprint) ||
        orb_vector_has_step(vector, ORB_STEP_OVERRIDE)) {
        add_number_once(places, is_serial ? model->default_baud : model->default_address7);
    }
    json_auto_t *unlikely = json_array();
    for (size_t i = 0; i < footprint->uses->len; i++) {
        const OrbUse *use = orb_footprint_use(footprint, i);
        const OrbAction action = use->command->action;
        if (!is_serial && action == ORB_ACTION_SET_ADDRESS) {
            add_number_once(places, use->bytes[2] / 2U);
        } else if (is_serial && by_divisor &&
                   (action == ORB_ACTION_SET_BAUD || action == ORB_ACTION_SET_BAUD_DIVISOR)) {
            const uint32_t as_divisor = orb_model_baud(model, by_divisor, use->bytes + 2);
            add_number_once(places, orb_model_baud(model, use->command, use->bytes + 2));
            add_number_once(unlikely, as_divisor);
            add_number_once(unlikely, as_divisor / 2);
        }
    }
    for (size_t i = 0; i < json_array_size(unlikely); i++) {
        add_number_once(places, (uint32_t)json_integer_value(json_array_get(unlikely, i)));
    }
    return places;
}

static void add_undo(const OrbSession *session, const OrbUse *use, json_t *commands)
{
    const OrbRoutines *routines = orb_session_routines(session);
    const OrbPattern *undo = &routines->undo[use->bytes[1]];
    if (undo->length == 0 || (!use->stores && orb_routines_setup_covers(routines, use->bytes[1]))) {
        return;
    }
    g_autoptr(GByteArray) bytes = orb_pattern_expand(undo, session->options->serial);
    for (size_t i = 0; i < MIN(undo->length, use->length); i++) {
        bytes->data[i] = undo->slots[i].kind == ORB_SLOT_ANY ? use->bytes[i] : bytes->data[i];
    }
    g_autofree char *plain = orb_hex_format(bytes->data, bytes->len);
    if (!use->stores || !use->under_remember) {
        orb_json_add_once(commands, plain);
        return;
    }
    const uint8_t remember = orb_model_action(session->model, ORB_ACTION_SET_REMEMBER)->opcode;
    g_autofree char *stored =
        g_strdup_printf("FE %02X 01 %s FE %02X 00", remember, plain, remember);
    orb_json_add_once(commands, stored);
}

/* The same lock command, with its right key bytes and level 0. */
static void add_unlock(const OrbUse *use, json_t *unlocks)
{
    const OrbArgument *key = use->command->arguments;
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "FE %02X", use->command->opcode);
    for (size_t i = 0; i + 1 < use->command->argument_count; i++) {
        g_string_append_printf(text, " %02X", key[i].min);
    }
    orb_json_add_once(unlocks, g_string_append(text, " 00")->str);
}

static void add_uses(const OrbSession *session, const OrbFootprint *footprint, json_t *plan)
{
    json_t *commands = json_object_get(plan, "commands");
    /* Last first, so that an output goes off before its port goes back to the keypad. */
    for (size_t i = footprint->uses->len; i-- > 0;) {
        const OrbUse *use = orb_footprint_use(footprint, i);
        g_autofree char *data = orb_hex_format(use->bytes + 2, use->length - 2);
        switch (use->command->action) {
        case ORB_ACTION_SET_LOCK:
            add_unlock(use, json_object_get(plan, "unlock"));
            break;
        case ORB_ACTION_WRITE_CUSTOMER_DATA:
        case ORB_ACTION_WRITE_SERIAL_NUMBER:
            orb_json_add_once(json_object_get(plan, "data_written"), data);
            break;
        case ORB_ACTION_SET_REMEMBER:
            if (use->bytes[2] != 0) {
                json_object_set_new(plan, "remember", json_true());
            }
            break;
        case ORB_ACTION_ROUTE_REPLIES:
            json_object_set_new(plan, "route", json_true());
            break;
        default:
            add_undo(session, use, commands);
        }
    }
}

static void add_link(const OrbSession *session, const OrbFootprint *footprint, json_t *plan)
{
    const OrbModel *model = session->model;
    const bool resets = orb_admission_resets(session, footprint);
    const bool is_serial = session->interface == ORB_INTERFACE_SERIAL;
    const OrbLink home = {is_serial ? session->home.baud : model->default_baud,
                          is_serial ? model->default_address7 : session->home.address7};
    g_autofree char *set_baud = command_for_baud(model, home.baud);
    if (set_baud && (changes_baud(footprint) || (resets && home.baud != model->default_baud))) {
        json_object_set_new(plan, "set_baud", json_string(set_baud));
    }
    const OrbCommand *set_address = orb_model_action(model, ORB_ACTION_SET_ADDRESS);
    if (set_address && (orb_footprint_has(footprint, ORB_ACTION_SET_ADDRESS) ||
                        (resets && home.address7 != model->default_address7))) {
        json_object_set_new(plan, "set_address",
                            json_sprintf("FE %02X %02X", set_address->opcode, home.address7 * 2U));
    }
}

json_t *orb_restore_plan_new(const OrbSession *session, const OrbVector *vector,
                             const OrbFootprint *footprint)
{
    const OrbFence *fence = &session->fence;
    json_t *plan = json_pack(
        "{s:i, s:O, s:s, s:s, s:o, s:o, s:o, s:[], s:[], s:[]}", "format", 1, "target",
        json_object_get(session->record, "target"), "model", session->model->name, "vector",
        vector->id, "queries", orb_hex_to_json(fence->opcodes, fence->count), "answers",
        orb_hex_to_json(fence->answers, fence->count), "whereabouts",
        list_whereabouts(session, vector, footprint), "unlock", "commands", "data_written");
    if (session->unit_data) {
        json_object_set_new(plan, "data",
                            orb_hex_to_json(session->unit_data->data, session->unit_data->len));
    }
    if (orb_admission_resets(session, footprint)) {
        json_object_set_new(plan, "reset", json_true());
    }
    add_uses(session, footprint, plan);
    add_link(session, footprint, plan);
    return plan;
}
