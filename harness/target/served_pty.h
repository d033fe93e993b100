/* A pseudo-terminal that host programs open, through a link, as if it were a serial port. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct OrbServedPty OrbServedPty;

/*
 * The terminal is raw, does not echo and starts at `baud`; the link appears once it is ready. All
 * that is ever replaced at `link_path` is a link that is dangling or leads to a pseudo-terminal.
 * Anything else there is ORB_ERROR_INPUT.
 */
OrbServedPty *orb_served_pty_open(const char *link_path, uint32_t baud, GError **error);

/* Removes the link, unless another server has taken it over. */
void orb_served_pty_close(OrbServedPty *pty);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbServedPty, orb_served_pty_close)

/*
 * Our end, non-blocking: read what hosts send and write what they are to receive. It never hangs
 * up, however hosts come and go. A write gives EAGAIN once nobody reads; drop those bytes, as a
 * wire does.
 */
int orb_served_pty_fd(const OrbServedPty *pty);

/* The rate that a host last set. */
uint32_t orb_served_pty_baud(const OrbServedPty *pty);
