#include "harness/cli/cli.h"

#include "decoders/support/output.h"
#include "harness/compare/diff.h"
#include "reports/run/diff_text.h"
#include "reports/run/result.h"

extern const OrbSubcommand orb_cli_diff;

static json_t *globs_to_json(char *const *globs)
{
    json_t *array = json_array();
    for (; globs && *globs; globs++) {
        json_array_append_new(array, orb_json_text(*globs));
    }
    return array;
}

static bool compared_any_case(const json_t *diff)
{
    const json_t *pairs = json_object_get(diff, "units");
    for (size_t i = 0; i < json_array_size(pairs); i++) {
        if (orb_json_integer(json_array_get(pairs, i), "cases", 0) > 0) {
            return true;
        }
    }
    return false;
}

static OrbExitStatus show(const json_t *diff, const char *json_path, bool verbose)
{
    FILE *stream = json_path && orb_output_is_stdout(json_path) ? stderr : stdout;
    const OrbStyle style = orb_style_detect(stream);
    g_autoptr(GString) text = g_string_new(NULL);
    orb_diff_text(text, &style, diff, verbose);
    fputs(text->str, stream);

    g_autoptr(GError) error = NULL;
    if (json_path && !orb_output_write_json(json_path, diff, &error) &&
        orb_cli_report(error) != ORB_EXIT_OK) {
        return ORB_EXIT_USAGE;
    }
    return orb_json_integer(diff, "regressions", 0) > 0 ? ORB_EXIT_FAILED : ORB_EXIT_OK;
}

static OrbExitStatus diff_main(int argc, char **argv)
{
    g_autofree char *json_path = NULL;
    g_auto(GStrv) only = NULL;
    g_auto(GStrv) skip = NULL;
    gboolean verbose = FALSE;
    const GOptionEntry entries[] = {
        {"only", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &only,
         "Compare only these vector ids (default: all)", "GLOB"},
        {"skip", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &skip, "Leave out these vector ids", "GLOB"},
        {"json", 0, 0, G_OPTION_ARG_FILENAME, &json_path,
         "Write the comparison as JSON (- is standard output)", "FILE"},
        {"verbose", 'v', 0, G_OPTION_ARG_NONE, &verbose, "List every change", NULL},
        {0},
    };
    g_autoptr(GError) error = NULL;
    if (!orb_cli_parse(&orb_cli_diff, entries, &argc, &argv, &error)) {
        return orb_cli_report(error);
    }
    if (argc != 3) {
        return orb_cli_usage_error("diff takes two files from 'run --json': OLD NEW");
    }
    g_autoptr(OrbDocument) old = orb_result_load(argv[1], &error);
    g_autoptr(OrbDocument) new = old ? orb_result_load(argv[2], &error) : NULL;
    if (!new) {
        return orb_cli_report(error);
    }

    json_auto_t *selection =
        json_pack("{so so}", "only", globs_to_json(only), "skip", globs_to_json(skip));
    json_auto_t *diff = orb_results_diff(old->root, new->root, selection);
    const bool is_empty = !compared_any_case(diff);
    if (is_empty && (only || skip)) {
        return orb_cli_usage_error("--only and --skip leave no case to compare");
    }
    const OrbExitStatus status = show(diff, json_path, verbose);
    if (is_empty && status == ORB_EXIT_OK) {
        fputs("orbcheck: these results hold no case to compare\n", stderr);
        return ORB_EXIT_BENCH;
    }
    return status;
}

const OrbSubcommand orb_cli_diff = {
    .name = "diff",
    .operands = "OLD NEW",
    .summary = "Compare two results: verdicts, replies, readings and latency\n\n"
               "Exits 1 if a case newly fails, fell from pass, or vanished. Units pair by label,\n"
               "or else by model and order; one old unit is compared with every new one.",
    .examples = "  orbcheck diff firmware-1.0.json firmware-1.1.json\n"
                "  orbcheck diff golden.json delivery.json --json changes.json\n"
                "  orbcheck diff full.json quick.json --only 'text/*'\n",
    .main = diff_main,
};
