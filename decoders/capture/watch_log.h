/* The timed log of `watch`: JSON lines, described in docs/detection.md. */
#pragma once

#include "decoders/capture/wire.h"

#include <jansson.h>

/* The caller drops each, and writes it on a line of its own. */
json_t *orb_watch_log_header(const char *target, bool has_replies);
json_t *orb_watch_log_record(const OrbWireEvent *event);
