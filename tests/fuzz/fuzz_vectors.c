/* Whatever loads as a vector is also run, since the runner trusts what the loader lets through. */
#include "harness/runner/case.h"
#include "harness/runner/identify.h"
#include "harness/suite/fit.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void run(const OrbSuite *suite, const OrbVector *vector, const OrbModel *model,
                const char *target)
{
    const OrbRunOptions options = orb_run_options_default(suite);
    OrbUnit unit = {.label = "fuzz", .target = target, .model = model};
    g_autoptr(OrbSession) session = orb_session_new(&options, &unit);
    if (orb_session_open(session, NULL) && orb_identify(session, NULL)) {
        session->setup_probed = true;
        json_decref(orb_case_run(session, vector, NULL));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static OrbSuite *suite;
    suite = suite ? suite : orb_suite_load(NULL, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(OrbDocument) document =
        orb_document_parse("fuzz.json", (const char *)data, size, "vectors", &error);
    const json_t *sources = document ? json_object_get(document->root, "vectors") : NULL;
    for (size_t i = 0; i < json_array_size(sources) && !error; i++) {
        g_autoptr(OrbVector) vector = orb_vector_new(document, json_array_get(sources, i), &error);
        if (!vector || !orb_vector_check_fit(vector, orb_suite_questions(suite), &error)) {
            break;
        }
        for (const OrbModel *const *model = orb_models(); *model; model++) {
            if (orb_vector_is_for(vector, *model)) {
                run(suite, vector, *model, "sim");
                run(suite, vector, *model, "sim:i2c");
            }
        }
    }
    return 0;
}
