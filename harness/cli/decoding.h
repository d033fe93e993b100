/* Joins traffic, analyzer, filters and a writer, for decode and watch. */
#pragma once

#include "decoders/bus/traffic.h"
#include "harness/cli/cli.h"
#include "harness/cli/decode_options.h"

typedef struct OrbDecoding OrbDecoding;

/*
 * Checks the flags and opens the output. `source` names the capture in reports; it and the strings
 * of `traffic` must outlive the result. A live decoding holds no output back.
 */
OrbDecoding *orb_decoding_new(const OrbDecodeFlags *flags, const OrbTrafficOptions *traffic,
                              const char *source, bool live, GError **error);

void orb_decoding_free(OrbDecoding *decoding);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbDecoding, orb_decoding_free)

/* Feed either this, with a file or with edges, or the sink below, with bytes. */
OrbTraffic *orb_decoding_traffic(OrbDecoding *decoding);
OrbTrafficSink orb_decoding_sink(OrbDecoding *decoding);

/* For a live source that has been quiet for some 100 ms: prints the text gathered so far. */
bool orb_decoding_flush(OrbDecoding *decoding, GError **error);

/*
 * Writes the findings and the summary, then reports `problem`, which is why the input ended early
 * or NULL. Returns the exit status, --strict included.
 */
OrbExitStatus orb_decoding_finish(OrbDecoding *decoding, const GError *problem);
