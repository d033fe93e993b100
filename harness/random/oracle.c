#include "harness/random/oracle.h"

#include "harness/simulator/simulator.h"
#include "harness/suite/cells.h"

struct OrbOracle {
    const OrbModel *model;
    const OrbRoutines *routines;
    GPtrArray *simulators; /* the usual readings first, then one for each other reading */
};

/* For each action that is known, the part of the state that it fixes beyond screen and cursor. */
static const struct {
    OrbAction action;
    const char *group;
    const char *member; /* NULL if the first argument numbers it */
} known_actions[] = {
    {ORB_ACTION_CLEAR_SCREEN, NULL, NULL},
    {ORB_ACTION_SET_CURSOR, NULL, NULL},
    {ORB_ACTION_CURSOR_HOME, NULL, NULL},
    {ORB_ACTION_CURSOR_BACK, NULL, NULL},
    {ORB_ACTION_CURSOR_FORWARD, NULL, NULL},
    {ORB_ACTION_READ_TYPE, NULL, NULL},
    {ORB_ACTION_READ_VERSION, NULL, NULL},
    {ORB_ACTION_READ_CUSTOMER_DATA, NULL, NULL},
    {ORB_ACTION_READ_SERIAL_NUMBER, NULL, NULL},
    {ORB_ACTION_CLEAR_KEYS, NULL, NULL},
    {ORB_ACTION_POLL_KEY, NULL, NULL},
    {ORB_ACTION_UNDERLINE_ON, "cursor", "underline"},
    {ORB_ACTION_UNDERLINE_OFF, "cursor", "underline"},
    {ORB_ACTION_BLOCK_ON, "cursor", "block"},
    {ORB_ACTION_BLOCK_OFF, "cursor", "block"},
    {ORB_ACTION_DEFINE_GLYPH, "glyphs", NULL},
    {ORB_ACTION_OUTPUT_ON, "outputs", NULL},
    {ORB_ACTION_OUTPUT_OFF, "outputs", NULL},
    {ORB_ACTION_SET_PORT_MODE, "settings", "port_mode"},
    {ORB_ACTION_WRAP_ON, "settings", "wrap"},
    {ORB_ACTION_WRAP_OFF, "settings", "wrap"},
    {ORB_ACTION_SCROLL_ON, "settings", "scroll"},
    {ORB_ACTION_SCROLL_OFF, "settings", "scroll"},
    {ORB_ACTION_DISPLAY_ON, "settings", "display_on"},
    {ORB_ACTION_DISPLAY_OFF, "settings", "display_on"},
    {ORB_ACTION_SET_BRIGHTNESS, "settings", "brightness"},
    {ORB_ACTION_SET_CONTRAST, "settings", "contrast"},
    {ORB_ACTION_SET_COLOUR, "settings", "colour"},
    {ORB_ACTION_SET_KEYPAD_BRIGHTNESS, "settings", "keypad_brightness"},
    {ORB_ACTION_SET_DEBOUNCE, "settings", "debounce"},
    {ORB_ACTION_SET_REPEAT, "settings", "repeat"},
    {ORB_ACTION_REPEAT_OFF, "settings", "repeat"},
};

static size_t index_of(OrbAction action)
{
    size_t i = 0;
    while (i < G_N_ELEMENTS(known_actions) && known_actions[i].action != action) {
        i++;
    }
    return i;
}

bool orb_oracle_knows(OrbAction action)
{
    return index_of(action) < G_N_ELEMENTS(known_actions);
}

const OrbCommand *orb_operation_command(const OrbModel *model, GBytes *operation)
{
    const uint8_t *bytes = g_bytes_get_data(operation, NULL);
    return bytes[0] == ORB_PREFIX ? orb_model_command(model, bytes[1]) : NULL;
}

static bool add_simulator(OrbOracle *oracle, const char *reading, GError **error)
{
    const char *const readings[] = {reading, NULL};
    const OrbSimulatorOptions options = {
        .model = oracle->model, .interface = ORB_INTERFACE_SERIAL, .readings = readings};
    OrbSimulator *simulator = orb_simulator_new(&options, error);
    if (simulator) {
        g_ptr_array_add(oracle->simulators, simulator);
    }
    return simulator != NULL;
}

static bool add_other_readings(OrbOracle *oracle, const json_t *question, GError **error)
{
    json_t *readings = json_object_get(question, "readings");
    for (void *at = json_object_iter(readings); (at = json_object_iter_next(readings, at));) {
        g_autofree char *choice =
            g_strconcat(orb_json_string(question, "id"), "=", json_object_iter_key(at), NULL);
        if (!add_simulator(oracle, choice, error)) {
            return false;
        }
    }
    return true;
}

OrbOracle *orb_oracle_new(const OrbSuite *suite, const OrbModel *model, GError **error)
{
    g_autoptr(OrbOracle) oracle = g_new(OrbOracle, 1);
    *oracle = (OrbOracle){model, orb_suite_routines(suite, model),
                          g_ptr_array_new_with_free_func((GDestroyNotify)orb_simulator_free)};
    if (!add_simulator(oracle, NULL, error)) {
        return NULL;
    }
    const json_t *questions = orb_suite_questions(suite);
    for (size_t i = 0; i < json_array_size(questions); i++) {
        const json_t *question = json_array_get(questions, i);
        if (json_object_get(json_object_get(question, "cites"), model->name) &&
            !add_other_readings(oracle, question, error)) {
            return NULL;
        }
    }
    return g_steal_pointer(&oracle);
}

void orb_oracle_free(OrbOracle *oracle)
{
    if (oracle) {
        g_ptr_array_unref(oracle->simulators);
        g_free(oracle);
    }
}

