#include "harness/cli/report_options.h"

#include "decoders/support/error.h"
#include "decoders/support/output.h"
#include "reports/run/verdict.h"

#include <string.h>
#include <sys/stat.h>

static const struct {
    OrbReportFormat format;
    const char *flag;
    const char *help;
} files[] = {
    {ORB_REPORT_JSON, "json", "Write the result as JSON (- is standard output)"},
    {ORB_REPORT_JUNIT, "junit", "Write a JUnit XML report"},
    {ORB_REPORT_HTML, "html", "Write a self-contained HTML report"},
    {ORB_REPORT_CSV, "csv", "Write a row for each unit and vector"},
};

GOptionEntry *orb_report_options_entries(OrbReportOptions *options, const GOptionEntry *entries)
{
    GArray *all = g_array_new(TRUE, TRUE, sizeof(GOptionEntry));
    for (; entries && entries->long_name; entries++) {
        g_array_append_vals(all, entries, 1);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        const GOptionEntry entry = {.long_name = files[i].flag,
                                    .arg = G_OPTION_ARG_FILENAME,
                                    .arg_data = &options->paths[files[i].format],
                                    .description = files[i].help,
                                    .arg_description = "FILE"};
        g_array_append_val(all, entry);
    }
    const GOptionEntry verbose = {.long_name = "verbose",
                                  .short_name = 'v',
                                  .arg_data = &options->verbose,
                                  .description = "List every result, reading and finding"};
    g_array_append_val(all, verbose);
    return (GOptionEntry *)g_array_free(all, FALSE);
}

/* A pipe or a device is not opened early: its reader would take the close for the end. */
static bool is_stream(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

static bool share_a_file(const char *left, const char *right)
{
    if (orb_output_is_stdout(left) || orb_output_is_stdout(right)) {
        return orb_output_is_stdout(left) && orb_output_is_stdout(right);
    }
    g_autofree char *left_path = g_canonicalize_filename(left, NULL);
    g_autofree char *right_path = g_canonicalize_filename(right, NULL);
    return strcmp(left_path, right_path) == 0 && !is_stream(left);
}

static bool check_writable(const char *flag, const char *path, GError **error)
{
    if (*path == '\0') {
        return orb_fail(error, ORB_ERROR_INPUT, "--%s needs a file name", flag);
    }
    if (is_stream(path)) {
        return true;
    }
    g_autoptr(OrbOutput) trial = orb_output_open(path, error);
    return trial != NULL;
}

bool orb_report_options_check(const OrbReportOptions *options, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        const char *path = options->paths[files[i].format];
        if (path && !check_writable(files[i].flag, path, error)) {
            return false;
        }
        for (size_t j = 0; path && j < i; j++) {
            const char *earlier = options->paths[files[j].format];
            if (earlier && share_a_file(earlier, path)) {
                return orb_fail(error, ORB_ERROR_INPUT, "--%s and --%s both write to %s",
                                files[j].flag, files[i].flag,
                                orb_output_is_stdout(path) ? "standard output" : path);
            }
        }
    }
    return true;
}

bool orb_report_options_spare(const OrbReportOptions *options, const char *input, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        const char *path = options->paths[files[i].format];
        if (path && files[i].format != ORB_REPORT_JSON && !orb_output_is_stdout(path) &&
            share_a_file(path, input)) {
            return orb_fail(error, ORB_ERROR_INPUT, "--%s would replace the input %s",
                            files[i].flag, input);
        }
    }
    return true;
}

bool orb_report_options_use_stdout(const OrbReportOptions *options)
{
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        if (orb_output_is_stdout(options->paths[files[i].format])) {
            return true;
        }
    }
    return false;
}

/* Files come first, so that a stalled reader of the terminal report cannot hold them up. */
OrbExitStatus orb_report_options_write(const OrbReportOptions *options, const json_t *result)
{
    g_autoptr(GPtrArray) problems = g_ptr_array_new_with_free_func((GDestroyNotify)g_error_free);
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        const char *path = options->paths[files[i].format];
        GError *error = NULL;
        if (path && !orb_report_write(result, files[i].format, path, &error)) {
            g_ptr_array_add(problems, error);
        }
    }
    orb_report_print(result, options->verbose,
                     orb_report_options_use_stdout(options) ? stderr : stdout);

    OrbExitStatus status = ORB_EXIT_OK;
    for (size_t i = 0; i < problems->len; i++) {
        if (orb_cli_report(problems->pdata[i]) != ORB_EXIT_OK) {
            status = ORB_EXIT_USAGE;
        }
    }
    return status;
}

OrbExitStatus orb_report_exit_status(const json_t *result)
{
    const OrbTally units = orb_tally(json_object_get(result, "units"));
    if (units.of[ORB_VERDICT_FAIL] > 0) {
        return ORB_EXIT_FAILED;
    }
    const bool all_checked = units.of[ORB_VERDICT_PASS] > 0 && units.of[ORB_VERDICT_ERROR] == 0;
    return all_checked ? ORB_EXIT_OK : ORB_EXIT_BENCH;
}

void orb_report_options_clear(OrbReportOptions *options)
{
    for (size_t i = 0; i < ORB_REPORT_FORMAT_COUNT; i++) {
        g_clear_pointer(&options->paths[i], g_free);
    }
}
