/* Traffic as bytes: what the bus decoders and the readers of decoded formats give. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum {
    ORB_FROM_HOST,
    ORB_FROM_DEVICE,
} OrbDirection;

typedef enum {
    ORB_WIRE_BYTES, /* serial data, or data of the open I2C transfer */
    ORB_WIRE_BREAK,
    ORB_WIRE_START, /* an I2C START or repeated START with a whole address byte */
    ORB_WIRE_STOP,
    ORB_WIRE_GAP, /* the capture lost data here */
    /* A pulse on an idle UART line that is too short for a start bit: a line error, but no byte. */
    ORB_WIRE_NOISE,
} OrbWireKind;

typedef enum {
    ORB_LINE_FRAMING = 1 << 0,
    ORB_LINE_PARITY = 1 << 1,
} OrbLineError;

typedef struct {
    OrbWireKind kind;
    OrbDirection from; /* on I2C, a read and its data are from the device */
    bool timed;
    double t; /* seconds, at the start of the event */
    /* Seconds that one byte took on the wire; 0 where `t` is only the time of a log entry. */
    double duration;
    double baud;         /* the sender's rate where a log states it, or 0 */
    const uint8_t *data; /* valid during the call; one byte if it has a time of its own */
    size_t length;
    unsigned errors;  /* OrbLineError bits */
    uint8_t address7; /* START */
    bool acked;       /* START, and I2C data */
    bool ack_unseen;  /* the capture ends before the acknowledge bit, so `acked` says nothing */
} OrbWireEvent;

/* Events come in time order. A call that returns false has set `error`, and the source stops. */
typedef struct {
    void *context;
    bool (*event)(void *context, const OrbWireEvent *event, GError **error);
} OrbWireSink;
