#include "harness/cli/cli.h"

#include "harness/cli/report_options.h"
#include "harness/compare/merge.h"
#include "reports/run/result.h"

extern const OrbSubcommand orb_cli_report_command;

static OrbExitStatus report_main(int argc, char **argv)
{
    g_auto(OrbReportOptions) options = {0};
    g_autofree GOptionEntry *entries = orb_report_options_entries(&options, NULL);
    g_autoptr(GError) error = NULL;
    if (!orb_cli_parse(&orb_cli_report_command, entries, &argc, &argv, &error) ||
        !orb_report_options_check(&options, &error)) {
        return orb_cli_report(error);
    }
    if (argc < 2) {
        return orb_cli_usage_error("report takes one or more files from 'run --json'");
    }

    json_auto_t *documents = json_array();
    for (int i = 1; i < argc; i++) {
        g_autoptr(OrbDocument) document = orb_result_load(argv[i], &error);
        if (!document || !orb_report_options_spare(&options, argv[i], &error)) {
            return orb_cli_report(error);
        }
        json_array_append(documents, document->root);
    }
    json_auto_t *merged = orb_results_merge(documents);
    const OrbExitStatus status = orb_report_options_write(&options, merged);
    return status == ORB_EXIT_OK ? orb_report_exit_status(merged) : status;
}

const OrbSubcommand orb_cli_report_command = {
    .name = "report",
    .operands = "FILE...",
    .summary = "Merge saved results and write them in any report format\n\n"
               "The terminal report is always shown. The exit status is that of the runs: 1 if a\n"
               "unit failed, 3 if one could not be checked.",
    .examples = "  orbcheck report result.json --verbose\n"
                "  orbcheck report bench-1.json bench-2.json --html delivery.html\n"
                "  orbcheck report results/*.json --csv - > delivery.csv\n",
    .main = report_main,
};
