/* Runs a simulator against real hosts, on the real clock or on a fixture client's. */
#pragma once

#include "decoders/capture/wire.h"
#include "harness/server/control_socket.h"
#include "harness/server/port.h"
#include "harness/server/state_file.h"

enum {
    ORB_SERVER_MAX_EXTRA_FDS = 2,
};

typedef struct OrbServer OrbServer;

/* The server owns none of these, and they must outlive it. */
typedef struct {
    OrbSimulator *simulator;
    OrbHostPort *port;
    OrbControlSocket *control; /* or NULL */
    OrbStateFile *state;       /* or NULL */
    bool pace;                 /* bytes take their wire time on the real clock */
    bool any_baud;             /* pay no heed to the host's rate */

    void *context;
    /* Bytes that reached the display, or that it sent. */
    void (*traffic)(void *context, OrbDirection from, const uint8_t *bytes, size_t length);
    /* Bytes are being lost; called once each time that the rates come apart. */
    void (*rates_differ)(void *context, uint32_t host_baud, uint32_t display_baud);
} OrbServerOptions;

OrbServer *orb_server_new(const OrbServerOptions *options);

void orb_server_free(OrbServer *server);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbServer, orb_server_free)

/*
 * Waits until there is work, one of `extra` is ready or `limit_us` has passed, and does the work.
 * The limit may be ORB_SIMULATOR_NEVER. Afterwards the caller may act on the simulator.
 */
bool orb_server_step(OrbServer *server, struct pollfd *extra, size_t extra_count, int64_t limit_us,
                     GError **error);

/* Before stopping: takes, unpaced, what hosts have already written. */
bool orb_server_drain(OrbServer *server, GError **error);
