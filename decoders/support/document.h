/* A JSON file that remembers its text, so that any complaint can name the line. */
#pragma once

#include <glib.h>
#include <jansson.h>
#include <stdbool.h>

enum {
    ORB_JSON_MAX_BYTES = 256 * 1024 * 1024,
    ORB_JSON_MAX_DEPTH = 64,
};

typedef struct {
    char *name;
    char *text; /* UTF-8, whatever the file was in */
    json_t *root;
} OrbDocument;

/*
 * Each accepts UTF-8, UTF-16 and Windows-1252, and refuses duplicate keys. Unless `schema` is
 * NULL, the document must also fit vectors/schemas/SCHEMA.schema.json, so a loader can then read
 * it without checking types. A `path` of "-" is standard input.
 */
OrbDocument *orb_document_parse(const char *name, const char *bytes, size_t length,
                                const char *schema, GError **error);
OrbDocument *orb_document_load(const char *path, const char *schema, GError **error);
OrbDocument *orb_document_load_embedded(const char *path, const char *schema, GError **error);

void orb_document_free(OrbDocument *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbDocument, orb_document_free)

/*
 * Sets an input error, "NAME:LINE: vectors[3].steps[0].send: MESSAGE", and returns false. The place
 * is member `key` of the object `node`, or `node` itself if `key` is NULL.
 */
bool orb_document_fail(const OrbDocument *document, const json_t *node, const char *key,
                       GError **error, const char *format, ...) G_GNUC_PRINTF(5, 6);

/* Member `key` of `object` as a string or an integer; NULL or `fallback` if it is not one. */
const char *orb_json_string(const json_t *object, const char *key);
json_int_t orb_json_integer(const json_t *object, const char *key, json_int_t fallback);

/* A new JSON string from any bytes; what is not UTF-8 is replaced. */
json_t *orb_json_text(const char *text);

/* Whether `array` holds the string `text`. */
bool orb_json_contains(const json_t *array, const char *text);

/* Appends `text` to `array` unless it is there. */
void orb_json_add_once(json_t *array, const char *text);
