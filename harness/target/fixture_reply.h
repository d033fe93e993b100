/* Decides whether a line is a reply of the fixture protocol. It does no I/O. */
#pragma once

#include <glib.h>
#include <jansson.h>

/*
 * Returns the reply to a request of kind `op`, which may be a refusal; the caller drops it.
 * Nonsense is ORB_ERROR_BENCH.
 */
json_t *orb_fixture_reply_parse(const char *op, const char *line, size_t length, GError **error);
