#include "harness/suite/suite.h"

#include "decoders/support/embedded.h"
#include "decoders/support/error.h"
#include "harness/suite/fit.h"
#include "harness/suite/framing.h"

#include <string.h>

enum {
    MAX_FOLDER_DEPTH = 16,
};

typedef struct {
    const OrbModel *model;
    OrbRoutines *routines;
    GPtrArray *cases;
    GHashTable *by_id;
} Shelf;

struct OrbSuite {
    OrbDocument *questions;
    GPtrArray *documents;
    GPtrArray *vectors;
    Shelf *shelves;
    size_t shelf_count;
};

/* Puts the vectors from `first` on with each model that they cite. */
static bool shelve(OrbSuite *suite, size_t first, GError **error)
{
    for (size_t i = first; i < suite->vectors->len; i++) {
        OrbVector *vector = suite->vectors->pdata[i];
        if (!orb_vector_check_fit(vector, orb_suite_questions(suite), error)) {
            return false;
        }
        for (Shelf *shelf = suite->shelves; shelf < suite->shelves + suite->shelf_count; shelf++) {
            if (!orb_vector_is_for(vector, shelf->model)) {
                continue;
            }
            const OrbVector *earlier = g_hash_table_lookup(shelf->by_id, vector->id);
            if (earlier) {
                return orb_document_fail(vector->document, vector->source, "id", error,
                                         "%s already has a vector %s, in %s", shelf->model->name,
                                         vector->id, earlier->document->name);
            }
            g_hash_table_insert(shelf->by_id, (gpointer)vector->id, vector);
            g_ptr_array_add(shelf->cases, vector);
        }
    }
    return true;
}

/* Takes `document`, which is NULL if it did not load. */
static bool add_document(OrbSuite *suite, OrbDocument *document, GError **error)
{
    if (!document) {
        return false;
    }
    g_ptr_array_add(suite->documents, document);
    const size_t first = suite->vectors->len;
    const json_t *sources = json_object_get(document->root, "vectors");
    for (size_t i = 0; i < json_array_size(sources); i++) {
        OrbVector *vector = orb_vector_new(document, json_array_get(sources, i), error);
        if (!vector) {
            return false;
        }
        g_ptr_array_add(suite->vectors, vector);
    }
    return shelve(suite, first, error);
}

/* The other files under vectors/ are tables, claims and schemas. */
static bool holds_vectors(const OrbEmbeddedFile *file)
{
    return g_str_has_prefix(file->path, "vectors/") &&
           !g_str_has_prefix(file->path, "vectors/schemas/") && strstr(file->text, "\"steps\"");
}

static bool add_built_in(OrbSuite *suite, GError **error)
{
    for (Shelf *shelf = suite->shelves; shelf < suite->shelves + suite->shelf_count; shelf++) {
        shelf->routines = orb_routines_load(shelf->model, error);
        if (!shelf->routines ||
            !orb_framing_add_probes(shelf->model, shelf->routines, suite->vectors, error)) {
            return false;
        }
    }
    if (!shelve(suite, 0, error)) {
        return false;
    }
    for (const OrbEmbeddedFile *file = orb_embedded_files; file->path; file++) {
        if (holds_vectors(file) &&
            !add_document(suite, orb_document_load_embedded(file->path, "vectors", error), error)) {
            return false;
        }
    }
    return true;
}

static bool find_files(const char *folder, unsigned depth, GPtrArray *files, GError **error)
{
    g_autoptr(GError) problem = NULL;
    g_autoptr(GDir) listing = g_dir_open(folder, 0, &problem);
    if (!listing) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s", problem->message);
    }
    if (depth > MAX_FOLDER_DEPTH) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s: over the limit of %d nested folders", folder,
                        MAX_FOLDER_DEPTH);
    }
    for (const char *name; (name = g_dir_read_name(listing));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_autofree char *lower = g_ascii_strdown(name, -1);
        if (name[0] == '.') {
            continue;
        }
        if (g_file_test(path, G_FILE_TEST_IS_DIR)) {
            if (!find_files(path, depth + 1, files, error)) {
                return false;
            }
        } else if (g_str_has_suffix(lower, ".json")) {
            g_ptr_array_add(files, g_steal_pointer(&path));
        }
    }
    return true;
}

