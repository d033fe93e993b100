/*
 * A shell command on a pair of pipes. It has a process group of its own, so Ctrl-C at the terminal
 * leaves it running while the runner puts the unit back as it was.
 */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct OrbChild OrbChild;

/* Messages start with `name`. The child shares our standard error. */
OrbChild *orb_child_start(const char *command, const char *name, GError **error);

/* Closes its input, then ends its whole group with SIGTERM and SIGKILL as needed, and reaps it. */
void orb_child_end(OrbChild *child);

/* As those of OrbChannel. If the child has ended, the error says how. */
bool orb_child_read(OrbChild *child, uint8_t *bytes, size_t capacity, int64_t deadline_us,
                    size_t *received, GError **error);
bool orb_child_write(OrbChild *child, const uint8_t *bytes, size_t length, GError **error);

/* Waits until the child has read all that was written, or has ended, or the deadline comes. */
void orb_child_await_reading(const OrbChild *child, int64_t deadline_us);
