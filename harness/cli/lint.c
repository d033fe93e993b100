#include "harness/cli/cli.h"

#include "decoders/support/error.h"
#include "decoders/support/output.h"
#include "decoders/support/text.h"
#include "harness/cli/lint_text.h"
#include "harness/manual/pages.h"
#include "harness/manual/references.h"

#include <string.h>

extern const OrbSubcommand orb_cli_lint;

typedef struct {
    char *model;
    char *json;
    char *claims;
    char *page;
    char **vectors;
    gboolean strict;
    char *const *ids; /* ends in NULL; not owned */
} Options;

static void options_clear(Options *options)
{
    g_free(options->model);
    g_free(options->json);
    g_free(options->claims);
    g_free(options->page);
    g_strfreev(options->vectors);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

static bool parse_options(Options *options, int argc, char **argv, GError **error)
{
    const GOptionEntry entries[] = {
        {"model", 0, 0, G_OPTION_ARG_FILENAME, &options->model,
         "Only findings that cite this model (default: all)", "M"},
        {"json", 0, 0, G_OPTION_ARG_FILENAME, &options->json,
         "Write the findings as JSON; - is standard output", "FILE"},
        {"strict", 0, 0, G_OPTION_ARG_NONE, &options->strict, "Exit 1 if any finding is listed",
         NULL},
        {"vectors", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->vectors,
         "Also check your own vector files; may be repeated", "DIR"},
        {"claims", 0, 0, G_OPTION_ARG_FILENAME, &options->claims,
         "Add or replace manuals from DIR/MODEL/claims.json", "DIR"},
        {"page", 0, 0, G_OPTION_ARG_FILENAME, &options->page,
         "Print a page of the docs: errata or commands", "NAME"},
        {0},
    };
    if (!orb_cli_parse(&orb_cli_lint, entries, &argc, &argv, error)) {
        return false;
    }
    options->ids = argv + 1;
    const bool selects =
        options->model || options->json || options->vectors || options->strict || argc > 1;
    return !(options->page && selects) ||
           orb_fail(error, ORB_ERROR_INPUT, "--page goes with no ID, and no option but --claims");
}

static OrbExitStatus print_page(const char *name, const OrbManuals *manuals,
                                const OrbFindings *findings)
{
    const bool is_errata = strcmp(name, "errata") == 0;
    if (!is_errata && strcmp(name, "commands") != 0) {
        return orb_cli_usage_error("--page %s: expected errata or commands", name);
    }
    g_autofree char *page = is_errata ? orb_page_errata(manuals, findings) : orb_page_commands();
    fputs(page, stdout);
    return ORB_EXIT_OK;
}

static bool refuse_id(const OrbFindings *findings, const char *id, GError **error)
{
    g_autofree const char **ids = g_new0(const char *, orb_findings_count(findings) + 1);
    for (size_t i = 0; i < orb_findings_count(findings); i++) {
        ids[i] = orb_findings_get(findings, i)->id;
    }
    const char *meant = orb_text_suggest(id, ids);
    if (g_file_test(id, G_FILE_TEST_EXISTS)) {
        return orb_fail(error, ORB_ERROR_INPUT, "to check vector files, give --vectors %s", id);
    }
    return meant ? orb_fail(error, ORB_ERROR_INPUT, "unknown finding '%s'; did you mean '%s'?", id,
                            meant)
                 : orb_fail(error, ORB_ERROR_INPUT,
                            "unknown finding '%s'; 'orbcheck lint' lists them", id);
}

static bool select_findings(const Options *options, const OrbFindings *findings, GPtrArray *chosen,
                            GError **error)
{
    for (char *const *id = options->ids; *id; id++) {
        const OrbFinding *finding = orb_findings_find(findings, *id);
        if (!finding) {
            return refuse_id(findings, *id, error);
        }
        if (options->model && !orb_finding_concerns(finding, options->model)) {
            return orb_fail(error, ORB_ERROR_INPUT, "%s does not cite the %s manual", *id,
                            options->model);
        }
        g_ptr_array_add(chosen, (gpointer)finding);
    }
    for (size_t i = 0; !*options->ids && i < orb_findings_count(findings); i++) {
        const OrbFinding *finding = orb_findings_get(findings, i);
        if (!options->model || orb_finding_concerns(finding, options->model)) {
            g_ptr_array_add(chosen, (gpointer)finding);
        }
    }
    return true;
}

static bool write_json(const char *path, const GPtrArray *chosen, GError **error)
{
    json_t *list = json_array();
    for (guint i = 0; i < chosen->len; i++) {
        json_array_append_new(list, orb_finding_to_json(chosen->pdata[i]));
    }
    json_auto_t *document = json_pack("{si so}", "format", 1, "findings", list);
    return orb_output_write_json(path, document, error);
}

static void print_text(const Options *options, const GPtrArray *chosen, const OrbSuite *suite)
{
    const OrbStyle style = orb_style_detect(stdout);
    g_autoptr(GString) out = g_string_new(NULL);
    if (*options->ids) {
        for (guint i = 0; i < chosen->len; i++) {
            g_string_append(out, i ? "\n" : "");
            orb_lint_append_finding(out, &style, chosen->pdata[i]);
        }
    } else {
        const guint count = orb_suite_vectors(suite)->len;
        orb_lint_append_list(out, &style, chosen);
        orb_style_wrapf(out, &style, ORB_TONE_GOOD, 0, "%u vector%s checked: no errors.", count,
                        orb_plural(count));
        orb_lint_append_totals(out, &style, chosen);
    }
    fputs(out->str, stdout);
}

static OrbExitStatus lint(const Options *options, const OrbManuals *manuals,
                          const OrbFindings *findings)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) chosen = g_ptr_array_new();
    if ((options->model && !orb_manuals_find(manuals, options->model, &error)) ||
        !select_findings(options, findings, chosen, &error)) {
        return orb_cli_report(error);
    }
    g_autoptr(OrbSuite) suite = orb_suite_load((const char *const *)options->vectors, &error);
    if (!suite) {
        return orb_cli_report(error);
    }
    g_autoptr(GPtrArray) problems = orb_references_check(manuals, findings, suite);
    for (guint i = 0; i < problems->len; i++) {
        orb_cli_usage_error("%s", (const char *)problems->pdata[i]);
    }
    if (problems->len > 0) {
        return ORB_EXIT_USAGE;
    }
    if (options->json && !write_json(options->json, chosen, &error)) {
        return orb_cli_report(error);
    }
    if (g_strcmp0(options->json, "-") != 0) {
        print_text(options, chosen, suite);
    }
    return options->strict && chosen->len > 0 ? ORB_EXIT_FAILED : ORB_EXIT_OK;
}

static OrbExitStatus lint_main(int argc, char **argv)
{
    g_auto(Options) options = {0};
    g_autoptr(GError) error = NULL;
    if (!parse_options(&options, argc, argv, &error)) {
        return orb_cli_report(error);
    }
    g_autoptr(OrbManuals) manuals = orb_manuals_load(options.claims, &error);
    if (!manuals) {
        return orb_cli_report(error);
    }
    g_autoptr(OrbFindings) findings = orb_findings_derive(manuals);
    return options.page ? print_page(options.page, manuals, findings)
                        : lint(&options, manuals, findings);
}

const OrbSubcommand orb_cli_lint = {
    .name = "lint",
    .operands = "[ID...]",
    .summary = "Check vector files, and list the manuals' inconsistencies.\n"
               "With an ID, show that finding in full. An error in a file exits 2.",
    .examples = "  orbcheck lint --model VK204-25\n"
                "  orbcheck lint display-timer\n"
                "  orbcheck lint --vectors my-vectors --json findings.json\n"
                "  orbcheck lint --claims my-manuals --model LK202-25 --strict\n",
    .main = lint_main,
};
