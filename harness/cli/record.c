#include "decoders/support/document.h"
#include "decoders/support/error.h"
#include "decoders/support/output.h"
#include "harness/cli/analysis.h"
#include "harness/cli/capture_options.h"
#include "harness/cli/decode_options.h"
#include "reports/capture/recording.h"
#include "reports/style.h"

#include <string.h>

#define ID_CHARACTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_.-"

extern const OrbSubcommand orb_cli_record;

/* "recorded/" and the capture's name without its extension. The caller frees it. */
static char *default_id(const char *path)
{
    g_autofree char *name = g_path_get_basename(strcmp(path, "-") == 0 ? "capture" : path);
    char *extension = strrchr(name, '.');
    if (extension && extension != name) {
        *extension = '\0';
    }
    return g_strconcat("recorded/", g_strcanon(name, ID_CHARACTERS, '-'), NULL);
}

static bool check_id(const char *id, GError **error)
{
    return g_regex_match_simple("^[\\w.-]+(/[\\w.-]+)+\\z", id, G_REGEX_RAW, 0) ||
           orb_fail(error, ORB_ERROR_INPUT, "--id %s: expected chapter/name, as in field/start-up",
                    id);
}

/* --vectors takes a folder, so the file usually goes into a new one. */
static bool save(const json_t *document, const char *output, GError **error)
{
    if (strcmp(output, "-") == 0) {
        return orb_output_write_json(output, document, error);
    }
    g_autofree char *folder = g_path_get_dirname(output);
    g_mkdir_with_parents(folder, 0777); /* if it fails, the write says why */
    if (!orb_output_write_json(output, document, error)) {
        return false;
    }
    const json_t *vector = json_array_get(json_object_get(document, "vectors"), 0);
    const char *model = json_object_iter_key(json_object_iter(json_object_get(vector, "cites")));
    const OrbStyle style = orb_style_detect(stderr);
    g_autoptr(GString) text = g_string_new(NULL);
    orb_style_wrapf(text, &style, ORB_TONE_PLAIN, 0, "Wrote %s for the %s to %s. %s",
                    orb_json_string(vector, "id"), model, output, orb_json_string(vector, "note"));
    fputs(text->str, stderr);
    return true;
}

/* A damaged capture gives no vector: one that silently lacked its end would test too little. */
static bool record(const char *path, const OrbRecordingOptions *what, OrbAnalysisOptions *how,
                   const char *output, GError **error)
{
    g_autoptr(OrbRecording) recording = orb_recording_new(what);
    how->records = orb_recording_sink(recording);
    g_autoptr(OrbAnalysis) analysis = orb_analysis_new(how);
    const bool read = orb_traffic_read(orb_analysis_traffic(analysis), path, error) &&
                      orb_analyzer_finish(orb_analysis_analyzer(analysis), error);
    orb_analysis_hide_progress(analysis);
    json_auto_t *document = read ? orb_recording_finish(recording, error) : NULL;
    return document && save(document, output, error);
}

static OrbExitStatus record_main(int argc, char **argv)
{
    g_autofree char *id = NULL;
    gboolean screen = FALSE;
    const GOptionEntry own[] = {
        {"id", 0, 0, G_OPTION_ARG_FILENAME, &id, "The vector's id (default: recorded/FILE)", "ID"},
        {"screen", 0, 0, G_OPTION_ARG_NONE, &screen, "Also expect the inferred screen", NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_auto(OrbDecodeFlags) flags = {0};
    g_auto(OrbCaptureFlags) capture_flags = {0};
    g_autofree GOptionEntry *first = orb_decode_flags_basic_entries(&flags, own);
    g_autofree GOptionEntry *entries = orb_capture_flags_entries(&capture_flags, first);
    g_autoptr(GError) error = NULL;
    OrbAnalysisOptions how = {.shows_progress = true};
    if (!orb_cli_parse(&orb_cli_record, entries, &argc, &argv, &error) ||
        !orb_capture_flags_resolve(&capture_flags, &how.traffic, &error) ||
        !orb_decode_flags_resolve(&flags, &how.analyzer, &error)) {
        return orb_cli_report(error);
    }
    const char *path = orb_decode_operand(&orb_cli_record, argc, argv, &flags, &error);
    if (!path || (id && !check_id(id, &error))) {
        return orb_cli_report(error);
    }
    id = id ? id : default_id(path);
    const OrbRecordingOptions what = {strcmp(path, "-") == 0 ? "standard input" : path, id, screen};
    return record(path, &what, &how, flags.output ? flags.output : "-", &error)
               ? ORB_EXIT_OK
               : orb_cli_report(error);
}

const OrbSubcommand orb_cli_record = {
    .name = "record",
    .operands = "FILE",
    .summary = "Turn a capture into a vector file\n\n"
               "The vector sends what the host sent and expects the replies that were seen.\n"
               "With no reply to expect, it expects the screen that the decoder infers, and\n"
               "says so in a note.",
    .examples = "  orbcheck record capture.sr --output field/start-up.json\n"
                "  orbcheck record capture.sr --from 2 --to 3.5 --screen --id field/menu\n"
                "  orbcheck run --vectors field --only 'recorded/*'\n",
    .main = record_main,
};
