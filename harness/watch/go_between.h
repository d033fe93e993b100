/* Passes bytes between a host program on a pseudo-terminal and a display, and shows each to a sink.
 */
#pragma once

#include "decoders/capture/wire.h"
#include "harness/target/served_pty.h"
#include "harness/target/target.h"

typedef struct {
    OrbServedPty *host;
    OrbTarget *display; /* on I2C nothing is read, since the host cannot ask for that */
    uint32_t baud;      /* at which both were opened */
    OrbWireSink sink;   /* times count from the start */
    /* Asked at least every few milliseconds. */
    bool (*should_stop)(void *context);
    void *stop_context;
} OrbGoBetween;

/* Runs until told to stop, and then passes on what the host has already sent. */
bool orb_go_between_run(const OrbGoBetween *options, GError **error);
