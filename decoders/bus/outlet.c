#include "decoders/bus/outlet.h"

#include "decoders/bus/baud.h"

enum {
    WAITING_NOTE_LIMIT = 1024
};

static void clear_note(void *note)
{
    g_free((char *)((OrbTrafficNote *)note)->message);
}

void orb_outlet_init(OrbOutlet *outlet, const OrbTrafficSink *sink)
{
    *outlet = (OrbOutlet){.sink = *sink,
                          .notes = g_array_new(false, false, sizeof(OrbTrafficNote)),
                          .names = g_string_chunk_new(256)};
    g_array_set_clear_func(outlet->notes, clear_note);
}

void orb_outlet_clear(OrbOutlet *outlet)
{
    g_array_unref(outlet->notes);
    g_string_chunk_free(outlet->names);
}

OrbLine orb_outlet_line(OrbOutlet *outlet, const char *name, uint32_t channel, OrbBasis basis)
{
    return (OrbLine){g_string_chunk_insert_const(outlet->names, name), channel, basis};
}

double orb_outlet_seconds(const OrbOutlet *outlet, int64_t time)
{
    return outlet->ticks_per_second > 0 ? outlet->origin_s + (double)time / outlet->ticks_per_second
                                        : 0;
}

static bool send_notes(OrbOutlet *outlet, GError **error)
{
    const OrbTrafficSink *sink = &outlet->sink;
    bool sent = true;
    for (guint i = 0; sent && sink->note && i < outlet->notes->len; i++) {
        sent = sink->note(sink->context, &g_array_index(outlet->notes, OrbTrafficNote, i), error);
    }
    g_array_set_size(outlet->notes, 0);
    return sent;
}

bool orb_outlet_describe(OrbOutlet *outlet, GError **error)
{
    const OrbTrafficSink *sink = &outlet->sink;
    outlet->described = true;
    return (!sink->describe || sink->describe(sink->context, &outlet->info, error)) &&
           send_notes(outlet, error);
}

bool orb_outlet_flush(OrbOutlet *outlet, GError **error)
{
    if (!outlet->described) {
        return orb_outlet_describe(outlet, error);
    }
    return outlet->notes->len == 0 || send_notes(outlet, error);
}

bool orb_outlet_event(OrbOutlet *outlet, const OrbWireEvent *event, GError **error)
{
    outlet->event_count++;
    outlet->has_bytes |= event->kind == ORB_WIRE_BYTES || event->kind == ORB_WIRE_START;
    return orb_outlet_flush(outlet, error) &&
           outlet->sink.event(outlet->sink.context, event, error);
}

bool orb_outlet_event_at(OrbOutlet *outlet, OrbWireEvent *event, int64_t time,
                         double duration_ticks, GError **error)
{
    event->timed = outlet->ticks_per_second > 0;
    if (event->timed) {
        event->t = orb_outlet_seconds(outlet, time);
        event->duration = duration_ticks / outlet->ticks_per_second;
    }
    return orb_outlet_event(outlet, event, error);
}

void orb_outlet_edge(const OrbOutlet *outlet, const OrbEdge *edge)
{
    if (outlet->sink.edge && outlet->ticks_per_second > 0) {
        outlet->sink.edge(outlet->sink.context, edge->channel,
                          orb_outlet_seconds(outlet, edge->time), (OrbLevel)edge->level);
    }
}

void orb_outlet_note(OrbOutlet *outlet, OrbTrafficNote note, const char *format, ...)
{
    if (outlet->notes->len >= WAITING_NOTE_LIMIT) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    note.message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_array_append_val(outlet->notes, note);
}

OrbTrafficNote orb_outlet_note_at(const OrbOutlet *outlet, OrbTrafficNoteKind kind, int64_t time)
{
    return (OrbTrafficNote){
        .kind = kind, .timed = outlet->ticks_per_second > 0, .t = orb_outlet_seconds(outlet, time)};
}

const char *orb_sender_name(OrbDirection from)
{
    return from == ORB_FROM_HOST ? "the host" : "the display";
}

void orb_outlet_note_rate(OrbOutlet *outlet, OrbTrafficNote note)
{
    const char *sender = orb_sender_name(note.from);
    const bool agree = orb_baud_agrees(note.measured_baud, note.expected_baud);
    note.kind = agree ? ORB_NOTE_REMARK : ORB_NOTE_BAUD_MISMATCH;
    if (note.measured_baud == 0) {
        orb_outlet_note(outlet, note, "%s changes its rate", sender);
    } else if (agree) {
        orb_outlet_note(outlet, note, "%s now sends at %.0f baud, as it should", sender,
                        note.measured_baud);
    } else {
        orb_outlet_note(outlet, note,
                        note.after_command
                            ? "%s sends at %.0f baud, but a command set the display to %.0f"
                            : "%s sends at %.0f baud, but the link started at %.0f and no baud "
                              "command was seen",
                        sender, note.measured_baud, note.expected_baud);
    }
}
