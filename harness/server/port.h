/* Where hosts reach a served display: a pseudo-terminal, a TCP port or standard input and output.
 */
#pragma once

#include <glib.h>
#include <poll.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    ORB_PORT_POLL_COUNT = 2,
};

typedef struct OrbHostPort OrbHostPort;

OrbHostPort *orb_host_port_pty(const char *link_path, GError **error);

/* `address` is [HOST:]PORT, on loopback without a HOST. Hosts are served one after another. */
OrbHostPort *orb_host_port_listen(const char *address, GError **error);

OrbHostPort *orb_host_port_stdio(void);

void orb_host_port_close(OrbHostPort *port);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbHostPort, orb_host_port_close)

/* For people: the link, or the address with the port that was really bound. */
const char *orb_host_port_name(const OrbHostPort *port);

/* The rate that a host has set; 0 if none has, or the port has no rate. */
uint32_t orb_host_port_baud(const OrbHostPort *port);

/* Fills in what to wait for. */
void orb_host_port_watch(const OrbHostPort *port, bool for_input,
                         struct pollfd fds[ORB_PORT_POLL_COUNT]);

/* None of the rest waits. Reading gives 0 if there is nothing now. */
size_t orb_host_port_read(OrbHostPort *port, uint8_t *bytes, size_t capacity);

/* Queues bytes. With no host to take them they are lost, as on a wire. */
void orb_host_port_write(OrbHostPort *port, const uint8_t *bytes, size_t length);
void orb_host_port_flush(OrbHostPort *port);

/* Call when all that was read has been answered. Lets go of a host that has stopped sending. */
void orb_host_port_settle(OrbHostPort *port);

/* Whether no host can come any more, and why if that is a failure. */
bool orb_host_port_is_finished(const OrbHostPort *port);
const GError *orb_host_port_failure(const OrbHostPort *port);
