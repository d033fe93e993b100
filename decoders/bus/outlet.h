/* The way out of the pipeline. It keeps the description before the notes and events. */
#pragma once

#include "decoders/bus/traffic.h"

typedef struct {
    OrbTrafficSink sink;
    OrbTrafficInfo info;
    bool described;
    bool has_bytes;
    uint64_t event_count;
    double ticks_per_second; /* of a waveform; 0 if it has no times */
    double origin_s;
    GArray *notes; /* OrbTrafficNote, waiting to go out */
    GStringChunk *names;
} OrbOutlet;

void orb_outlet_init(OrbOutlet *outlet, const OrbTrafficSink *sink);
void orb_outlet_clear(OrbOutlet *outlet);

/* Copies `name`. */
OrbLine orb_outlet_line(OrbOutlet *outlet, const char *name, uint32_t channel, OrbBasis basis);

/* 0 if the waveform has no times. */
double orb_outlet_seconds(const OrbOutlet *outlet, int64_t time);

/* Sends `info` as it is now, and then the notes that wait. */
bool orb_outlet_describe(OrbOutlet *outlet, GError **error);

/* Sends the notes that wait, after the description if that is still owed. */
bool orb_outlet_flush(OrbOutlet *outlet, GError **error);

bool orb_outlet_event(OrbOutlet *outlet, const OrbWireEvent *event, GError **error);

/* Sends an event of a waveform, filling in its time. */
bool orb_outlet_event_at(OrbOutlet *outlet, OrbWireEvent *event, int64_t time,
                         double duration_ticks, GError **error);

void orb_outlet_edge(const OrbOutlet *outlet, const OrbEdge *edge);

/* The note goes out before the next event, with this message. */
void orb_outlet_note(OrbOutlet *outlet, OrbTrafficNote note, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* A note of this kind at a time of the waveform, for orb_outlet_note. */
OrbTrafficNote orb_outlet_note_at(const OrbOutlet *outlet, OrbTrafficNoteKind kind, int64_t time);

/* Words a note that a sender changed its rate, and makes it a mismatch if its rates disagree. */
void orb_outlet_note_rate(OrbOutlet *outlet, OrbTrafficNote note);

/* "the host" or "the display". */
const char *orb_sender_name(OrbDirection from);

#define ORB_NOTE_OF(note_kind) ((OrbTrafficNote){.kind = (note_kind)})
