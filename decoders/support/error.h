/* Errors are GErrors of one domain, split by who must act. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define ORB_ERROR (orb_error_quark())

typedef enum {
    ORB_ERROR_INPUT,  /* bad usage, or a file that cannot be read or written: exit status 2 */
    ORB_ERROR_BENCH,  /* a port or fixture is missing, busy or lost: exit status 3 */
    ORB_ERROR_NAK,    /* an I2C device did not acknowledge, after retries */
    ORB_ERROR_CLOSED, /* the reader of our output went away: end quietly */
} OrbErrorCode;

GQuark orb_error_quark(void);

/* Sets `error` and returns false, so that a failure is one statement. */
bool orb_fail(GError **error, OrbErrorCode code, const char *format, ...) G_GNUC_PRINTF(3, 4);
