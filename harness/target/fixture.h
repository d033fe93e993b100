/* The runner's end of the fixture protocol (docs/fixture-protocol.md). */
#pragma once

#include <glib.h>
#include <jansson.h>

typedef struct OrbFixture OrbFixture;

/* The first member of each kind of fixture. */
struct OrbFixture {
    /*
     * Returns the reply, which has "ok": true and fits the protocol; the caller drops it. A
     * refusal, a crash, a hang or nonsense is ORB_ERROR_BENCH.
     */
    json_t *(*call)(OrbFixture *fixture, const json_t *request, GError **error);
    void (*close)(OrbFixture *fixture);
};

/* Starts `command` with the shell. Each reply may take up to `timeout_ms`. */
OrbFixture *orb_fixture_start(const char *command, int timeout_ms, GError **error);

void orb_fixture_close(OrbFixture *fixture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbFixture, orb_fixture_close)
