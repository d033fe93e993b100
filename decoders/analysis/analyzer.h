/*
 * From wire events to records. It does no I/O, its memory is bounded, and any chunking of the same
 * bytes gives the same records.
 */
#pragma once

#include "decoders/analysis/record.h"

enum {
    /* How many bytes and bus events are looked at, before any record, to find model and address. */
    ORB_LOOK_AHEAD = 65536,
    ORB_MAX_ERRATA = 4,
};

typedef struct OrbAnalyzer OrbAnalyzer;

/* An inconsistency in a manual. Its strings outlive the analyzer. */
typedef struct {
    const char *id;
    const char *summary;
    const char *reading; /* the one that is followed */
    OrbCite cites[ORB_DIAGNOSTIC_MAX_CITES];
    size_t cite_count;
} OrbErratum;

/* Knowledge of the manuals' flaws, which lives above the decoders. All zero for none. */
typedef struct {
    const void *context;
    /* Whether `find` can give anything for this opcode. */
    bool (*concerns)(const void *context, const OrbModel *model, uint8_t opcode);
    size_t (*find)(const void *context, const OrbModel *model, const OrbToken *token,
                   OrbErratum found[ORB_MAX_ERRATA]);
} OrbErrataSource;

/* All zero means the commands layer, with everything detected. */
typedef struct {
    OrbLayer layer;
    const OrbModel *model;
    bool address_given;
    uint8_t address7;
    /* Hold nothing back: revise a guess as evidence comes, and give each finding when first seen.
     */
    bool live;
    bool findings_only; /* only detection, diagnostic and summary records; much faster */
    bool silenced[ORB_CODE_COUNT];
    /* Traffic before `from_t` only builds up the display's state. Decoding ends at `to_t`. */
    bool has_from, has_to;
    double from_t, to_t;
    OrbErrataSource errata;
    /* Called during the event that ends a baud command. May be NULL. */
    void (*follow_baud)(void *context, double baud);
    void *follow_context;
} OrbAnalyzerOptions;

/* Copies `options` and `sink`. */
OrbAnalyzer *orb_analyzer_new(const OrbAnalyzerOptions *options, const OrbRecordSink *sink);

void orb_analyzer_free(OrbAnalyzer *analyzer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbAnalyzer, orb_analyzer_free)

/*
 * Where the traffic goes in. Without a call of `describe`, it is taken to be a serial line whose
 * replies may not have been captured.
 */
OrbTrafficSink orb_analyzer_sink(OrbAnalyzer *analyzer);

/* For a live source that has gone quiet: gives the text and the reply that are being gathered. */
bool orb_analyzer_flush(OrbAnalyzer *analyzer, GError **error);

/* Whether any event has been taken. An input that fails before that leaves nothing to report. */
bool orb_analyzer_has_traffic(const OrbAnalyzer *analyzer);

/* Ends the input: gives what was held back, the findings and the summary. Call it once. */
bool orb_analyzer_finish(OrbAnalyzer *analyzer, GError **error);
