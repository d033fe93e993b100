/* A whole display module on a virtual clock. It does no I/O and reads no clock. */
#pragma once

#include "decoders/display/display.h"

#include <jansson.h>

/* What orb_simulator_idle_us gives when nothing is due. */
#define ORB_SIMULATOR_NEVER INT64_MAX

typedef struct OrbSimulator OrbSimulator;

typedef struct {
    const OrbModel *model;
    OrbInterface interface;
    /* Each list ends in NULL, or is NULL. */
    const char *const *readings; /* "QUESTION=READING"; otherwise a question's first reading */
    const char *const *faults;
    uint32_t baud; /* in place of the factory's rate, as a jumper would set it; or 0 */
} OrbSimulatorOptions;

/* An unknown reading or fault, or an interface that the model lacks, is ORB_ERROR_INPUT. */
OrbSimulator *orb_simulator_new(const OrbSimulatorOptions *options, GError **error);

void orb_simulator_free(OrbSimulator *simulator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbSimulator, orb_simulator_free)

/* Answers one request of docs/fixture-protocol.md. The caller drops the reply. */
json_t *orb_simulator_control(OrbSimulator *simulator, const json_t *request);

/* Valid as long as the simulator. Its `model` is a private copy, with readings and faults in it. */
const OrbDisplay *orb_simulator_display(const OrbSimulator *simulator);

/* Replaces the non-volatile memory and cycles power. */
void orb_simulator_restore(OrbSimulator *simulator, const OrbMemory *memory);

void orb_simulator_power_cycle(OrbSimulator *simulator, bool override);

/* How often the power has come on. */
uint64_t orb_simulator_starts(const OrbSimulator *simulator);

/* Closes or opens a key, counted from 1. False if the model has none there. */
bool orb_simulator_key(OrbSimulator *simulator, unsigned row, unsigned column, bool down);

int64_t orb_simulator_now_us(const OrbSimulator *simulator);
void orb_simulator_advance(OrbSimulator *simulator, int64_t duration_us);

/* How long until a key or the display timer next does something. */
int64_t orb_simulator_idle_us(const OrbSimulator *simulator);

/*
 * The serial line. While the host's rate is over 3 % from the display's, nothing gets through
 * either way. A host rate of 0, as at the start, always matches.
 */
void orb_simulator_set_host_baud(OrbSimulator *simulator, uint32_t baud);
bool orb_simulator_rates_match(const OrbSimulator *simulator);
int64_t orb_simulator_byte_us(const OrbSimulator *simulator);

/* Bytes from the host: all in an instant, or each after its wire time has passed on the clock. */
void orb_simulator_receive(OrbSimulator *simulator, const uint8_t *bytes, size_t length);
void orb_simulator_receive_timed(OrbSimulator *simulator, const uint8_t *bytes, size_t length);

/* How many of these bytes, were they to come next, lead to the end of a baud command; or 0. */
size_t orb_simulator_find_baud_command(const OrbSimulator *simulator, const uint8_t *bytes,
                                       size_t length);

/* Takes out up to `capacity` bytes for the host, whether or not they have had their wire time. */
size_t orb_simulator_transmit(OrbSimulator *simulator, uint8_t *bytes, size_t capacity);

/* As orb_simulator_transmit, but only bytes that have reached the host by now. */
size_t orb_simulator_transmit_timed(OrbSimulator *simulator, uint8_t *bytes, size_t capacity);

/* How long until the next byte for the host has reached it: 0 if it has, or ORB_SIMULATOR_NEVER. */
int64_t orb_simulator_transmit_wait_us(const OrbSimulator *simulator);

/* One I2C transfer at 100 kHz on the clock. False for a NAK: another address, or a full buffer. */
bool orb_simulator_i2c_write(OrbSimulator *simulator, uint8_t address7, const uint8_t *bytes,
                             size_t length);
bool orb_simulator_i2c_read(OrbSimulator *simulator, uint8_t address7, uint8_t *bytes,
                            size_t length);
