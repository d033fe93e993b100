/* A terminal device that is locked while we use it, and left with the settings that it had. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct OrbTty OrbTty;

/* Changes nothing yet. Messages start with `path`. */
OrbTty *orb_tty_open(const char *path, GError **error);

/* Puts the settings back at once, so drain first. */
void orb_tty_close(OrbTty *tty);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbTty, orb_tty_close)

/* Non-blocking. */
int orb_tty_fd(const OrbTty *tty);

/* Waits, for a bounded time, until the kernel has sent all that was written. */
bool orb_tty_drain(const OrbTty *tty, GError **error);

/* Sets any rate, and fails if the driver cannot come close enough to it. */
bool orb_tty_set_baud(const OrbTty *tty, uint32_t baud, GError **error);

/* 8N1, no flow control, no echo, no translation. False, with errno, on failure. */
bool orb_tty_make_raw(int fd);

/* Does not check which rate the driver chose. False, with errno, on failure. */
bool orb_tty_request_baud(int fd, uint32_t baud);

/* 0 if it cannot be read. */
uint32_t orb_tty_baud(int fd);
