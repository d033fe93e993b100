#include "harness/compare/merge.h"

#include "reports/run/result.h"

static const char *const run_facts[] = {
    "version", "station",   "started",  "vectors_sha256",
    "allow",   "selection", "baseline", "interrupted",
};

static bool all_agree(const json_t *documents, const char *key)
{
    const json_t *first = json_object_get(json_array_get(documents, 0), key);
    for (size_t i = 0; i < json_array_size(documents); i++) {
        if (!json_equal(first, json_object_get(json_array_get(documents, i), key))) {
            return false;
        }
    }
    return true;
}

static void add_units(json_t *merged, const json_t *document)
{
    size_t index;
    json_t *unit;
    json_array_foreach (json_object_get(document, "units"), index, unit) {
        json_t *copy = json_copy(unit);
        for (size_t i = 0; i < G_N_ELEMENTS(run_facts); i++) {
            json_t *fact = orb_unit_fact(document, unit, run_facts[i]);
            if (fact) {
                json_object_set(copy, run_facts[i], fact);
            }
        }
        json_array_append_new(orb_result_list(merged, "units"), copy);
    }
}

static void add_findings(json_t *merged, const json_t *document, json_t *seen_ids)
{
    size_t index;
    json_t *finding;
    json_array_foreach (json_object_get(document, "findings"), index, finding) {
        const char *id = orb_result_text(finding, "id");
        if (!json_object_get(seen_ids, id)) {
            json_object_set_new(seen_ids, id, json_true());
            json_array_append(orb_result_list(merged, "findings"), finding);
        }
    }
}

json_t *orb_results_merge(const json_t *documents)
{
    json_t *first = json_array_get(documents, 0);
    if (json_array_size(documents) == 1) {
        return json_incref(first);
    }
    json_t *merged = json_pack("{si}", "format", 1);
    for (size_t i = 0; i < G_N_ELEMENTS(run_facts); i++) {
        if (all_agree(documents, run_facts[i])) {
            json_object_set(merged, run_facts[i], json_object_get(first, run_facts[i]));
        }
    }
    orb_result_list(merged, "units");

    json_auto_t *finding_ids = json_object();
    size_t index;
    const json_t *document;
    json_array_foreach (documents, index, document) {
        add_units(merged, document);
        add_findings(merged, document, finding_ids);
    }
    return merged;
}
