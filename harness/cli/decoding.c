#include "harness/cli/decoding.h"

#include "decoders/analysis/selection.h"
#include "decoders/support/error.h"
#include "decoders/support/output.h"
#include "harness/cli/analysis.h"
#include "harness/cli/errata.h"
#include "reports/capture/writer.h"

#include <unistd.h>

struct OrbDecoding {
    bool live;
    bool strict;
    OrbFindings *findings;
    OrbSelection selection;
    OrbOutput *output;
    FILE *stream;
    bool to_terminal;
    const OrbCaptureWriter *format;
    void *writer;
    OrbAnalysis *analysis;
    bool output_failed;
    uint64_t errors_found;
};

static bool write_record(void *context, const OrbRecord *record, GError **error)
{
    OrbDecoding *decoding = context;
    if (decoding->to_terminal) {
        orb_analysis_hide_progress(decoding->analysis);
    }
    if (record->kind == ORB_RECORD_SUMMARY) {
        decoding->errors_found = record->summary->findings[ORB_SEVERITY_ERROR];
    }
    decoding->format->record(decoding->writer, record);
    if (decoding->live) {
        fflush(decoding->stream);
    }
    if (!ferror_unlocked(decoding->stream)) {
        return true;
    }
    /* This cannot succeed; it words the cause, and tells a closed pipe from a full disk. */
    decoding->output_failed = true;
    return orb_output_commit(decoding->output, error);
}

static bool select_records(OrbDecoding *decoding, const OrbDecodeFlags *flags, GError **error)
{
    decoding->selection = (OrbSelection){.next = {decoding, write_record},
                                         .hide_traffic = flags->summary,
                                         .screens = flags->screens};
    g_auto(GStrv) words = orb_decode_flags_split(flags->only);
    for (char **word = words; *word; word++) {
        if (!orb_selection_add(&decoding->selection, *word, error)) {
            g_prefix_error(error, "--only: ");
            return false;
        }
    }
    return true;
}

static bool open_writer(OrbDecoding *decoding, const OrbDecodeFlags *flags, OrbLayer layer,
                        const char *source, GError **error)
{
    decoding->format = orb_capture_writer_find(flags->format ? flags->format : "text", error);
    decoding->output =
        decoding->format ? orb_output_open(flags->output ? flags->output : "-", error) : NULL;
    if (!decoding->output) {
        return false;
    }
    decoding->stream = orb_output_stream(decoding->output);
    decoding->to_terminal = isatty(fileno(decoding->stream));
    const OrbCaptureWriterOptions options = {
        .stream = decoding->stream,
        .style = orb_style_detect(decoding->stream),
        .source = source,
        .layer = layer,
        .summary_only = flags->summary,
    };
    decoding->writer = decoding->format->open(&options);
    return true;
}

static bool load_errata(OrbDecoding *decoding, OrbAnalyzerOptions *options, GError **error)
{
    if (options->layer == ORB_LAYER_BYTES || options->silenced[ORB_CODE_MANUAL_FINDING]) {
        return true;
    }
    decoding->findings = orb_findings_load(NULL, error);
    options->errata = orb_errata_source(decoding->findings);
    return decoding->findings != NULL;
}

OrbDecoding *orb_decoding_new(const OrbDecodeFlags *flags, const OrbTrafficOptions *traffic,
                              const char *source, bool live, GError **error)
{
    g_autoptr(OrbDecoding) decoding = g_new0(OrbDecoding, 1);
    decoding->live = live;
    decoding->strict = flags->strict;
    OrbAnalysisOptions options = {.traffic = *traffic, .shows_progress = !live};
    if (!orb_decode_flags_resolve(flags, &options.analyzer, error) ||
        !select_records(decoding, flags, error) ||
        !load_errata(decoding, &options.analyzer, error) ||
        !open_writer(decoding, flags, options.analyzer.layer, source, error)) {
        return NULL;
    }
    options.analyzer.live = live;
    options.records = orb_selection_sink(&decoding->selection);
    options.edge = decoding->format->edge;
    options.edge_context = decoding->writer;
    decoding->analysis = orb_analysis_new(&options);
    return g_steal_pointer(&decoding);
}

void orb_decoding_free(OrbDecoding *decoding)
{
    if (!decoding) {
        return;
    }
    if (decoding->writer) {
        decoding->format->free(decoding->writer);
    }
    orb_analysis_free(decoding->analysis);
    orb_output_free(decoding->output);
    orb_findings_free(decoding->findings);
    g_free(decoding);
}

OrbTraffic *orb_decoding_traffic(OrbDecoding *decoding)
{
    return orb_analysis_traffic(decoding->analysis);
}

OrbTrafficSink orb_decoding_sink(OrbDecoding *decoding)
{
    return orb_analysis_sink(decoding->analysis);
}

bool orb_decoding_flush(OrbDecoding *decoding, GError **error)
{
    return orb_analyzer_flush(orb_analysis_analyzer(decoding->analysis), error);
}

/* A report that is saved or shared must itself say that it is incomplete. */
static bool note_early_end(OrbDecoding *decoding, const GError *problem, GError **error)
{
    g_autofree char *message = g_strconcat("This report ends early: ", problem->message, NULL);
    const OrbTrafficSink sink = orb_decoding_sink(decoding);
    const OrbTrafficNote note = {.kind = ORB_NOTE_WARNING, .message = message};
    return sink.note(sink.context, &note, error);
}

OrbExitStatus orb_decoding_finish(OrbDecoding *decoding, const GError *problem)
{
    OrbAnalyzer *analyzer = orb_analysis_analyzer(decoding->analysis);
    orb_analysis_hide_progress(decoding->analysis);
    if (problem && (decoding->output_failed || !orb_analyzer_has_traffic(analyzer))) {
        return orb_cli_report(problem);
    }
    g_autoptr(GError) error = NULL;
    OrbExitStatus status = ORB_EXIT_OK;
    if ((problem && !note_early_end(decoding, problem, &error)) ||
        !orb_analyzer_finish(analyzer, &error) || !orb_output_commit(decoding->output, &error)) {
        status = orb_cli_report(error);
    }
    if (problem) {
        const OrbExitStatus input_status = orb_cli_report(problem);
        status = MAX(status, input_status);
    }
    return status == ORB_EXIT_OK && decoding->strict && decoding->errors_found ? ORB_EXIT_FAILED
                                                                               : status;
}