static int compare_paths(gconstpointer left, gconstpointer right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static bool add_path(OrbSuite *suite, const char *path, GError **error)
{
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);
    if (!g_file_test(path, G_FILE_TEST_IS_DIR)) {
        g_ptr_array_add(files, g_strdup(path));
    } else if (!find_files(path, 0, files, error)) {
        return false;
    }
    if (files->len == 0) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s: holds no .json vector files", path);
    }
    g_ptr_array_sort(files, compare_paths);
    for (size_t i = 0; i < files->len; i++) {
        if (!add_document(suite, orb_document_load(files->pdata[i], "vectors", error), error)) {
            return false;
        }
    }
    return true;
}

OrbSuite *orb_suite_load(const char *const *paths, GError **error)
{
    g_autoptr(OrbSuite) suite = g_new0(OrbSuite, 1);
    suite->documents = g_ptr_array_new_with_free_func((GDestroyNotify)orb_document_free);
    suite->vectors = g_ptr_array_new_with_free_func((GDestroyNotify)orb_vector_free);
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        suite->shelves = g_renew(Shelf, suite->shelves, suite->shelf_count + 1);
        suite->shelves[suite->shelf_count++] = (Shelf){
            .model = *model,
            .cases = g_ptr_array_new(),
            .by_id = g_hash_table_new(g_str_hash, g_str_equal),
        };
    }
    suite->questions = orb_document_load_embedded("vectors/questions.json", "questions", error);
    if (!suite->questions || !add_built_in(suite, error)) {
        return NULL;
    }
    for (; paths && *paths; paths++) {
        if (!add_path(suite, *paths, error)) {
            return NULL;
        }
    }
    return g_steal_pointer(&suite);
}

void orb_suite_free(OrbSuite *suite)
{
    if (!suite) {
        return;
    }
    g_ptr_array_unref(suite->vectors);
    for (size_t i = 0; i < suite->shelf_count; i++) {
        orb_routines_free(suite->shelves[i].routines);
        g_ptr_array_unref(suite->shelves[i].cases);
        g_hash_table_unref(suite->shelves[i].by_id);
    }
    g_free(suite->shelves);
    g_ptr_array_unref(suite->documents);
    orb_document_free(suite->questions);
    g_free(suite);
}

static const Shelf *shelf_of(const OrbSuite *suite, const OrbModel *model)
{
    const Shelf *shelf = suite->shelves;
    while (shelf->model != model) {
        shelf++;
    }
    return shelf;
}

const GPtrArray *orb_suite_vectors(const OrbSuite *suite)
{
    return suite->vectors;
}

const GPtrArray *orb_suite_cases(const OrbSuite *suite, const OrbModel *model)
{
    return shelf_of(suite, model)->cases;
}

const OrbVector *orb_suite_find(const OrbSuite *suite, const OrbModel *model, const char *id)
{
    return g_hash_table_lookup(shelf_of(suite, model)->by_id, id);
}

const OrbRoutines *orb_suite_routines(const OrbSuite *suite, const OrbModel *model)
{
    return shelf_of(suite, model)->routines;
}

const json_t *orb_suite_questions(const OrbSuite *suite)
{
    return json_object_get(suite->questions->root, "questions");
}

static int hash_chunk(const char *bytes, size_t length, void *checksum)
{
    g_checksum_update(checksum, (const guchar *)bytes, (gssize)length);
    return 0;
}

char *orb_suite_hash(const OrbSuite *suite)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    for (size_t i = 0; i < suite->shelf_count; i++) {
        json_dump_callback(suite->shelves[i].routines->document->root, hash_chunk, checksum, 0);
    }
    for (size_t i = 0; i < suite->documents->len; i++) {
        const OrbDocument *document = suite->documents->pdata[i];
        json_dump_callback(document->root, hash_chunk, checksum, 0);
    }
    return g_strdup(g_checksum_get_string(checksum));
}
