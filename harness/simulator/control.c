/* The simulator's side of docs/fixture-protocol.md. */
#include "decoders/display/state.h"
#include "decoders/support/document.h"
#include "decoders/support/hex.h"
#include "harness/simulator/module.h"

#include <string.h>

enum {
    MAX_ADVANCE_MS = 7 * 24 * 60 * 60 * 1000,
};

/* Each returns the reply. */
typedef json_t *Handler(OrbSimulator *simulator, const json_t *request);

static json_t *agree(void)
{
    return json_pack("{sb}", "ok", true);
}

static json_t *refuse(const char *reason)
{
    return json_pack("{sbss}", "ok", false, "error", reason);
}

static json_t *observe(OrbSimulator *simulator, G_GNUC_UNUSED const json_t *request)
{
    return json_pack("{sbso}", "ok", true, "state", orb_display_state(&simulator->display));
}

static json_t *switch_key(OrbSimulator *simulator, const json_t *request)
{
    const json_int_t row = orb_json_integer(request, "row", 0);
    const json_int_t column = orb_json_integer(request, "column", 0);
    const json_t *down = json_object_get(request, "down");
    if (!json_is_boolean(down)) {
        return refuse("\"down\" must be true or false");
    }
    const bool exists =
        orb_simulator_key(simulator, (unsigned)CLAMP(row, 0, UINT8_MAX),
                          (unsigned)CLAMP(column, 0, UINT8_MAX), json_is_true(down));
    return exists ? agree() : refuse("this model has no key at that \"row\" and \"column\"");
}

static json_t *cycle_power(OrbSimulator *simulator, const json_t *request)
{
    orb_simulator_power_cycle(simulator, strcmp(orb_json_string(request, "op"), "override") == 0);
    return agree();
}

static json_t *advance_time(OrbSimulator *simulator, const json_t *request)
{
    const json_t *duration = json_object_get(request, "ms");
    const double ms = json_number_value(duration);
    if (!json_is_number(duration) || ms < 0 || ms > MAX_ADVANCE_MS) {
        return refuse("\"ms\" must be a number from 0 up to the limit of seven days");
    }
    orb_simulator_advance(simulator, (int64_t)(ms * G_TIME_SPAN_MILLISECOND));
    return agree();
}

static json_t *reset_to_factory(OrbSimulator *simulator, G_GNUC_UNUSED const json_t *request)
{
    orb_module_factory_reset(simulator);
    return agree();
}

static json_t *stall(OrbSimulator *simulator, const json_t *request)
{
    const json_t *on = json_object_get(request, "on");
    if (!json_is_boolean(on)) {
        return refuse("\"on\" must be true or false");
    }
    orb_module_stall(simulator, json_is_true(on));
    return agree();
}

static bool read_device(const json_t *entry, OrbOneWireDevice *device)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    const json_t *scratchpad = json_object_get(entry, "scratchpad");
    if (!orb_hex_parse_exact(orb_json_string(entry, "rom"), device->rom, sizeof device->rom) ||
        (scratchpad && !orb_hex_parse(json_string_value(scratchpad), bytes)) ||
        bytes->len > sizeof device->scratchpad) {
        return false;
    }
    for (; device->scratchpad_length < bytes->len; device->scratchpad_length++) {
        device->scratchpad[device->scratchpad_length] = bytes->data[device->scratchpad_length];
    }
    return true;
}

static json_t *replace_devices(OrbSimulator *simulator, const json_t *request)
{
    const json_t *devices = json_object_get(request, "devices");
    OrbOneWireBus bus = {.device_count = json_array_size(devices)};
    if (!json_is_array(devices) || bus.device_count > ORB_ONE_WIRE_MAX_DEVICES) {
        return refuse("the devices must be a list within the limit of 32");
    }
    for (size_t i = 0; i < bus.device_count; i++) {
        if (!read_device(json_array_get(devices, i), &bus.devices[i])) {
            return refuse("a device has a ROM of 8 hex bytes, and a scratchpad of up to 32");
        }
    }
    simulator->one_wire = bus;
    return agree();
}

static const struct {
    const char *op;
    Handler *handle;
} actions[] = {
    {"key", switch_key},
    {"power_cycle", cycle_power},
    {"override", cycle_power},
    {"advance_time", advance_time},
    {"factory_reset", reset_to_factory},
    {"stall", stall},
    {"one_wire", replace_devices},
};

static json_t *greet(const json_t *request)
{
    if (orb_json_integer(request, "format", 1) != 1) {
        return refuse("only format 1 is spoken here");
    }
    json_t *offered = json_array();
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
        json_array_append_new(offered, json_string(actions[i].op));
    }
    return json_pack("{sbsis[ssssss]so}", "ok", true, "format", 1, "observe", "screen", "cursor",
                     "glyphs", "outputs", "leds", "settings", "do", offered);
}

json_t *orb_simulator_control(OrbSimulator *simulator, const json_t *request)
{
    const char *op = orb_json_string(request, "op");
    if (g_strcmp0(op, "hello") == 0) {
        return greet(request);
    }
    if (g_strcmp0(op, "observe") == 0) {
        return observe(simulator, request);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
        if (g_strcmp0(op, actions[i].op) == 0) {
            return actions[i].handle(simulator, request);
        }
    }
    return refuse("\"op\" is missing, or is not a request of the fixture protocol");
}
