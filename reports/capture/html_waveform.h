/* The edges of a capture, held until it is known which of them the HTML report needs. */
#pragma once

#include "decoders/capture/edges.h"

#include <jansson.h>

enum {
    ORB_HTML_EDGES_HELD = 8 * 1000 * 1000, /* 128 MB */
    ORB_HTML_EDGES_SHOWN = 400 * 1000,     /* from the start of the timeline */
    ORB_HTML_EDGES_AROUND = 500,           /* on each side of a finding */
};

typedef struct OrbHtmlWaveform OrbHtmlWaveform;

OrbHtmlWaveform *orb_html_waveform_new(void);
void orb_html_waveform_free(OrbHtmlWaveform *waveform);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbHtmlWaveform, orb_html_waveform_free)

/* When full, the oldest edges make way until the timeline has begun; after that, the newest do. */
void orb_html_waveform_add(OrbHtmlWaveform *waveform, uint32_t channel, double t, OrbLevel level);

/* The timeline begins at `t`. */
void orb_html_waveform_begin(OrbHtmlWaveform *waveform, double t);

/* Keeps the edges around `t`. Call it after the last edge. */
void orb_html_waveform_keep(OrbHtmlWaveform *waveform, double t);

/*
 * A new array of the stretches that were kept. Each has a `start` and an `end` in seconds, and for
 * each edge its `steps` (nanoseconds since the last), `channels` and `levels`.
 */
json_t *orb_html_waveform_to_json(OrbHtmlWaveform *waveform, double end_t);
