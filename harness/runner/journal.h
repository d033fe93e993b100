/* Keeps a restore plan on disk while its vector runs, so that the next run can finish it. */
#pragma once

#include "harness/runner/session.h"

/* The file for the session's target. The caller frees it. */
char *orb_journal_path(const OrbSession *session);

bool orb_journal_write(const OrbSession *session, const json_t *plan, GError **error);

void orb_journal_remove(const OrbSession *session);

/* Carries out a plan that an earlier run left for this target, if there is one. */
bool orb_journal_recover(OrbSession *session, GError **error);
