#include "harness/simulator/simulator.h"

#include "decoders/support/error.h"
#include "harness/simulator/fault.h"
#include "harness/simulator/module.h"

enum {
    FIRMWARE_VERSION = 0x10,
    ALMOST_FULL = 0xFE,
    ALMOST_EMPTY = 0xFF,
};

static bool check_options(const OrbSimulatorOptions *options, OrbReadings *readings, GError **error)
{
    const OrbModel *model = options->model;
    if (!(model->interfaces & options->interface)) {
        return orb_fail(error, ORB_ERROR_INPUT, "the %s has no %s interface", model->name,
                        options->interface == ORB_INTERFACE_I2C ? "I2C" : "serial");
    }
    for (const char *const *choice = options->readings; choice && *choice; choice++) {
        if (!orb_readings_choose(readings, model->name, *choice, error)) {
            return false;
        }
    }
    return true;
}

OrbSimulator *orb_simulator_new(const OrbSimulatorOptions *options, GError **error)
{
    OrbReadings readings = {0};
    if (!check_options(options, &readings, error)) {
        return NULL;
    }
    g_autoptr(OrbSimulator) simulator = g_new0(OrbSimulator, 1);
    orb_variant_init(&simulator->variant, options->model, &readings);
    if (options->baud) {
        simulator->variant.model.default_baud = options->baud;
    }
    simulator->keypad = (OrbKeypad){.display = &simulator->display,
                                    .send = orb_module_send,
                                    .context = simulator,
                                    .rules = orb_keypad_rules(&readings)};
    simulator->faults = g_array_new(FALSE, FALSE, sizeof(OrbFault));
    simulator->received = g_byte_array_new();
    simulator->reply = g_byte_array_new();
    simulator->i2c_replies = g_byte_array_new();
    simulator->outgoing = g_byte_array_new();
    simulator->almost_full_signal = ALMOST_FULL;
    simulator->almost_empty_signal = ALMOST_EMPTY;
    for (const char *const *name = options->faults; name && *name; name++) {
        if (!orb_fault_plant(simulator, options->model, *name, error)) {
            return NULL;
        }
    }
    orb_display_init(&simulator->display, &simulator->variant.model, options->interface, &readings);
    orb_simulator_power_cycle(simulator, false);
    return g_steal_pointer(&simulator);
}

void orb_simulator_free(OrbSimulator *simulator)
{
    if (!simulator) {
        return;
    }
    g_byte_array_unref(simulator->outgoing);
    g_byte_array_unref(simulator->i2c_replies);
    g_byte_array_unref(simulator->reply);
    g_byte_array_unref(simulator->received);
    g_array_unref(simulator->faults);
    orb_variant_clear(&simulator->variant);
    g_free(simulator);
}

const OrbDisplay *orb_simulator_display(const OrbSimulator *simulator)
{
    return &simulator->display;
}

void orb_simulator_power_cycle(OrbSimulator *simulator, bool override)
{
    orb_display_power_cycle(&simulator->display, override);
    orb_parser_init(&simulator->parser, &simulator->variant.model);
    orb_keypad_reset(&simulator->keypad);
    g_byte_array_set_size(simulator->received, 0);
    g_byte_array_set_size(simulator->i2c_replies, 0);
    simulator->one_wire.phase = ORB_ONE_WIRE_AWAITS_RESET;
    simulator->stalled = false;
    simulator->said_almost_full = false;
    simulator->starts++;
}

uint64_t orb_simulator_starts(const OrbSimulator *simulator)
{
    return simulator->starts;
}

void orb_simulator_restore(OrbSimulator *simulator, const OrbMemory *memory)
{
    simulator->display.memory = *memory;
    orb_simulator_power_cycle(simulator, false);
}

void orb_module_factory_reset(OrbSimulator *simulator)
{
    const OrbDisplay *display = &simulator->display;
    OrbDisplay fresh;
    orb_display_init(&fresh, display->model, display->interface, &display->readings);
    simulator->one_wire.device_count = 0;
    orb_simulator_restore(simulator, &fresh.memory);
}

bool orb_simulator_key(OrbSimulator *simulator, unsigned row, unsigned column, bool down)
{
    const OrbModel *model = &simulator->variant.model;
    const OrbKey *key = orb_model_key(model, row, column);
    if (key) {
        orb_keypad_switch(&simulator->keypad, orb_model_key_position(model, key), down,
                          simulator->now_us);
    }
    return key != NULL;
}

