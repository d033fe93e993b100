#include "harness/runner/journal.h"

#include "decoders/support/error.h"
#include "decoders/support/hex.h"
#include "decoders/support/output.h"
#include "harness/runner/link.h"
#include "harness/runner/restore.h"

#include <errno.h>
#include <glib/gstdio.h>

enum {
    NAME_DIGITS = 16,
};

char *orb_journal_path(const OrbSession *session)
{
    const char *target = session->unit->target;
    g_autofree char *place = g_file_test(target, G_FILE_TEST_EXISTS)
                                 ? g_canonicalize_filename(target, NULL)
                                 : g_strdup(target);
    /* Several units can share a bus, and one command can start several emulators. */
    g_autofree char *key = g_strdup_printf(
        "%s\n%u\n%s", place, session->interface == ORB_INTERFACE_I2C ? session->home.address7 : 0U,
        g_str_has_prefix(target, "exec:") ? session->unit->label : "");
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, key, -1);
    g_autofree char *name = g_strdup_printf("%.*s.json", NAME_DIGITS, digest);
    return g_build_filename(session->options->journal_folder, name, NULL);
}

bool orb_journal_write(const OrbSession *session, const json_t *plan, GError **error)
{
    const char *folder = session->options->journal_folder;
    if (g_mkdir_with_parents(folder, 0700) != 0) {
        return orb_fail(error, ORB_ERROR_BENCH, "%s: cannot keep recovery notes here: %s", folder,
                        g_strerror(errno));
    }
    g_autofree char *path = orb_journal_path(session);
    return orb_output_write_json(path, plan, error);
}

void orb_journal_remove(const OrbSession *session)
{
    g_autofree char *path = orb_journal_path(session);
    g_unlink(path);
}

static void adopt_fence(OrbSession *session, const json_t *plan)
{
    g_autoptr(GByteArray) queries = g_byte_array_new();
    g_autoptr(GByteArray) answers = g_byte_array_new();
    orb_hex_parse(orb_json_string(plan, "queries"), queries);
    orb_hex_parse(orb_json_string(plan, "answers"), answers);
    session->fence.count = MIN(MIN(queries->len, answers->len), (guint)ORB_MAX_FENCE_QUERIES);
    for (size_t i = 0; i < session->fence.count; i++) {
        session->fence.opcodes[i] = queries->data[i];
        session->fence.answers[i] = answers->data[i];
    }
}

/* Runs the plan as the earlier run would have, then leaves the session as it was. */
static bool replay(OrbSession *session, const json_t *plan, OrbRestoreOutcome *outcome,
                   GError **error)
{
    const OrbModel *named = session->model;
    session->model = orb_model_find(orb_json_string(plan, "model"), error);
    bool replayed = session->model != NULL;
    if (replayed) {
        adopt_fence(session, plan);
        orb_shadow_init(&session->shadow, session->model, session->interface, session->home);
        replayed = orb_restore(session, plan, true, outcome, error) &&
                   orb_link_move(session, session->home, error);
    }
    session->model = named;
    session->fence.count = 0;
    session->role = "setup";
    orb_shadow_init(&session->shadow, orb_session_dialect(session), session->interface,
                    session->home);
    return replayed;
}

bool orb_journal_recover(OrbSession *session, GError **error)
{
    g_autofree char *path = orb_journal_path(session);
    if (!g_file_test(path, G_FILE_TEST_EXISTS)) {
        return true;
    }
    g_autoptr(OrbDocument) note = orb_document_load(path, "recovery", error);
    OrbRestoreOutcome outcome;
    if (!note || !replay(session, note->root, &outcome, error)) {
        return false;
    }
    const char *vector = orb_json_string(note->root, "vector");
    g_autofree char *message = NULL;
    if (outcome == ORB_RESTORE_DONE) {
        g_unlink(path);
        message = g_strdup_printf("Recovered: an earlier run ended during %s, and its changes have "
                                  "now been undone.",
                                  vector);
    } else {
        message = g_strdup_printf(
            "An earlier run on this target ended during %s, and %s. What would undo it is kept in "
            "%s; delete that file if the unit is gone.",
            vector,
            outcome == ORB_RESTORE_INCOMPLETE ? "the unit could not be put back"
                                              : "that unit was not found here",
            path);
        session->journal_kept = true;
    }
    orb_session_announce(session, message);
    return true;
}
