#include "decoders/support/document.h"

#include "decoders/support/embedded.h"
#include "decoders/support/error.h"
#include "decoders/support/locate.h"
#include "decoders/support/schema.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* JSON starts with an ASCII character, so a zero byte there marks UTF-16 that has no mark. */
static const char *guess_encoding(const char *bytes, size_t length)
{
    if (length >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || (bytes[0] && !bytes[1]))) {
        return "UTF-16LE";
    }
    if (length >= 2 && (memcmp(bytes, "\xFE\xFF", 2) == 0 || (!bytes[0] && bytes[1]))) {
        return "UTF-16BE";
    }
    return g_utf8_validate_len(bytes, length, NULL) ? NULL : "WINDOWS-1252";
}

static char *to_utf8(const char *name, const char *bytes, size_t length, GError **error)
{
    static const char mark[] = "\xEF\xBB\xBF";
    const char *encoding = guess_encoding(bytes, length);
    gsize converted = length;
    g_autofree char *text =
        encoding ? g_convert(bytes, (gssize)length, "UTF-8", encoding, NULL, &converted, NULL)
                 : g_strndup(length ? bytes : "", length);
    if (!text || strlen(text) != converted) {
        orb_fail(error, ORB_ERROR_INPUT, "%s: not JSON text in UTF-8, UTF-16 or Windows-1252",
                 name);
        return NULL;
    }
    return g_str_has_prefix(text, mark) ? g_strdup(text + strlen(mark)) : g_steal_pointer(&text);
}

static bool check_size(const char *name, size_t length, GError **error)
{
    return length <= ORB_JSON_MAX_BYTES ||
           orb_fail(error, ORB_ERROR_INPUT, "%s: over the JSON size limit of %d MiB", name,
                    ORB_JSON_MAX_BYTES >> 20);
}

OrbDocument *orb_document_parse(const char *name, const char *bytes, size_t length,
                                const char *schema, GError **error)
{
    g_autoptr(OrbDocument) document = g_new0(OrbDocument, 1);
    document->name = g_strdup(name);
    document->text = check_size(name, length, error) ? to_utf8(name, bytes, length, error) : NULL;
    if (!document->text) {
        return NULL;
    }

    const size_t deep_line = orb_json_find_excess_depth(document->text, ORB_JSON_MAX_DEPTH);
    if (deep_line) {
        orb_fail(error, ORB_ERROR_INPUT, "%s:%zu: over the JSON depth limit of %d", name, deep_line,
                 ORB_JSON_MAX_DEPTH);
        return NULL;
    }
    json_error_t problem;
    document->root = json_loads(document->text, JSON_REJECT_DUPLICATES, &problem);
    if (!document->root) {
        orb_fail(error, ORB_ERROR_INPUT, "%s:%d:%d: not valid JSON: %s", name, problem.line,
                 problem.column, problem.text);
        return NULL;
    }
    if (schema && !orb_schema_check(schema, document, error)) {
        return NULL;
    }
    return g_steal_pointer(&document);
}

static bool read_all(FILE *file, const char *name, GString *contents, GError **error)
{
    const off_t size = file != stdin && fseeko(file, 0, SEEK_END) == 0 ? ftello(file) : 0;
    if (size > 0 && !g_file_test(name, G_FILE_TEST_IS_DIR)) {
        rewind(file);
        if (!check_size(name, (size_t)MIN(size, (off_t)ORB_JSON_MAX_BYTES + 1), error)) {
            return false;
        }
    }
    char chunk[1 << 16];
    size_t count;
    while ((count = fread(chunk, 1, sizeof chunk, file)) > 0) {
        g_string_append_len(contents, chunk, (gssize)count);
        if (!check_size(name, contents->len, error)) {
            return false;
        }
    }
    return !ferror(file) ||
           orb_fail(error, ORB_ERROR_INPUT, "%s: cannot read: %s", name, g_strerror(errno));
}

OrbDocument *orb_document_load(const char *path, const char *schema, GError **error)
{
    const bool is_stdin = strcmp(path, "-") == 0;
    const char *name = is_stdin ? "standard input" : path;
    FILE *file = is_stdin ? stdin : fopen(path, "rbe");
    if (!file) {
        orb_fail(error, ORB_ERROR_INPUT, "%s: cannot read: %s", name, g_strerror(errno));
        return NULL;
    }
    g_autoptr(GString) contents = g_string_new(NULL);
    const bool whole = read_all(file, name, contents, error);
    if (!is_stdin) {
        fclose(file);
    }
    return whole ? orb_document_parse(name, contents->str, contents->len, schema, error) : NULL;
}

OrbDocument *orb_document_load_embedded(const char *path, const char *schema, GError **error)
{
    const OrbEmbeddedFile *file = orb_embedded_find(path);
    if (!file) {
        orb_fail(error, ORB_ERROR_INPUT, "%s: not built into this program", path);
        return NULL;
    }
    return orb_document_parse(path, file->text, (size_t)(file->end - file->text), schema, error);
}

void orb_document_free(OrbDocument *document)
{
    if (!document) {
        return;
    }
    json_decref(document->root);
    g_free(document->text);
    g_free(document->name);
    g_free(document);
}

bool orb_document_fail(const OrbDocument *document, const json_t *node, const char *key,
                       GError **error, const char *format, ...)
{
    if (!error) {
        return false;
    }
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autoptr(GString) path = g_string_new(NULL);
    const size_t line = orb_json_locate(document->text, document->root, node, key, path);
    return orb_fail(error, ORB_ERROR_INPUT, "%s:%zu: %s%s%s", document->name, line, path->str,
                    path->len ? ": " : "", message);
}

const char *orb_json_string(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

json_int_t orb_json_integer(const json_t *object, const char *key, json_int_t fallback)
{
    const json_t *value = json_object_get(object, key);
    return json_is_integer(value) ? json_integer_value(value) : fallback;
}

json_t *orb_json_text(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    return json_string(valid);
}

bool orb_json_contains(const json_t *array, const char *text)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (g_strcmp0(json_string_value(json_array_get(array, i)), text) == 0) {
            return true;
        }
    }
    return false;
}

void orb_json_add_once(json_t *array, const char *text)
{
    if (!orb_json_contains(array, text)) {
        json_array_append_new(array, orb_json_text(text));
    }
}
