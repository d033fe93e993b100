/* Carries out a restore plan, after its vector or after a crash. */
#pragma once

#include "harness/runner/session.h"

typedef enum {
    ORB_RESTORE_DONE,
    ORB_RESTORE_UNREACHABLE, /* it answered nowhere */
    ORB_RESTORE_INCOMPLETE,  /* its link or its data did not come back */
    ORB_RESTORE_OTHER_UNIT,  /* not the unit that the plan was made for; it was left alone */
} OrbRestoreOutcome;

/*
 * With `after_crash`, nothing is known of the unit, not even that it is the same one. False only
 * if the bench failed. An interruption does not stop it.
 */
bool orb_restore(OrbSession *session, const json_t *plan, bool after_crash,
                 OrbRestoreOutcome *outcome, GError **error);

/* Reads customer data or the serial number; `*data` is NULL if no whole answer came. */
bool orb_read_unit_data(OrbSession *session, GByteArray **data, GError **error);