int64_t orb_simulator_now_us(const OrbSimulator *simulator)
{
    return simulator->now_us;
}

void orb_simulator_advance(OrbSimulator *simulator, int64_t duration_us)
{
    const int64_t end_us = simulator->now_us + MAX(duration_us, 0);
    orb_display_advance(&simulator->display, duration_us);
    for (int64_t due_us; (due_us = orb_keypad_due_us(&simulator->keypad)) <= end_us;) {
        simulator->now_us = due_us;
        orb_keypad_run(&simulator->keypad, due_us);
    }
    simulator->now_us = end_us;
}

int64_t orb_simulator_idle_us(const OrbSimulator *simulator)
{
    const int64_t due_us = orb_keypad_due_us(&simulator->keypad);
    const int64_t key_us = due_us == INT64_MAX ? ORB_SIMULATOR_NEVER : due_us - simulator->now_us;
    const int64_t timer_us = simulator->display.timer_left_us;
    return timer_us ? MIN(key_us, timer_us) : key_us;
}

static void answer_byte(OrbSimulator *simulator, uint8_t byte)
{
    g_byte_array_append(simulator->reply, &byte, 1);
}

static void answer(OrbSimulator *simulator, const OrbToken *token)
{
    const OrbDisplay *display = &simulator->display;
    const OrbAction action = token->command->action;
    switch (action) {
    case ORB_ACTION_READ_VERSION:
        answer_byte(simulator, FIRMWARE_VERSION);
        break;
    case ORB_ACTION_READ_TYPE:
        answer_byte(simulator, display->model->module_types[0]);
        break;
    case ORB_ACTION_READ_CUSTOMER_DATA:
        g_byte_array_append(simulator->reply, display->customer_data, ORB_CUSTOMER_DATA_BYTES);
        break;
    case ORB_ACTION_WRITE_SERIAL_NUMBER:
    case ORB_ACTION_READ_SERIAL_NUMBER:
        if (action == ORB_ACTION_READ_SERIAL_NUMBER ||
            orb_readings_other(&display->readings, ORB_QUESTION_SERIAL_NUMBER_ECHO)) {
            g_byte_array_append(simulator->reply, display->memory.serial_number,
                                ORB_SERIAL_NUMBER_BYTES);
        }
        break;
    case ORB_ACTION_POLL_KEY:
        answer_byte(simulator, orb_keypad_poll(&simulator->keypad));
        break;
    case ORB_ACTION_CLEAR_KEYS:
        simulator->keypad.buffered = 0;
        break;
    case ORB_ACTION_ONE_WIRE:
        if (!orb_readings_other(&display->readings, ORB_QUESTION_ONE_WIRE_FITTED)) {
            orb_one_wire_perform(&simulator->one_wire, token->bytes + ORB_COMMAND_HEADER_BYTES,
                                 simulator->reply);
        }
        break;
    default:
        break;
    }
}

unsigned orb_module_execute(OrbSimulator *simulator, const OrbToken *token)
{
    const unsigned effects = orb_display_apply(&simulator->display, token);
    if (token->kind == ORB_TOKEN_COMMAND && !(effects & ORB_EFFECT_REFUSED)) {
        answer(simulator, token);
    }
    return effects;
}

static void route_reply(OrbSimulator *simulator)
{
    const OrbDisplay *display = &simulator->display;
    for (size_t i = 0; i < simulator->reply->len; i++) {
        if (display->settings[ORB_SETTING_REPLY_ROUTE] == ORB_ROUTE_SERIAL) {
            orb_module_send(simulator, simulator->reply->data[i]);
        } else if (simulator->i2c_replies->len < display->model->i2c_reply_buffer_size) {
            g_byte_array_append(simulator->i2c_replies, &simulator->reply->data[i], 1);
        }
    }
    g_byte_array_set_size(simulator->reply, 0);
}

void orb_module_process(OrbSimulator *simulator, uint8_t byte)
{
    if (simulator->faults->len) {
        orb_faults_process(simulator, byte);
    } else {
        OrbToken token;
        orb_parser_next(&simulator->parser, &byte, 1, &token);
        orb_module_execute(simulator, &token);
    }
    route_reply(simulator);
}
