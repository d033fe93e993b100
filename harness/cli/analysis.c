#include "harness/cli/analysis.h"

#include <stdio.h>
#include <unistd.h>

enum {
    QUIET_START_US = 500000, /* a file that is read at once needs no progress */
    FRAME_US = 100000,
    MEGABYTE = 1000000,
};

struct OrbAnalysis {
    OrbAnalysisOptions options;
    OrbAnalyzer *analyzer;
    OrbTrafficSink into_analyzer;
    OrbTraffic *traffic;
    int64_t next_frame_us;
    bool progress_showing;
};

static bool take_description(void *context, const OrbTrafficInfo *info, GError **error)
{
    OrbAnalysis *analysis = context;
    return analysis->into_analyzer.describe(analysis->analyzer, info, error);
}

static bool take_event(void *context, const OrbWireEvent *event, GError **error)
{
    OrbAnalysis *analysis = context;
    return analysis->into_analyzer.event(analysis->analyzer, event, error);
}

static bool take_note(void *context, const OrbTrafficNote *note, GError **error)
{
    OrbAnalysis *analysis = context;
    return analysis->into_analyzer.note(analysis->analyzer, note, error);
}

static void take_edge(void *context, uint32_t channel, double t, OrbLevel level)
{
    const OrbAnalysis *analysis = context;
    analysis->options.edge(analysis->options.edge_context, channel, t, level);
}

static void show_progress(void *context, uint64_t offset, uint64_t size)
{
    OrbAnalysis *analysis = context;
    const int64_t now_us = g_get_monotonic_time();
    if (now_us < analysis->next_frame_us) {
        return;
    }
    analysis->next_frame_us = now_us + FRAME_US;
    analysis->progress_showing = true;
    fprintf(stderr, "\rDecoding: %" G_GUINT64_FORMAT " MB", offset / MEGABYTE);
    if (size) {
        fprintf(stderr, ", %.0f %%", 100.0 * (double)MIN(offset, size) / (double)size);
    }
}

void orb_analysis_hide_progress(OrbAnalysis *analysis)
{
    if (analysis->progress_showing) {
        analysis->progress_showing = false;
        fputs("\r\033[K", stderr);
    }
}

static void follow_baud(void *context, double baud)
{
    const OrbAnalysis *analysis = context;
    orb_traffic_follow_baud(analysis->traffic, baud);
}

OrbTrafficSink orb_analysis_sink(OrbAnalysis *analysis)
{
    const bool on_terminal = isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
    return (OrbTrafficSink){
        .context = analysis,
        .describe = take_description,
        .event = take_event,
        .note = take_note,
        .edge = analysis->options.edge ? take_edge : NULL,
        .progress = analysis->options.shows_progress && on_terminal ? show_progress : NULL,
    };
}

OrbAnalysis *orb_analysis_new(const OrbAnalysisOptions *options)
{
    OrbAnalysis *analysis = g_new0(OrbAnalysis, 1);
    analysis->options = *options;
    analysis->options.analyzer.follow_baud = follow_baud;
    analysis->options.analyzer.follow_context = analysis;
    analysis->options.traffic.address7 = options->analyzer.address7;
    analysis->analyzer = orb_analyzer_new(&analysis->options.analyzer, &options->records);
    analysis->into_analyzer = orb_analyzer_sink(analysis->analyzer);
    const OrbTrafficSink sink = orb_analysis_sink(analysis);
    analysis->traffic = orb_traffic_new(&analysis->options.traffic, &sink);
    analysis->next_frame_us = g_get_monotonic_time() + QUIET_START_US;
    return analysis;
}

void orb_analysis_free(OrbAnalysis *analysis)
{
    if (analysis) {
        orb_analysis_hide_progress(analysis);
        orb_analyzer_free(analysis->analyzer);
        orb_traffic_free(analysis->traffic);
        g_free(analysis);
    }
}

OrbTraffic *orb_analysis_traffic(OrbAnalysis *analysis)
{
    return analysis->traffic;
}

OrbAnalyzer *orb_analysis_analyzer(OrbAnalysis *analysis)
{
    return analysis->analyzer;
}
