/* A traffic pipeline that feeds an analyzer, and shows progress through a long file. */
#pragma once

#include "decoders/analysis/analyzer.h"

typedef struct OrbAnalysis OrbAnalysis;

typedef struct {
    OrbAnalyzerOptions analyzer;
    OrbTrafficOptions traffic;
    OrbRecordSink records;
    /* As in OrbTrafficSink, with the context of `edge_context`. May be NULL. */
    void (*edge)(void *context, uint32_t channel, double t, OrbLevel level);
    void *edge_context;
    bool shows_progress; /* if standard error is a terminal */
} OrbAnalysisOptions;

OrbAnalysis *orb_analysis_new(const OrbAnalysisOptions *options);
void orb_analysis_free(OrbAnalysis *analysis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbAnalysis, orb_analysis_free)

/* Feed one of these. */
OrbTraffic *orb_analysis_traffic(OrbAnalysis *analysis);
OrbTrafficSink orb_analysis_sink(OrbAnalysis *analysis);

OrbAnalyzer *orb_analysis_analyzer(OrbAnalysis *analysis);

/* Takes the progress line off the terminal. Call it before writing there. */
void orb_analysis_hide_progress(OrbAnalysis *analysis);
