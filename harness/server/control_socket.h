/* The fixture protocol on a Unix socket: clients, their lines, and when a request is due. */
#pragma once

#include <glib.h>
#include <jansson.h>
#include <poll.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    ORB_CONTROL_MAX_CLIENTS = 8, /* further ones wait their turn */
    ORB_CONTROL_POLL_COUNT = 1 + ORB_CONTROL_MAX_CLIENTS,
    ORB_CONTROL_MAX_LINE = 64 * 1024,
};

typedef struct OrbControlSocket OrbControlSocket;

/* Returns the reply, which the socket drops. */
typedef json_t *OrbControlAnswer(void *context, const json_t *request);

OrbControlSocket *orb_control_socket_open(const char *path, GError **error);

/* Removes the socket. Every call here also takes NULL, for a server that has none. */
void orb_control_socket_close(OrbControlSocket *control);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbControlSocket, orb_control_socket_close)

void orb_control_socket_watch(const OrbControlSocket *control,
                              struct pollfd fds[ORB_CONTROL_POLL_COUNT]);

/*
 * Takes in what clients have sent. Call it before reading from the host, so that a request is never
 * seen before the bytes that were written ahead of it.
 */
void orb_control_socket_gather(OrbControlSocket *control);

/* Answers the requests whose `sent` has been reached, now that `taken` bytes have come in all. */
void orb_control_socket_serve(OrbControlSocket *control, uint64_t taken, OrbControlAnswer *answer,
                              void *context);

/* Whether a client that has said hello is connected. */
bool orb_control_socket_has_runner(const OrbControlSocket *control);

/* Joins standard input and output to the socket at `path`, until the input ends and is answered. */
bool orb_control_socket_bridge(const char *path, GError **error);
