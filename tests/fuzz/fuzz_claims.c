/* A claims file, through its checks, every rule and the errata page; and the input as a formula. */
#include "harness/manual/formula.h"
#include "harness/manual/pages.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Just enough for the rules that compare manuals to have something to dispute. */
static json_t *other_manual(void)
{
    return json_pack("{ss ss s[{ss ss si sb}] s[{ss s{ss}}]}", "model", "OTHER", "revision", "1",
                     "values", "section", "1", "of", "debounce unit", "value", 1, "shared", true,
                     "module_types", "section", "1", "products", "3B", "OTHER");
}

static void derive(const OrbDocument *claims)
{
    g_autoptr(OrbManuals) manuals = g_new(OrbManuals, 1);
    *manuals = (OrbManuals){json_array(), json_array(), json_array(), json_array()};
    g_autoptr(GError) error = NULL;
    if (!orb_manuals_add(manuals, claims, &error)) {
        return;
    }
    json_array_append_new(manuals->claims, other_manual());
    g_autoptr(OrbFindings) findings = orb_findings_derive(manuals);
    for (size_t i = 0; i < orb_findings_count(findings); i++) {
        json_auto_t *json = orb_finding_to_json(orb_findings_get(findings, i));
        g_assert(json);
    }
    g_free(orb_page_errata(manuals, findings));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autofree char *formula = g_strndup(size ? (const char *)data : "", size);
    json_auto_t *given = json_pack("{si si}", "crystal", 16000000, "baud", 19200);
    double result;
    orb_formula_evaluate(formula, given, &result, NULL);

    g_autoptr(GError) error = NULL;
    g_autoptr(OrbDocument) claims =
        orb_document_parse("claims.json", (const char *)data, size, "claims", &error);
    if (claims) {
        derive(claims);
    }
    return 0;
}
