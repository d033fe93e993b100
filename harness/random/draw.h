/* Draws random text and random valid commands. */
#pragma once

#include "harness/runner/session.h"

/* The commands that the session may and can be sent, as OrbCommand. The caller frees the array. */
GPtrArray *orb_draw_repertoire(const OrbSession *session);

/* One command from `repertoire`, or one run of text. */
GBytes *orb_draw_operation(const OrbModel *model, const GPtrArray *repertoire, GRand *random);
