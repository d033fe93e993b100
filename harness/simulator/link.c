/* The simulator's serial line, I2C port and receive buffer. */
#include "harness/simulator/module.h"
#include "harness/target/line.h"

#include <string.h>

enum {
    BITS_PER_FRAME = 10,
    I2C_BYTE_US = 90,
    GENERAL_CALL_ADDRESS = 0,
    ASSUMED_BUFFER_SIZE = 128,    /* where the manual gives none */
    MAX_OUTGOING_BYTES = 1 << 20, /* beyond this, a host that never reads loses bytes */
};

void orb_simulator_set_host_baud(OrbSimulator *simulator, uint32_t baud)
{
    simulator->host_baud = baud;
}

bool orb_simulator_rates_match(const OrbSimulator *simulator)
{
    return simulator->host_baud == 0 ||
           orb_line_rates_agree(simulator->host_baud,
                                simulator->display.settings[ORB_SETTING_BAUD]);
}

int64_t orb_simulator_byte_us(const OrbSimulator *simulator)
{
    const int64_t baud =
        simulator->host_baud ? simulator->host_baud : simulator->display.settings[ORB_SETTING_BAUD];
    return MAX((BITS_PER_FRAME * G_TIME_SPAN_SECOND + baud / 2) / baud, 1);
}

void orb_module_send(void *context, uint8_t byte)
{
    OrbSimulator *simulator = context;
    if (simulator->display.interface == ORB_INTERFACE_SERIAL &&
        orb_simulator_rates_match(simulator) && simulator->outgoing->len < MAX_OUTGOING_BYTES) {
        const int64_t free_us = simulator->outgoing->len ? simulator->outgoing_done_us : 0;
        simulator->outgoing_done_us =
            MAX(free_us, simulator->now_us) + orb_simulator_byte_us(simulator);
        g_byte_array_append(simulator->outgoing, &byte, 1);
    }
}

static size_t take(GByteArray *queue, uint8_t *bytes, size_t capacity)
{
    const size_t count = MIN(capacity, queue->len);
    if (count) {
        memcpy(bytes, queue->data, count);
        g_byte_array_remove_range(queue, 0, (guint)count);
    }
    return count;
}

size_t orb_simulator_transmit(OrbSimulator *simulator, uint8_t *bytes, size_t capacity)
{
    return take(simulator->outgoing, bytes, capacity);
}

size_t orb_simulator_transmit_timed(OrbSimulator *simulator, uint8_t *bytes, size_t capacity)
{
    const int64_t byte_us = orb_simulator_byte_us(simulator);
    const int64_t left_us = MAX(simulator->outgoing_done_us - simulator->now_us, 0);
    const int64_t arrived = simulator->outgoing->len - (left_us + byte_us - 1) / byte_us;
    return take(simulator->outgoing, bytes, MIN(capacity, (size_t)MAX(arrived, 0)));
}

int64_t orb_simulator_transmit_wait_us(const OrbSimulator *simulator)
{
    if (simulator->outgoing->len == 0) {
        return ORB_SIMULATOR_NEVER;
    }
    const int64_t first_done_us = simulator->outgoing_done_us -
                                  (simulator->outgoing->len - 1) * orb_simulator_byte_us(simulator);
    return MAX(first_done_us - simulator->now_us, 0);
}

/* False if the byte overran the buffer. */
static bool accept(OrbSimulator *simulator, uint8_t byte)
{
    if (!simulator->stalled) {
        orb_module_process(simulator, byte);
        return true;
    }
    const OrbDisplay *display = &simulator->display;
    const size_t size =
        display->model->buffer_size ? display->model->buffer_size : ASSUMED_BUFFER_SIZE;
    const bool fits = simulator->received->len < size;
    if (fits) {
        g_byte_array_append(simulator->received, &byte, 1);
    }
    if (display->settings[ORB_SETTING_FLOW_CONTROL] &&
        size - simulator->received->len <= display->settings[ORB_SETTING_FLOW_FULL]) {
        orb_module_send(simulator, simulator->almost_full_signal);
        simulator->said_almost_full = true;
    }
    return fits;
}

void orb_module_stall(OrbSimulator *simulator, bool stalled)
{
    const uint32_t *settings = simulator->display.settings;
    simulator->stalled = stalled;
    for (uint8_t byte; !stalled && take(simulator->received, &byte, 1);) {
        if (simulator->said_almost_full && settings[ORB_SETTING_FLOW_CONTROL] &&
            simulator->received->len <= settings[ORB_SETTING_FLOW_EMPTY]) {
            orb_module_send(simulator, simulator->almost_empty_signal);
            simulator->said_almost_full = false;
        }
        orb_module_process(simulator, byte);
    }
    simulator->said_almost_full &= stalled;
}

void orb_simulator_receive(OrbSimulator *simulator, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length && orb_simulator_rates_match(simulator); i++) {
        accept(simulator, bytes[i]);
    }
}

void orb_simulator_receive_timed(OrbSimulator *simulator, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        orb_simulator_advance(simulator, orb_simulator_byte_us(simulator));
        orb_simulator_receive(simulator, &bytes[i], 1);
    }
}

size_t orb_simulator_find_baud_command(const OrbSimulator *simulator, const uint8_t *bytes,
                                       size_t length)
{
    OrbParser parser = simulator->parser;
    for (size_t taken = 0; taken < length;) {
        OrbToken token;
        taken += orb_parser_next(&parser, bytes + taken, length - taken, &token);
        if (token.command && (token.command->action == ORB_ACTION_SET_BAUD ||
                              token.command->action == ORB_ACTION_SET_BAUD_DIVISOR)) {
            return taken;
        }
    }
    return 0;
}

static bool address(OrbSimulator *simulator, uint8_t address7)
{
    orb_simulator_advance(simulator, I2C_BYTE_US);
    return address7 != GENERAL_CALL_ADDRESS &&
           address7 == simulator->display.settings[ORB_SETTING_ADDRESS] / 2;
}

bool orb_simulator_i2c_write(OrbSimulator *simulator, uint8_t address7, const uint8_t *bytes,
                             size_t length)
{
    bool acknowledged = address(simulator, address7);
    for (size_t i = 0; i < length && acknowledged; i++) {
        orb_simulator_advance(simulator, I2C_BYTE_US);
        acknowledged = accept(simulator, bytes[i]);
    }
    return acknowledged;
}

bool orb_simulator_i2c_read(OrbSimulator *simulator, uint8_t address7, uint8_t *bytes,
                            size_t length)
{
    if (!address(simulator, address7)) {
        return false;
    }
    for (size_t i = take(simulator->i2c_replies, bytes, length); i < length; i++) {
        bytes[i] = orb_keypad_poll(&simulator->keypad);
    }
    orb_simulator_advance(simulator, (int64_t)length * I2C_BYTE_US);
    return true;
}
