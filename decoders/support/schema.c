#include "decoders/support/schema.h"

#include "decoders/support/text.h"

#include <string.h>

typedef struct {
    const OrbDocument *document;
    const json_t *definitions;
    GHashTable *patterns; /* source text to GRegex */
} Checker;

/* A value with its place. true, false and null are shared objects, so the parent locates them. */
typedef struct {
    json_t *value;
    const json_t *parent;
    const char *key;
} Place;

static bool check(const Checker *checker, const json_t *rule, Place place, GError **error);

static bool complain(const Checker *checker, Place place, GError **error, char *message)
{
    const bool by_parent = place.key || json_is_boolean(place.value) || json_is_null(place.value);
    orb_document_fail(checker->document, by_parent ? place.parent : place.value, place.key, error,
                      "%s", message);
    g_free(message);
    return false;
}

static bool has_type(const json_t *value, const json_t *type)
{
    static const char *const names[] = {
        [JSON_OBJECT] = "object", [JSON_ARRAY] = "array",     [JSON_STRING] = "string",
        [JSON_REAL] = "number",   [JSON_INTEGER] = "integer", [JSON_TRUE] = "boolean",
        [JSON_FALSE] = "boolean", [JSON_NULL] = "null",
    };
    for (size_t i = 0; i < json_array_size(type); i++) {
        if (has_type(value, json_array_get(type, i))) {
            return true;
        }
    }
    const char *wanted = json_string_value(type);
    return g_strcmp0(wanted, names[json_typeof(value)]) == 0 ||
           (json_is_integer(value) && g_strcmp0(wanted, "number") == 0);
}

static bool complain_wanting(const Checker *checker, Place place, const char *words,
                             const json_t *wanted, GError **error)
{
    g_autofree char *text = json_dumps(wanted, JSON_ENCODE_ANY);
    return complain(checker, place, error, g_strdup_printf("must be %s%s", words, text));
}

static bool check_choices(const Checker *checker, const json_t *rule, Place place, GError **error)
{
    const json_t *constant = json_object_get(rule, "const");
    if (constant && !json_equal(constant, place.value)) {
        return complain_wanting(checker, place, "", constant, error);
    }
    const json_t *choices = json_object_get(rule, "enum");
    bool found = !choices;
    for (size_t i = 0; i < json_array_size(choices) && !found; i++) {
        found = json_equal(json_array_get(choices, i), place.value);
    }
    if (!found) {
        return complain_wanting(checker, place, "one of ", choices, error);
    }
    const json_t *forms = json_object_get(rule, "anyOf");
    for (size_t i = 0; i < json_array_size(forms); i++) {
        if (check(checker, json_array_get(forms, i), place, NULL)) {
            return true;
        }
    }
    return !forms || check(checker, json_array_get(forms, 0), place, error);
}

static bool check_bounds(const Checker *checker, const json_t *rule, Place place, double quantity,
                         const char *const keywords[3], GError **error)
{
    const json_t *least = json_object_get(rule, keywords[0]);
    const json_t *most = json_object_get(rule, keywords[1]);
    const bool too_small = least && quantity < json_number_value(least);
    if (too_small || (most && quantity > json_number_value(most))) {
        return complain(checker, place, error,
                        g_strdup_printf("%s is %.15g; the limit is at %s %.15g", keywords[2],
                                        quantity, too_small ? "least" : "most",
                                        json_number_value(too_small ? least : most)));
    }
    return true;
}

static bool check_string(const Checker *checker, const json_t *rule, Place place, GError **error)
{
    static const char *const bounds[] = {"minLength", "maxLength", "the length"};
    const char *text = json_string_value(place.value);
    if (!check_bounds(checker, rule, place, (double)g_utf8_strlen(text, -1), bounds, error)) {
        return false;
    }
    const char *pattern = orb_json_string(rule, "pattern");
    if (!pattern) {
        return true;
    }
    GRegex *regex = g_hash_table_lookup(checker->patterns, pattern);
    if (!regex) {
        regex = g_regex_new(pattern, G_REGEX_DOLLAR_ENDONLY, 0, NULL);
        g_hash_table_insert(checker->patterns, (gpointer)pattern, regex);
    }
    if (g_regex_match(regex, text, 0, NULL)) {
        return true;
    }
    const char *title = orb_json_string(rule, "title");
    return complain(checker, place, error,
                    g_strdup_printf("\"%.60s\" is not %s%s", text, title ? "" : "of the form ",
                                    title ? title : pattern));
}

