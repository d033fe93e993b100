#include "harness/manual/manuals.h"

#include "decoders/support/embedded.h"
#include "decoders/support/error.h"
#include "decoders/support/text.h"
#include "harness/manual/claims.h"

#include <string.h>

static const char claims_file[] = "claims.json";

static const json_t *find_manual(const OrbManuals *manuals, const char *model, size_t *index)
{
    for (*index = 0; *index < json_array_size(manuals->claims); ++*index) {
        const json_t *manual = json_array_get(manuals->claims, *index);
        if (g_ascii_strcasecmp(orb_json_string(manual, "model"), model) == 0) {
            return manual;
        }
    }
    return NULL;
}

const json_t *orb_manuals_find(const OrbManuals *manuals, const char *model, GError **error)
{
    size_t i;
    const json_t *manual = find_manual(manuals, model, &i);
    if (manual) {
        return manual;
    }
    g_autofree const char **names = g_new0(const char *, json_array_size(manuals->claims) + 1);
    json_array_foreach (manuals->claims, i, manual) {
        names[i] = orb_json_string(manual, "model");
    }
    const char *meant = orb_text_suggest(model, names);
    g_autofree char *all = g_strjoinv(", ", (char **)names);
    if (meant) {
        orb_fail(error, ORB_ERROR_INPUT, "unknown model '%s'; did you mean '%s'?", model, meant);
    } else {
        orb_fail(error, ORB_ERROR_INPUT, "unknown model '%s'; the models are %s", model, all);
    }
    return NULL;
}

bool orb_manuals_check_cite(const OrbManuals *manuals, const char *model, const char *section,
                            GError **error)
{
    const json_t *manual = orb_manuals_find(manuals, model, error);
    return manual &&
           (orb_json_contains(json_object_get(manual, "sections"), section) ||
            orb_fail(error, ORB_ERROR_INPUT, "the %s manual, revision %s, has no section %s",
                     orb_json_string(manual, "model"), orb_json_string(manual, "revision"),
                     section));
}

bool orb_manuals_add(OrbManuals *manuals, const OrbDocument *claims, GError **error)
{
    if (!orb_claims_check(claims, error)) {
        return false;
    }
    size_t index;
    if (find_manual(manuals, orb_json_string(claims->root, "model"), &index)) {
        json_array_set(manuals->claims, index, claims->root);
    } else {
        json_array_append(manuals->claims, claims->root);
    }
    return true;
}

/* Every run loads these, so they skip the checks that the tests have already made. */
static bool add_built_in_claims(OrbManuals *manuals, GError **error)
{
    for (const OrbEmbeddedFile *file = orb_embedded_files; file->path; file++) {
        const char *slash = strrchr(file->path, '/');
        if (!slash || strcmp(slash + 1, claims_file) != 0) {
            continue;
        }
        g_autoptr(OrbDocument) document = orb_document_load_embedded(file->path, NULL, error);
        if (!document) {
            return false;
        }
        json_array_append(manuals->claims, document->root);
    }
    return true;
}

static int compare_paths(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* FOLDER/claims.json and FOLDER/MODEL/claims.json, sorted. */
static GPtrArray *list_claims(const char *folder, GError **error)
{
    g_autoptr(GError) problem = NULL;
    g_autoptr(GDir) listing = g_dir_open(folder, 0, &problem);
    if (!listing) {
        orb_fail(error, ORB_ERROR_INPUT, "%s", problem->message);
        return NULL;
    }
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    for (const char *name; (name = g_dir_read_name(listing));) {
        const char *subfolder = strcmp(name, claims_file) == 0 ? "" : name;
        g_autofree char *path = g_build_filename(folder, subfolder, claims_file, NULL);
        if (g_file_test(path, G_FILE_TEST_EXISTS)) {
            g_ptr_array_add(paths, g_steal_pointer(&path));
        }
    }
    g_ptr_array_sort(paths, compare_paths);
    return paths;
}

static bool add_folder_claims(OrbManuals *manuals, const char *folder, GError **error)
{
    g_autoptr(GPtrArray) paths = list_claims(folder, error);
    if (!paths) {
        return false;
    }
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < paths->len; i++) {
        g_autoptr(OrbDocument) document = orb_document_load(paths->pdata[i], "claims", error);
        if (!document || !orb_manuals_add(manuals, document, error)) {
            return false;
        }
        char *model = g_ascii_strup(orb_json_string(document->root, "model"), -1);
        if (!g_hash_table_add(seen, model)) {
            return orb_document_fail(document, document->root, "model", error,
                                     "another file in %s has the claims of this model", folder);
        }
    }
    return paths->len > 0 || orb_fail(error, ORB_ERROR_INPUT, "%s: holds no %s or MODEL/%s", folder,
                                      claims_file, claims_file);
}

/* The list NAME of errata/NAME.json. */
static json_t *load_errata(const char *folder, const char *name, GError **error)
{
    g_autofree char *own = folder ? g_strdup_printf("%s/errata/%s.json", folder, name) : NULL;
    g_autofree char *built_in = g_strdup_printf("vectors/errata/%s.json", name);
    g_autoptr(OrbDocument) document = own && g_file_test(own, G_FILE_TEST_EXISTS)
                                          ? orb_document_load(own, "errata", error)
                                          : orb_document_load_embedded(built_in, NULL, error);
    if (!document) {
        return NULL;
    }
    json_t *list = json_object_get(document->root, name);
    if (!list) {
        orb_document_fail(document, document->root, NULL, error, "\"%s\" is missing", name);
    }
    return json_incref(list);
}

OrbManuals *orb_manuals_load(const char *folder, GError **error)
{
    g_autoptr(OrbManuals) manuals = g_new0(OrbManuals, 1);
    manuals->claims = json_array();
    if (!add_built_in_claims(manuals, error) ||
        (folder && !add_folder_claims(manuals, folder, error))) {
        return NULL;
    }
    manuals->curated = load_errata(folder, "curated", error);
    manuals->annotations = manuals->curated ? load_errata(folder, "annotations", error) : NULL;
    manuals->differences = manuals->annotations ? load_errata(folder, "differences", error) : NULL;
    return manuals->differences ? g_steal_pointer(&manuals) : NULL;
}

void orb_manuals_free(OrbManuals *manuals)
{
    if (!manuals) {
        return;
    }
    json_decref(manuals->claims);
    json_decref(manuals->curated);
    json_decref(manuals->annotations);
    json_decref(manuals->differences);
    g_free(manuals);
}
