#include "harness/target/simulated.h"

#include "decoders/support/document.h"
#include "decoders/support/error.h"

typedef struct {
    OrbTarget target;
    OrbSimulator *simulator;
    uint8_t address7;
} SimulatedTarget;

typedef struct {
    OrbFixture fixture;
    OrbSimulator *simulator;
} SimulatedFixture;

static OrbSimulator *simulator_of(const OrbTarget *target)
{
    return ((const SimulatedTarget *)target)->simulator;
}

static bool serial_write(OrbTarget *target, const uint8_t *bytes, size_t length,
                         G_GNUC_UNUSED GError **error)
{
    orb_simulator_receive_timed(simulator_of(target), bytes, length);
    return true;
}

static bool serial_read(OrbTarget *target, uint8_t *bytes, size_t capacity, int64_t timeout_us,
                        size_t *received, G_GNUC_UNUSED GError **error)
{
    OrbSimulator *simulator = simulator_of(target);
    while ((*received = orb_simulator_transmit_timed(simulator, bytes, capacity)) == 0 &&
           timeout_us > 0) {
        const int64_t quiet_us =
            MIN(orb_simulator_idle_us(simulator), orb_simulator_transmit_wait_us(simulator));
        const int64_t step_us = CLAMP(quiet_us, 1, timeout_us);
        orb_simulator_advance(simulator, step_us);
        timeout_us -= step_us;
    }
    return true;
}

static bool set_baud(OrbTarget *target, uint32_t baud, G_GNUC_UNUSED GError **error)
{
    orb_simulator_set_host_baud(simulator_of(target), baud);
    return true;
}

static bool fail_nak(const SimulatedTarget *target, GError **error)
{
    return orb_fail(error, ORB_ERROR_NAK,
                    "no acknowledgement from I2C address 0x%02X (7-bit 0x%02X)",
                    2U * target->address7, target->address7);
}

static bool i2c_write(OrbTarget *target, const uint8_t *bytes, size_t length, GError **error)
{
    const SimulatedTarget *self = (SimulatedTarget *)target;
    return orb_simulator_i2c_write(self->simulator, self->address7, bytes, length) ||
           fail_nak(self, error);
}

static bool i2c_read(OrbTarget *target, uint8_t *bytes, size_t capacity,
                     G_GNUC_UNUSED int64_t timeout_us, size_t *received, GError **error)
{
    const SimulatedTarget *self = (SimulatedTarget *)target;
    const bool acknowledged =
        orb_simulator_i2c_read(self->simulator, self->address7, bytes, capacity);
    *received = acknowledged ? capacity : 0;
    return acknowledged || fail_nak(self, error);
}

static bool set_address(OrbTarget *target, uint8_t address7, G_GNUC_UNUSED GError **error)
{
    ((SimulatedTarget *)target)->address7 = address7;
    return true;
}

static int64_t now_us(const OrbTarget *target)
{
    return orb_simulator_now_us(simulator_of(target));
}

static void wait_us(OrbTarget *target, int64_t duration_us)
{
    orb_simulator_advance(simulator_of(target), duration_us);
}

static void close_target(OrbTarget *target)
{
    g_free(target);
}

static const OrbTargetOps serial_ops = {
    .write = serial_write,
    .read = serial_read,
    .set_baud = set_baud,
    .now_us = now_us,
    .wait_us = wait_us,
    .close = close_target,
};

static const OrbTargetOps i2c_ops = {
    .is_i2c = true,
    .write = i2c_write,
    .read = i2c_read,
    .set_address = set_address,
    .now_us = now_us,
    .wait_us = wait_us,
    .close = close_target,
};

OrbTarget *orb_target_simulated(OrbSimulator *simulator)
{
    const OrbDisplay *display = orb_simulator_display(simulator);
    SimulatedTarget *self = g_new(SimulatedTarget, 1);
    *self = (SimulatedTarget){
        .target = {display->interface == ORB_INTERFACE_I2C ? &i2c_ops : &serial_ops},
        .simulator = simulator,
        .address7 = display->model->default_address7,
    };
    orb_simulator_set_host_baud(simulator, display->model->default_baud);
    return &self->target;
}

static json_t *call(OrbFixture *fixture, const json_t *request, GError **error)
{
    json_t *reply = orb_simulator_control(((SimulatedFixture *)fixture)->simulator, request);
    if (json_is_true(json_object_get(reply, "ok"))) {
        return reply;
    }
    orb_fail(error, ORB_ERROR_BENCH, "the simulator refused: %s", orb_json_string(reply, "error"));
    json_decref(reply);
    return NULL;
}

static void close_fixture(OrbFixture *fixture)
{
    g_free(fixture);
}

OrbFixture *orb_fixture_simulated(OrbSimulator *simulator)
{
    SimulatedFixture *self = g_new(SimulatedFixture, 1);
    *self = (SimulatedFixture){{call, close_fixture}, simulator};
    return &self->fixture;
}
