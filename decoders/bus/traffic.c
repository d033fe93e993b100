#include "decoders/bus/traffic.h"

#include "decoders/bus/streams.h"
#include "decoders/bus/waveform.h"

enum {
    EVENTS_PER_PROGRESS = 256,
    CHANNEL_FLAGS = 4,
};

struct OrbTraffic {
    OrbTrafficOptions options;
    OrbOutlet outlet;
    OrbWaveform *waveform;
    /* While a file is read, these sinks get what the reader gives. */
    const OrbInput *input;
    OrbEdgeSink edges;
    OrbStreamSink streams;
    unsigned event_count;
    bool choosing_format;
    bool sink_failed;
};

OrbTraffic *orb_traffic_new(const OrbTrafficOptions *options, const OrbTrafficSink *sink)
{
    OrbTraffic *traffic = g_new0(OrbTraffic, 1);
    traffic->options = *options;
    orb_outlet_init(&traffic->outlet, sink);
    return traffic;
}

void orb_traffic_free(OrbTraffic *traffic)
{
    if (traffic) {
        orb_waveform_free(traffic->waveform);
        orb_outlet_clear(&traffic->outlet);
        g_free(traffic);
    }
}

static void take_note(void *context, OrbNoteKind kind, const char *message)
{
    static const OrbTrafficNoteKind kinds[] = {[ORB_NOTE_DETECTED] = ORB_NOTE_REMARK,
                                               [ORB_NOTE_GUESS] = ORB_NOTE_DOUBT,
                                               [ORB_NOTE_DATA_LOST] = ORB_NOTE_WARNING};
    OrbTraffic *traffic = context;
    if (traffic->choosing_format && kind == ORB_NOTE_GUESS) {
        traffic->outlet.info.format_basis = ORB_BASIS_GUESS;
    }
    orb_outlet_note(&traffic->outlet, ORB_NOTE_OF(kinds[kind]), "%s", message);
}

static void show_progress(const OrbTraffic *traffic)
{
    const OrbTrafficSink *sink = &traffic->outlet.sink;
    if (sink->progress) {
        sink->progress(sink->context, orb_input_offset(traffic->input),
                       orb_input_file_size(traffic->input));
    }
}

static bool relay_begin(void *context, const OrbSignalInfo *info, GError **error)
{
    const OrbTraffic *traffic = context;
    if (!traffic->edges.begin(traffic->edges.context, info, error)) {
        g_prefix_error(error, "%s: ", orb_input_name(traffic->input));
        return false;
    }
    return true;
}

static bool relay_edges(void *context, const OrbEdge *edges, size_t count, int64_t now,
                        GError **error)
{
    const OrbTraffic *traffic = context;
    show_progress(traffic);
    return traffic->edges.edges(traffic->edges.context, edges, count, now, error);
}

static bool relay_end(void *context, int64_t time, GError **error)
{
    const OrbTraffic *traffic = context;
    return traffic->edges.end(traffic->edges.context, time, error);
}

static bool relay_wants(void *context, uint32_t channel)
{
    const OrbTraffic *traffic = context;
    return traffic->edges.wants(traffic->edges.context, channel);
}

static bool relay_stream(void *context, const OrbStreamInfo *info, GError **error)
{
    const OrbTraffic *traffic = context;
    return traffic->streams.stream(traffic->streams.context, info, error);
}

static bool relay_event(void *context, uint32_t stream, const OrbWireEvent *event, GError **error)
{
    OrbTraffic *traffic = context;
    if (traffic->event_count++ % EVENTS_PER_PROGRESS == 0) {
        show_progress(traffic);
    }
    traffic->sink_failed = !traffic->streams.event(traffic->streams.context, stream, event, error);
    return !traffic->sink_failed;
}

static bool read_format(OrbTraffic *traffic, const OrbFormat *format, OrbInput *input,
                        const OrbReadOptions *options, GError **error)
{
    g_autoptr(OrbStreams) streams = orb_streams_new(&traffic->options, &traffic->outlet);
    traffic->waveform = orb_waveform_new(&traffic->options, false, &traffic->outlet);
    traffic->input = input;
    traffic->edges = orb_waveform_sink(traffic->waveform);
    traffic->streams = orb_streams_sink(streams);
    const OrbCaptureSink sink = {
        .edges = {traffic, relay_begin, relay_edges, relay_end, relay_wants},
        .streams = {traffic, relay_stream, relay_event},
        .notes = {traffic, take_note}};
    const bool whole = orb_format_read(format, input, options, &sink, error);
    if (format->kind == ORB_FORMAT_WAVEFORM) {
        return whole && orb_outlet_flush(&traffic->outlet, error);
    }
    if (whole) {
        return orb_streams_end(streams, error);
    }
    /* What came before the damage is still decoded, and the damage stays the error. */
    if (traffic->event_count > 0 && !traffic->sink_failed) {
        orb_streams_end(streams, NULL);
    }
    return false;
}

bool orb_traffic_read_input(OrbTraffic *traffic, OrbInput *input, GError **error)
{
    const OrbTrafficOptions *options = &traffic->options;
    const char *const flags[CHANNEL_FLAGS] = {options->host, options->device, options->scl,
                                              options->sda};
    const char *channels[CHANNEL_FLAGS + 1] = {0};
    size_t count = 0;
    for (size_t i = 0; i < CHANNEL_FLAGS; i++) {
        if (flags[i]) {
            channels[count++] = flags[i];
        }
    }
    OrbReadOptions read = options->read;
    read.channels = count > 0 ? channels : NULL;

    OrbTrafficInfo *info = &traffic->outlet.info;
    info->format_basis = read.format ? ORB_BASIS_GIVEN : ORB_BASIS_MEASURED;
    traffic->choosing_format = true;
    const OrbFormat *format =
        orb_format_choose(input, &read, &(OrbNoteSink){traffic, take_note}, error);
    traffic->choosing_format = false;
    if (!format) {
        return false;
    }
    info->format = format->name;
    return read_format(traffic, format, input, &read, error);
}

bool orb_traffic_read(OrbTraffic *traffic, const char *path, GError **error)
{
    g_autoptr(OrbInput) input = orb_input_open(path, error);
    return input && orb_traffic_read_input(traffic, input, error);
}

OrbCaptureSink orb_traffic_edge_sink(OrbTraffic *traffic, bool live)
{
    traffic->waveform = orb_waveform_new(&traffic->options, live, &traffic->outlet);
    return (OrbCaptureSink){.edges = orb_waveform_sink(traffic->waveform),
                            .notes = {traffic, take_note}};
}

void orb_traffic_follow_baud(OrbTraffic *traffic, double baud)
{
    if (traffic->waveform) {
        orb_waveform_follow_baud(traffic->waveform, baud);
    }
}

const char *orb_basis_name(OrbBasis basis)
{
    static const char *const names[] = {[ORB_BASIS_NONE] = "unknown",
                                        [ORB_BASIS_GIVEN] = "given",
                                        [ORB_BASIS_MEASURED] = "measured",
                                        [ORB_BASIS_GUESS] = "guess"};
    return names[basis];
}
