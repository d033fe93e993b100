/* Every reading and every fault must change what can be observed, or it is only a name. */
#include "decoders/support/document.h"
#include "harness/simulator/faults.h"
#include "tests/support/rig.h"

#include <criterion/criterion.h>
#include <string.h>

enum {
    EVENTS = 60000,
    SEED = 7,
};

/* The gaps weight the choice: up to FIRST_TEXT an event lifts the locks. */
enum {
    POWER_CYCLE,
    FACTORY_RESET,
    WAIT,
    PRESS,
    MANY_PRESSES,
    STALL,
    FIRST_TEXT = 10,
    FIRST_COMMAND = 18,
    EVENT_KINDS = 60,
};

/* The source of the random events that two simulators are put through. */
typedef struct {
    const OrbModel *model;
    const OrbCommand *favourite;
    GRand *random;
} Events;

static unsigned pick(const Events *events, size_t count)
{
    return (unsigned)g_rand_int_range(events->random, 0, (gint32)count);
}

/* Mostly the edges of the range, and now and then beyond it. */
static unsigned pick_value(const Events *events, const OrbArgument *argument)
{
    const unsigned span = argument->max - argument->min + 1U;
    switch (pick(events, argument->is_data ? 1 : 8)) {
    case 0:
        return pick(events, UINT8_MAX + 1);
    case 1:
    case 2:
        return argument->min;
    case 3:
    case 4:
        return argument->max;
    case 5:
        return argument->min + pick(events, MIN(span, 4));
    default:
        return argument->min + pick(events, span);
    }
}

static void add_command(const Events *events, GByteArray *bytes)
{
    const OrbModel *model = events->model;
    const OrbCommand *command = events->favourite && pick(events, 4) == 0
                                    ? events->favourite
                                    : &model->commands[pick(events, model->command_count)];
    g_byte_array_append(bytes, (const uint8_t[]){ORB_PREFIX, command->opcode}, 2);
    for (size_t i = 0; i < command->argument_count; i++) {
        const OrbArgument *argument = &command->arguments[i];
        unsigned value = pick_value(events, argument);
        if (argument->unit == ORB_UNIT_BAUD_CODE) {
            value = model->baud_codes[pick(events, model->baud_code_count)].code;
        }
        for (size_t byte = 0; byte < argument->size; byte++) {
            const uint8_t next =
                (uint8_t)(argument->is_data ? pick_value(events, argument) : value >> 8 * byte);
            g_byte_array_append(bytes, &next, 1);
        }
    }
}

static void add_text(const Events *events, GByteArray *bytes)
{
    static const uint8_t codes[] = "abcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuvwxyz\b\n\r\xA5";
    for (unsigned count = pick(events, 40); count > 0; count--) {
        g_byte_array_append(bytes, &codes[pick(events, sizeof codes)], 1);
    }
}

static void act(const Events *events, OrbSimulator *unit, unsigned event, unsigned number,
                const GByteArray *bytes)
{
    const OrbModel *model = events->model;
    const OrbKey *key = model->key_count ? &model->keys[number % model->key_count] : NULL;
    if (event == POWER_CYCLE) {
        orb_simulator_power_cycle(unit, number % 2);
    } else if (event == FACTORY_RESET && number % 4 == 0) {
        rig_control(unit, "{'op': 'factory_reset'}", true);
        rig_control(unit,
                    "{'op': 'one_wire', 'devices': [{'rom': '02 1C B8 01 00 00 00 A2'}, {'rom': "
                    "'01 02 03 04 05 06 07 08'}]}",
                    true);
    } else if (event == WAIT) {
        orb_simulator_advance(unit, (int64_t)number * G_TIME_SPAN_SECOND);
    } else if ((event == PRESS || event == MANY_PRESSES) && key) {
        for (unsigned presses = event == PRESS ? 1 : 12; presses > 0; presses--) {
            orb_simulator_key(unit, key->row, key->column, true);
            orb_simulator_advance(unit,
                                  (int64_t)(number % 4 ? number % 100 : number % 1500) * 1000);
            orb_simulator_key(unit, key->row, key->column, false);
            key = &model->keys[(size_t)(key - model->keys + 1) % model->key_count];
        }
        for (unsigned polls = event == PRESS ? 0 : number % 13; polls > 0; polls--) {
            rig_send(unit, "FE 26");
        }
    } else if (event == STALL) {
        rig_control(unit, "{'op': 'stall', 'on': true}", true);
        for (unsigned i = 0; i < 4; i++) {
            rig_send(unit, "'0123456789abcdefghijklmnopqrstuvwxyz'");
        }
        rig_control(unit, "{'op': 'stall', 'on': false}", true);
    } else if (event < FIRST_TEXT) {
        rig_send(unit, orb_setting_exists(model, ORB_SETTING_LOCK) ? "FE CB F5 A0 00" : "");
    } else {
        orb_simulator_receive(unit, bytes->data, bytes->len);
    }
}

