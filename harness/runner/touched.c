#include "harness/runner/touched.h"

#include "decoders/support/hex.h"
#include "harness/runner/entry.h"

static GPtrArray *findings_of(const OrbVector *vector, const OrbModel *model,
                              const OrbFindings *findings)
{
    g_autoptr(GPtrArray) sections = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    const json_t *cited = json_object_get(vector->cites, model->name);
    for (size_t i = 0; i < json_array_size(cited); i++) {
        g_ptr_array_add(sections, (gpointer)json_string_value(json_array_get(cited, i)));
    }
    g_autoptr(GByteArray) opcodes = g_byte_array_new();
    for (size_t i = 0; i < json_array_size(vector->opcodes); i++) {
        orb_hex_parse(json_string_value(json_array_get(vector->opcodes, i)), opcodes);
    }
    g_autoptr(GPtrArray) questions = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    for (size_t i = 0; i < vector->step_count; i++) {
        if (vector->steps[i].question) {
            g_ptr_array_add(questions, (gpointer)vector->steps[i].question);
        }
    }
    const OrbVectorBasis basis = {model->name, (const char *const *)sections->pdata, opcodes->data,
                                  opcodes->len, (const char *const *)questions->pdata};
    return orb_findings_for_vector(findings, &basis);
}

static void add_to_unit(json_t *unit, const OrbSuite *suite, const OrbFindings *findings,
                        GHashTable *touched)
{
    const OrbModel *model = orb_model_find(orb_json_string(unit, "model"), NULL);
    const json_t *results = json_object_get(unit, "results");
    for (size_t i = 0; model && i < json_array_size(results); i++) {
        json_t *result = json_array_get(results, i);
        const OrbVector *vector = orb_suite_find(suite, model, orb_json_string(result, "id"));
        if (!vector || vector->is_probe || orb_entry_is(result, ORB_VERDICT_SKIP) ||
            orb_entry_is(result, ORB_VERDICT_ERROR)) {
            continue;
        }
        g_autoptr(GPtrArray) found = findings_of(vector, model, findings);
        for (size_t j = 0; j < found->len; j++) {
            const OrbFinding *finding = found->pdata[j];
            orb_json_add_once(orb_entry_list(result, "findings"), finding->id);
            g_hash_table_add(touched, found->pdata[j]);
        }
    }
}

void orb_touched_findings_add(json_t *document, const OrbSuite *suite, const OrbFindings *findings)
{
    g_autoptr(GHashTable) touched = g_hash_table_new(NULL, NULL);
    const json_t *units = json_object_get(document, "units");
    for (size_t i = 0; i < json_array_size(units); i++) {
        add_to_unit(json_array_get(units, i), suite, findings, touched);
    }
    json_t *listed = orb_entry_list(document, "findings");
    for (size_t i = 0; i < orb_findings_count(findings); i++) {
        const OrbFinding *finding = orb_findings_get(findings, i);
        if (g_hash_table_contains(touched, finding)) {
            json_array_append_new(listed, orb_finding_to_json(finding));
        }
    }
}
