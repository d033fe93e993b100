#include "harness/manual/claims.h"

#include "harness/manual/formula.h"

json_t *orb_claims_forms(const json_t *manual)
{
    json_t *forms = json_copy(json_object_get(manual, "commands"));
    size_t i;
    const json_t *index;
    json_array_foreach (json_object_get(manual, "indexes"), i, index) {
        json_array_extend(forms, json_object_get(index, "entries"));
    }
    return forms;
}

json_t *orb_claims_find(const json_t *claims, const char *key, const char *text)
{
    size_t i;
    json_t *claim;
    json_array_foreach (claims, i, claim) {
        if (g_strcmp0(orb_json_string(claim, key), text) == 0) {
            return claim;
        }
    }
    return NULL;
}

void orb_claims_group(json_t *groups, const char *name, json_t *claim)
{
    if (!json_object_get(groups, name)) {
        json_object_set_new(groups, name, json_array());
    }
    json_array_append(json_object_get(groups, name), claim);
}

json_t *orb_claims_by_opcode(const json_t *claims)
{
    json_t *groups = json_object();
    size_t i;
    json_t *claim;
    json_array_foreach (claims, i, claim) {
        orb_claims_group(groups, orb_json_string(claim, "opcode"), claim);
    }
    return groups;
}

const json_t *orb_claims_geometry(const json_t *manual)
{
    return json_array_get(json_object_get(manual, "geometry"), 0);
}

const json_t *orb_claims_formula(const json_t *manual, const json_t *example)
{
    return orb_claims_find(json_object_get(manual, "formulas"), "name",
                           orb_json_string(example, "formula"));
}

/* Claims are the objects in lists, at any depth. */
static bool check_sections(const OrbDocument *document, json_t *node, GError **error)
{
    const char *section = orb_json_string(node, "section");
    if (section && !orb_json_contains(json_object_get(document->root, "sections"), section)) {
        return orb_document_fail(document, node, "section", error, "%s is not among \"sections\"",
                                 section);
    }
    const char *key;
    const json_t *member;
    json_object_foreach (node, key, member) {
        for (size_t i = 0; i < json_array_size(member); i++) {
            if (!check_sections(document, json_array_get(member, i), error)) {
                return false;
            }
        }
    }
    return true;
}

static bool check_formula(const OrbDocument *document, const json_t *claim, const char *key,
                          const char *formula, const json_t *variables, GError **error)
{
    g_autoptr(GError) problem = NULL;
    double result;
    return orb_formula_evaluate(formula, variables, &result, &problem) ||
           orb_document_fail(document, claim, key, error, "%s", problem->message);
}

static bool check_range(const OrbDocument *document, const json_t *range, GError **error)
{
    if (json_number_value(json_object_get(range, "min")) >
        json_number_value(json_object_get(range, "max"))) {
        return orb_document_fail(document, range, "min", error, "is greater than \"max\"");
    }
    const char *reaches = orb_json_string(range, "reaches");
    return !reaches || check_formula(document, range, "reaches", reaches,
                                     orb_claims_geometry(document->root), error);
}

static bool check_example(const OrbDocument *document, const json_t *example, GError **error)
{
    const json_t *formula = orb_claims_formula(document->root, example);
    if (!formula) {
        return orb_document_fail(document, example, "formula", error,
                                 "no entry of \"formulas\" has this name");
    }
    return check_formula(document, example, "formula", orb_json_string(formula, "formula"),
                         json_object_get(example, "given"), error);
}

bool orb_claims_check(const OrbDocument *document, GError **error)
{
    size_t i;
    const json_t *claim;
    json_array_foreach (json_object_get(document->root, "ranges"), i, claim) {
        if (!check_range(document, claim, error)) {
            return false;
        }
    }
    json_array_foreach (json_object_get(document->root, "examples"), i, claim) {
        if (!check_example(document, claim, error)) {
            return false;
        }
    }
    return check_sections(document, document->root, error);
}