static json_t *ask(OrbSimulator *simulator, const char *request_name)
{
    json_auto_t *request = json_pack("{s:s}", "op", request_name);
    json_auto_t *reply = orb_simulator_control(simulator, request);
    return json_incref(json_object_get(reply, "state"));
}

static void start(const OrbOracle *oracle, OrbSimulator *simulator)
{
    json_decref(ask(simulator, "factory_reset"));
    for (size_t i = 0; i < oracle->routines->setup_count; i++) {
        const GByteArray *bytes = oracle->routines->setup[i].bytes;
        orb_simulator_receive_timed(simulator, bytes->data, bytes->len);
    }
}

static void feed(OrbSimulator *simulator, GBytes *operation)
{
    gsize length;
    const uint8_t *bytes = g_bytes_get_data(operation, &length);
    orb_simulator_receive_timed(simulator, bytes, length);
}

/*
 * The manuals do not say where the cursor rests when text ends at or beyond the end of a row, nor
 * what follows the last row without wrap, nor all that a move off the side does.
 */
static bool is_settled(const OrbModel *model, GBytes *operation, const json_t *before,
                       bool *cursor_known)
{
    const OrbCommand *command = orb_operation_command(model, operation);
    const json_t *settings = json_object_get(before, "settings");
    const size_t column = (size_t)orb_json_integer(json_object_get(before, "cursor"), "column", 1);
    const size_t row = (size_t)orb_json_integer(json_object_get(before, "cursor"), "row", 1);
    if (!command) {
        const size_t last = column + g_bytes_get_size(operation) - 1;
        const bool wraps = json_is_true(json_object_get(settings, "wrap"));
        const bool settled =
            *cursor_known && (wraps || last < model->columns ||
                              (row < model->rows && last < (size_t)2 * model->columns));
        *cursor_known = wraps ? last % model->columns != 0 : last < model->columns;
        return settled;
    }
    switch (command->action) {
    case ORB_ACTION_SET_CURSOR: {
        const uint8_t *bytes = g_bytes_get_data(operation, NULL);
        *cursor_known = true;
        return bytes[2] <= model->columns && bytes[3] <= model->rows;
    }
    case ORB_ACTION_CURSOR_HOME:
        *cursor_known = true;
        return true;
    case ORB_ACTION_CURSOR_BACK:
        return *cursor_known && column > 1;
    case ORB_ACTION_CURSOR_FORWARD:
        return *cursor_known && column < model->columns;
    case ORB_ACTION_OUTPUT_ON:
    case ORB_ACTION_OUTPUT_OFF:
    case ORB_ACTION_SET_PORT_MODE:
        /* Where the outputs share the keypad's port, nothing is said of them in keypad mode. */
        return (g_strcmp0(orb_json_string(settings, "port_mode"), "keypad") != 0) ==
               (command->action != ORB_ACTION_SET_PORT_MODE);
    default:
        return true;
    }
}

static void copy_member(json_t *expectation, const char *group, const char *member, json_t *value)
{
    if (!json_object_get(expectation, group)) {
        json_object_set_new(expectation, group, json_object());
    }
    json_object_set(json_object_get(expectation, group), member, value);
}

static void copy_effect(const OrbModel *model, GBytes *operation, const json_t *state,
                        json_t *expectation)
{
    const OrbCommand *command = orb_operation_command(model, operation);
    const char *group = command ? known_actions[index_of(command->action)].group : NULL;
    if (!group) {
        return;
    }
    const char *member = known_actions[index_of(command->action)].member;
    const size_t number = member ? 0 : ((const uint8_t *)g_bytes_get_data(operation, NULL))[2];
    g_autofree char *key = member ? g_strdup(member) : g_strdup_printf("%zu", number);
    const json_t *values = json_object_get(state, group);
    copy_member(expectation, group, key,
                json_is_array(values) ? json_array_get(values, number)
                                      : json_object_get(values, key));
}

static json_t *describe(const OrbModel *model, OrbSimulator *simulator, const GPtrArray *operations,
                        bool cursor_known)
{
    json_auto_t *state = ask(simulator, "observe");
    OrbCells cells;
    orb_cells_from_hex(json_object_get(state, "screen"), model, &cells);
    json_t *expectation = json_pack("{s:o}", "screen", orb_cells_to_text(&cells));
    const json_t *cursor = json_object_get(state, "cursor");
    if (cursor_known) {
        copy_member(expectation, "cursor", "column", json_object_get(cursor, "column"));
        copy_member(expectation, "cursor", "row", json_object_get(cursor, "row"));
    }
    for (size_t i = 0; i < operations->len; i++) {
        copy_effect(model, operations->pdata[i], state, expectation);
    }
    return expectation;
}

json_t *orb_oracle_expect(OrbOracle *oracle, const GPtrArray *operations)
{
    OrbSimulator *usual = oracle->simulators->pdata[0];
    bool cursor_known = true;
    start(oracle, usual);
    for (size_t i = 0; i < operations->len; i++) {
        json_auto_t *before = ask(usual, "observe");
        if (!is_settled(oracle->model, operations->pdata[i], before, &cursor_known)) {
            return NULL;
        }
        feed(usual, operations->pdata[i]);
    }
    json_auto_t *expectation = describe(oracle->model, usual, operations, cursor_known);
    for (size_t i = 1; i < oracle->simulators->len; i++) {
        OrbSimulator *other = oracle->simulators->pdata[i];
        start(oracle, other);
        for (size_t j = 0; j < operations->len; j++) {
            feed(other, operations->pdata[j]);
        }
        json_auto_t *alternative = describe(oracle->model, other, operations, cursor_known);
        if (!json_equal(expectation, alternative)) {
            return NULL;
        }
    }
    return json_incref(expectation);
}