/* What the wire and a fixture can show. The caller frees it. */
static GByteArray *observe(OrbSimulator *unit, bool reads)
{
    const OrbDisplay *display = orb_simulator_display(unit);
    uint8_t bytes[1024];
    size_t length = orb_simulator_transmit(unit, bytes, sizeof bytes);
    const uint8_t address7 = (uint8_t)(display->settings[ORB_SETTING_ADDRESS] / 2);
    if (reads && display->interface == ORB_INTERFACE_I2C &&
        orb_simulator_i2c_read(unit, address7, bytes, 17)) {
        length = 17;
    }
    GByteArray *seen = g_byte_array_append(g_byte_array_new(), bytes, (guint)length);
    g_byte_array_append(seen, (const uint8_t *)display->screen.cells, sizeof display->screen.cells);
    g_byte_array_append(
        seen, (const uint8_t[]){display->screen.cursor_column, display->screen.cursor_row}, 2);
    g_byte_array_append(seen, (const uint8_t *)display->glyphs.rows, sizeof display->glyphs.rows);
    return g_byte_array_append(seen, (const uint8_t *)display->settings,
                               sizeof(uint32_t) * ORB_SETTING_TIMER_MINUTES);
}

static bool shows(const OrbModel *model, OrbInterface interface, const char *reading,
                  const OrbFaultInfo *fault)
{
    g_autoptr(OrbSimulator) healthy = rig_new(model->name, interface, NULL, NULL);
    g_autoptr(OrbSimulator) altered =
        rig_new(model->name, interface, reading, fault ? fault->name : NULL);
    g_autoptr(GRand) random = g_rand_new_with_seed(SEED);
    const Events events = {model, fault ? fault->command : NULL, random};
    for (unsigned i = 0; i < EVENTS; i++) {
        const unsigned event = pick(&events, EVENT_KINDS);
        const unsigned number = pick(&events, 12000);
        g_autoptr(GByteArray) bytes = g_byte_array_new();
        (event < FIRST_COMMAND ? add_text : add_command)(&events, bytes);
        act(&events, healthy, event, number, bytes);
        act(&events, altered, event, number, bytes);
        g_autoptr(GByteArray) expected = observe(healthy, number % 2);
        g_autoptr(GByteArray) seen = observe(altered, number % 2);
        if (expected->len != seen->len || memcmp(expected->data, seen->data, seen->len) != 0) {
            return true;
        }
    }
    return false;
}

Test(alterations, a_healthy_twin_shows_nothing)
{
    const OrbModel *model = orb_model_find("VK204-25", NULL);
    cr_assert_not(shows(model, ORB_INTERFACE_SERIAL, "clear-homes-cursor=stays", NULL),
                  "a question that its manual settles must not change a model");
}

Test(alterations, every_other_reading_shows_on_every_model_that_it_cites)
{
    g_autoptr(OrbDocument) document =
        orb_document_load_embedded("vectors/questions.json", NULL, NULL);
    size_t index;
    json_t *question;
    json_array_foreach (json_object_get(document->root, "questions"), index, question) {
        json_t *readings = json_object_get(question, "readings");
        for (void *other = json_object_iter(readings);
             (other = json_object_iter_next(readings, other));) {
            g_autofree char *choice = g_strconcat(orb_json_string(question, "id"), "=",
                                                  json_object_iter_key(other), NULL);
            const char *model;
            json_t *sections;
            json_object_foreach (json_object_get(question, "cites"), model, sections) {
                cr_expect(shows(orb_model_find(model, NULL), ORB_INTERFACE_SERIAL, choice, NULL),
                          "%s does nothing to the %s", choice, model);
            }
        }
    }
}

Test(alterations, every_fault_shows)
{
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        g_autoptr(GPtrArray) faults = orb_faults_list(*model);
        cr_assert_gt(faults->len, 4 * (*model)->command_count);
        for (size_t i = 0; i < faults->len; i++) {
            const OrbFaultInfo *fault = faults->pdata[i];
            const OrbInterface interface =
                fault->interfaces & ORB_INTERFACE_SERIAL ? ORB_INTERFACE_SERIAL : ORB_INTERFACE_I2C;
            cr_expect(shows(*model, interface, NULL, fault), "%s does nothing to the %s",
                      fault->name, (*model)->name);
        }
    }
}
