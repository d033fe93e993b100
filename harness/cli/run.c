#include "decoders/support/output.h"
#include "harness/cli/prompt.h"
#include "harness/cli/run_progress.h"
#include "harness/cli/stop_signal.h"
#include "harness/compare/baseline.h"
#include "harness/runner/dry_run.h"
#include "harness/runner/touched.h"
#include "reports/run/plan_text.h"

extern const OrbSubcommand orb_cli_run;

static OrbExitStatus print_plans(const OrbRunOptions *options, const OrbUnitList *list)
{
    const OrbStyle style = orb_style_detect(stdout);
    for (size_t i = 0; i < list->units->len; i++) {
        json_auto_t *plan = orb_dry_run(options, orb_unit_list_get(list, i));
        g_autoptr(GString) text = g_string_new(i ? "\n" : "");
        orb_plan_text_append(text, &style, plan);
        fputs(text->str, stdout);
    }
    return ORB_EXIT_OK;
}

static json_t *run_batch(const OrbRunFlags *flags, OrbRunOptions *options, const OrbUnitList *list)
{
    /* Every wait is bounded, so no signal need cut short the restoring of a unit. */
    atomic_bool *stop = orb_stop_signal_catch();
    OrbTerminalOperator person;
    orb_terminal_operator_init(&person, stop);
    options->operator_at_bench = flags->operator_present ? &person.base : NULL;
    options->stop = stop;
    options->announce = orb_run_progress_announce;

    OrbBatch *batch = orb_batch_start(options, orb_unit_list_get(list, 0), list->units->len);
    orb_run_progress_follow(batch, list, !flags->operator_present);
    json_t *document = orb_batch_finish(batch, flags->station ? flags->station : g_get_host_name());
    options->operator_at_bench = NULL;
    orb_terminal_operator_clear(&person);
    return document;
}

/* Saves the shrunk vectors of --random, one for each model at most, since they share ids. */
static bool save_differences(const OrbRunFlags *flags, const json_t *document, GError **error)
{
    g_autofree char *path = flags->save ? g_strdup(flags->save)
                                        : g_strdup_printf("random-%u.json", (unsigned)flags->seed);
    json_auto_t *vectors = json_array();
    json_auto_t *models = json_array();
    size_t index;
    json_t *unit;
    json_array_foreach (json_object_get(document, "units"), index, unit) {
        const json_t *results = json_object_get(unit, "results");
        json_t *vector =
            json_object_get(json_array_get(results, json_array_size(results) - 1), "vector");
        if (vector && !orb_json_contains(models, orb_json_string(unit, "model"))) {
            json_array_append(models, json_object_get(unit, "model"));
            json_array_append(vectors, vector);
            g_autofree char *note = g_strdup_printf("The shrunk sequence is saved in %s.", path);
            json_array_append_new(json_object_get(unit, "notes"), orb_json_text(note));
        }
    }
    json_auto_t *file = json_pack("{s:i, s:O}", "format", 1, "vectors", vectors);
    return json_array_size(vectors) == 0 || orb_output_write_json(path, file, error);
}

static OrbExitStatus test_units(const OrbRunFlags *flags, OrbRunOptions *options,
                                const OrbUnitList *list)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(OrbBaseline) baseline =
        flags->baseline ? orb_baseline_load(flags->baseline, &error) : NULL;
    g_autoptr(OrbFindings) findings = error ? NULL : orb_findings_load(NULL, &error);
    if (error || !orb_report_options_check(&flags->reports, &error)) {
        return orb_cli_report(error);
    }

    json_auto_t *document = run_batch(flags, options, list);
    orb_touched_findings_add(document, options->suite, findings);
    if (baseline) {
        orb_baseline_apply(baseline, document);
    }
    save_differences(flags, document, &error);
    const OrbExitStatus written = orb_report_options_write(&flags->reports, document);
    if (error) {
        return orb_cli_report(error);
    }
    return written == ORB_EXIT_OK ? orb_report_exit_status(document) : written;
}

static OrbExitStatus run_main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    g_auto(OrbRunFlags) flags = orb_run_flags_default();
    OrbRunOptions options = orb_run_options_default(NULL);
    if (!orb_run_flags_parse(&flags, &orb_cli_run, argc, argv, &error) ||
        !orb_run_flags_apply(&flags, &options, &error)) {
        return orb_cli_report(error);
    }
    g_autoptr(OrbSuite) suite = orb_suite_load((const char *const *)flags.vectors, &error);
    options.suite = suite;
    g_auto(OrbUnitList) list = {0};
    if (!suite || !orb_unit_list_init(&list, &flags, &options, &error)) {
        return orb_cli_report(error);
    }
    return flags.dry_run ? print_plans(&options, &list) : test_units(&flags, &options, &list);
}

const OrbSubcommand orb_cli_run = {
    .name = "run",
    .summary = "Test displays, emulators or the simulator against the manuals\n\n"
               "A target is sim, sim:i2c, the path of a serial port, i2c:/dev/i2c-1,\n"
               "tcp:HOST:PORT, rfc2217:HOST:PORT or exec:COMMAND. Unless --allow says so,\n"
               "nothing is stored, no output is switched and the link is left alone.",
    .examples = "  orbcheck run\n"
                "  orbcheck run --target /dev/ttyUSB0 --target /dev/ttyUSB1 --html batch.html\n"
                "  orbcheck run --target /dev/ttyUSB0 --operator --only 'visual/*'\n"
                "  orbcheck run --model VK162-12 --target /dev/ttyUSB0 --allow nvm --dry-run\n"
                "  orbcheck run --model VK204-25 --fault ignored:47 --random 100\n",
    .main = run_main,
};
