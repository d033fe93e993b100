#include "harness/target/fixture_reply.h"

#include "decoders/support/document.h"
#include "decoders/support/error.h"

#include <string.h>

enum {
    MAX_QUOTE = 60
};

static bool require(const OrbDocument *reply, const char *key, GError **error)
{
    return json_object_get(reply->root, key) ||
           orb_document_fail(reply, reply->root, NULL, error, "\"%s\" is missing", key);
}

static bool check_screen(const OrbDocument *reply, GError **error)
{
    const json_t *rows = json_object_get(json_object_get(reply->root, "state"), "screen");
    for (size_t i = 1; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        if (json_string_length(row) != json_string_length(json_array_get(rows, 0))) {
            return orb_document_fail(reply, row, NULL, error, "not as long as the first row");
        }
    }
    return true;
}

/* The schema has the shape of each key; which ones a reply needs depends on the request. */
static bool check_keys(const char *op, const OrbDocument *reply, GError **error)
{
    if (json_is_false(json_object_get(reply->root, "ok"))) {
        return require(reply, "error", error);
    }
    if (strcmp(op, "hello") == 0) {
        return require(reply, "format", error);
    }
    if (strcmp(op, "observe") == 0) {
        return require(reply, "state", error) && check_screen(reply, error);
    }
    return true;
}

json_t *orb_fixture_reply_parse(const char *op, const char *line, size_t length, GError **error)
{
    g_autoptr(GError) problem = NULL;
    if (!g_utf8_validate_len(line, length, NULL)) {
        orb_fail(error, ORB_ERROR_BENCH, "nonsense in answer to \"%s\": not UTF-8 text", op);
        return NULL;
    }
    g_autoptr(OrbDocument) reply = orb_document_parse("reply", line, length, "fixture", &problem);
    if (reply && check_keys(op, reply, &problem)) {
        return json_incref(reply->root);
    }
    g_autofree char *start = g_strndup(line, MIN(length, MAX_QUOTE));
    orb_fail(error, ORB_ERROR_BENCH, "nonsense in answer to \"%s\": %s; the line was '%s%s'", op,
             problem->message, start, length > MAX_QUOTE ? "..." : "");
    return NULL;
}