static bool check_array(const Checker *checker, const json_t *rule, Place place, GError **error)
{
    static const char *const bounds[] = {"minItems", "maxItems", "the number of entries"};
    const size_t size = json_array_size(place.value);
    if (!check_bounds(checker, rule, place, (double)size, bounds, error)) {
        return false;
    }
    const json_t *item_rule = json_object_get(rule, "items");
    for (size_t i = 0; item_rule && i < size; i++) {
        const Place item = {json_array_get(place.value, i), place.value, NULL};
        if (!check(checker, item_rule, item, error)) {
            return false;
        }
    }
    return true;
}

static bool complain_of_key(const Checker *checker, json_t *known, Place member, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    const char *name;
    json_t *unused;
    json_object_foreach (known, name, unused) {
        g_ptr_array_add(names, (gpointer)name);
    }
    g_ptr_array_add(names, NULL);
    const char *meant = orb_text_suggest(member.key, (const char *const *)names->pdata);
    g_autofree char *all = g_strjoinv(", ", (char **)names->pdata);
    return complain(checker, member, error,
                    meant ? g_strdup_printf("unknown key; did you mean \"%s\"?", meant)
                          : g_strdup_printf("unknown key; the keys here are %s", all));
}

static bool check_member(const Checker *checker, const json_t *rule, Place member, GError **error)
{
    const json_t *name_rule = json_object_get(rule, "propertyNames");
    if (name_rule) {
        json_auto_t *name = json_string(member.key);
        if (!check(checker, name_rule, (Place){name, member.parent, member.key}, error)) {
            return false;
        }
    }
    json_t *known = json_object_get(rule, "properties");
    const json_t *member_rule = json_object_get(known, member.key);
    if (!member_rule) {
        member_rule = json_object_get(rule, "additionalProperties");
    }
    if (json_is_false(member_rule)) {
        return complain_of_key(checker, known, member, error);
    }
    return !member_rule || check(checker, member_rule, member, error);
}

static bool check_object(const Checker *checker, const json_t *rule, Place place, GError **error)
{
    static const char *const bounds[] = {"minProperties", "maxProperties", "the number of keys"};
    const char *key;
    json_t *value;
    json_object_foreach (place.value, key, value) {
        if (!check_member(checker, rule, (Place){value, place.value, key}, error)) {
            return false;
        }
    }
    const json_t *required = json_object_get(rule, "required");
    for (size_t i = 0; i < json_array_size(required); i++) {
        const char *name = json_string_value(json_array_get(required, i));
        if (!json_object_get(place.value, name)) {
            return complain(checker, place, error, g_strdup_printf("\"%s\" is missing", name));
        }
    }
    return check_bounds(checker, rule, place, (double)json_object_size(place.value), bounds, error);
}

static bool check(const Checker *checker, const json_t *rule, Place place, GError **error)
{
    static const char *const bounds[] = {"minimum", "maximum", "the value"};
    const char *reference = orb_json_string(rule, "$ref");
    if (reference &&
        !check(checker, json_object_get(checker->definitions, strrchr(reference, '/') + 1), place,
               error)) {
        return false;
    }
    const json_t *type = json_object_get(rule, "type");
    if (type && !has_type(place.value, type)) {
        return complain_wanting(checker, place, "of type ", type, error);
    }
    if (!check_choices(checker, rule, place, error)) {
        return false;
    }
    switch (json_typeof(place.value)) {
    case JSON_OBJECT:
        return check_object(checker, rule, place, error);
    case JSON_ARRAY:
        return check_array(checker, rule, place, error);
    case JSON_STRING:
        return check_string(checker, rule, place, error);
    case JSON_INTEGER:
    case JSON_REAL:
        return check_bounds(checker, rule, place, json_number_value(place.value), bounds, error);
    default:
        return true;
    }
}

bool orb_schema_check(const char *schema, const OrbDocument *document, GError **error)
{
    g_autofree char *path = g_strdup_printf("vectors/schemas/%s.schema.json", schema);
    g_autoptr(OrbDocument) rules = orb_document_load_embedded(path, NULL, error);
    if (!rules) {
        return false;
    }
    g_autoptr(GHashTable) patterns =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_regex_unref);
    const Checker checker = {document, json_object_get(rules->root, "$defs"), patterns};
    return check(&checker, rules->root, (Place){document->root, document->root, NULL}, error);
}
