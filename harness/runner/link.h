/* The session's only way to the target, so that every byte is tracked and in the transcript. */
#pragma once

#include "harness/runner/session.h"

bool orb_link_send(OrbSession *session, const uint8_t *bytes, size_t length, GError **error);

/* Sends the model's command for `action` with these arguments; nothing if it has none. */
bool orb_link_command(OrbSession *session, OrbAction action, const uint8_t *arguments,
                      size_t length, GError **error);

/* On I2C, asks for replies to be put on the bus. Nothing on a serial line. */
bool orb_link_route_replies(OrbSession *session, GError **error);

/*
 * Appends what arrives first on a serial line, waiting up to `timeout_us` after all that was sent
 * has left. On I2C, reads exactly `count` bytes. `*received` says how many there were.
 */
bool orb_link_receive(OrbSession *session, GByteArray *bytes, size_t count, int64_t timeout_us,
                      size_t *received, GError **error);

/* Moves the host, not the unit. */
bool orb_link_move(OrbSession *session, OrbLink link, GError **error);

int64_t orb_link_now_us(const OrbSession *session);
void orb_link_wait_us(OrbSession *session, int64_t duration_us);
int64_t orb_link_byte_time_us(const OrbSession *session);

/* Adds a transcript entry. `from` is "host", "device" or "bench". */
void orb_link_log(OrbSession *session, const char *from, const uint8_t *bytes, size_t length,
                  const char *note);

/* Such as "serial, 19200 baud". The caller frees it. */
char *orb_link_describe(OrbInterface interface, OrbLink link);
