/* Whatever the loaders accept must survive every report, a merge, a diff and a baseline. */
#include "harness/compare/baseline.h"
#include "harness/compare/diff.h"
#include "harness/compare/merge.h"
#include "reports/run/diff_text.h"
#include "reports/run/formats.h"
#include "reports/run/result.h"
#include "reports/run/text.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void write_reports(const json_t *result, const json_t *other)
{
    const OrbStyle style = {.utf8 = true};
    g_autoptr(GString) text = g_string_new(NULL);
    json_auto_t *diff = orb_results_diff(other, result, NULL);
    orb_diff_text(text, &style, diff, false);
    orb_text_report(text, &style, result, true);
    g_assert(g_utf8_validate(text->str, -1, NULL) && !strchr(text->str, '\033'));

    FILE *sink = fopen("/dev/null", "we");
    orb_run_write_junit(sink, result);
    orb_run_write_csv(sink, result);
    orb_run_write_html(sink, result);
    fclose(sink);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    json_auto_t *run = json_pack("{si s[{ss ss ss ss s[{ss ss}]}]}", "format", 1, "units", "unit",
                                 "A", "target", "sim", "model", "VK162-12", "verdict", "fail",
                                 "results", "id", "text/a", "verdict", "fail");
    g_autoptr(OrbBaseline) baseline = orb_baseline_parse("input", (const char *)data, size, NULL);
    if (!baseline) {
        return 0;
    }
    orb_baseline_apply(baseline, run);

    g_autoptr(OrbDocument) document =
        orb_document_parse("input", (const char *)data, size, NULL, NULL);
    if (orb_result_accept(document, NULL)) {
        json_auto_t *both = json_pack("[OO]", document->root, run);
        json_auto_t *merged = orb_results_merge(both);
        write_reports(merged, document->root);
    }
    return 0;
}
