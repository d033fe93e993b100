/* Collects the unit's answer in bounded time, and gets a confused unit back in step. */
#pragma once

#include "harness/runner/answer.h"
#include "harness/runner/session.h"

typedef struct {
    const OrbExpectation *const *wanted; /* any one of these would be right */
    size_t count;
    const OrbNoise *noise; /* may be NULL */
    bool careful; /* a surplus byte must be blamed on this exchange, at some cost in time */
} OrbListening;

/*
 * On a serial line, sends the fence where the unit can answer it and reads to its end. On I2C,
 * reads as many bytes as are wanted.
 */
bool orb_listen(OrbSession *session, const OrbListening *listening, OrbHeard *heard,
                GError **error);

/* Sends the fence alone and reads its answer, on either interface. */
bool orb_listen_to_fence(OrbSession *session, OrbHeard *heard, GError **error);

bool orb_fence_usable(const OrbSession *session);

/* Reads until the unit is quiet. `bytes` may be NULL. `*quiet` is false if it never was. */
bool orb_drain(OrbSession *session, GByteArray *bytes, bool *quiet, GError **error);

/* On a serial line, waits for what may still be on its way, and throws it away. */
bool orb_linger(OrbSession *session, bool *silent, GError **error);
bool orb_outwait_late_replies(OrbSession *session, GError **error);

/* Sends enough zero bytes to finish any open command. */
bool orb_send_filler(OrbSession *session, GError **error);

/* Filler, and on I2C the reply route, which the open command may have swallowed. */
bool orb_close_open_command(OrbSession *session, GError **error);

/* Drains, and says whether the unit answers the fence. The second also tries filler. */
bool orb_ping(OrbSession *session, bool *answered, GError **error);
bool orb_resync(OrbSession *session, bool *in_step, GError **error);
