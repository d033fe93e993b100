/* The inside of the simulator, for the files of this folder. */
#pragma once

#include "harness/simulator/keypad.h"
#include "harness/simulator/one_wire.h"
#include "harness/simulator/simulator.h"
#include "harness/simulator/variant.h"

struct OrbSimulator {
    OrbVariant variant;
    OrbDisplay display;
    OrbParser parser;
    OrbKeypad keypad;
    OrbOneWireBus one_wire;
    GArray *faults; /* OrbFault */
    int64_t now_us;
    uint64_t starts;

    GByteArray *received; /* bytes wait here only during a stall */
    bool stalled;
    bool said_almost_full;
    uint8_t almost_full_signal;
    uint8_t almost_empty_signal;

    GByteArray *reply;        /* to the command being executed */
    GByteArray *i2c_replies;  /* until the host reads them */
    GByteArray *outgoing;     /* on the serial line */
    int64_t outgoing_done_us; /* when its last byte will have reached the host */
    uint32_t host_baud;
};

/* Does what a healthy unit does with one token. Fills `reply`, and returns OrbEffect bits. */
unsigned orb_module_execute(OrbSimulator *simulator, const OrbToken *token);

/* Parses and executes one byte, and sends what answers it. */
void orb_module_process(OrbSimulator *simulator, uint8_t byte);

/* Puts a byte on the serial line. `context` is the simulator, as the keypad passes it. */
void orb_module_send(void *context, uint8_t byte);

void orb_module_stall(OrbSimulator *simulator, bool stalled);
void orb_module_factory_reset(OrbSimulator *simulator);
