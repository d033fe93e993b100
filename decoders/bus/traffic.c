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
    OrbStreams *streams;
    /* While a file is read, its sink is wrapped to show progress and to name the file in errors. */
    const OrbInput *input;
    OrbCaptureSink inner;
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
        orb_streams_free(traffic->streams);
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
    if (!traffic->inner.edges.begin(traffic->inner.edges.context, info, error)) {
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
    return traffic->inner.edges.edges(traffic->inner.edges.context, edges, count, now, error);
}

static bool relay_end(void *context, int64_t time, GError **error)
{
    const OrbTraffic *traffic = context;
    return traffic->inner.edges.end(traffic->inner.edges.context, time, error);
}

static bool relay_wants(void *context, uint32_t channel)
{
    const OrbTraffic *traffic = context;
    return traffic->inner.edges.wants(traffic->inner.edges.context, channel);
}

static bool relay_stream(void *context, const OrbStreamInfo *info, GError **error)
{
    const OrbTraffic *traffic = context;
    return traffic->inner.streams.stream(traffic->inner.streams.context, info, error);
}

static bool relay_event(void *context, uint32_t stream, const OrbWireEvent *event, GError **error)
{
    OrbTraffic *traffic = context;
    if (traffic->event_count++ % EVENTS_PER_PROGRESS == 0) {
        show_progress(traffic);
    }
    traffic->sink_failed =
        !traffic->inner.streams.event(traffic->inner.streams.context, stream, event, error);
    return !traffic->sink_failed;
}

static bool read_format(OrbTraffic *traffic, const OrbFormat *format, OrbInput *input,
                        const OrbReadOptions *options, GError **error)
{
    traffic->input = input;
    traffic->inner = orb_traffic_capture_sink(traffic, false);
    const OrbCaptureSink sink = {
        .edges = {traffic, relay_begin, relay_edges, relay_end, relay_wants},
        .streams = {traffic, relay_stream, relay_event},
        .notes = {traffic, take_note}};
    if (orb_format_read(format, input, options, &sink, error)) {
        return orb_traffic_end(traffic, error);
    }
    /* What came before the damage is still decoded, and the damage stays the error. */
    if (traffic->event_count > 0 && !traffic->sink_failed) {
        orb_traffic_end(traffic, NULL);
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

OrbCaptureSink orb_traffic_capture_sink(OrbTraffic *traffic, bool live)
{
    traffic->waveform = orb_waveform_new(&traffic->options, live, &traffic->outlet);
    traffic->streams = orb_streams_new(&traffic->options, live, &traffic->outlet);
    return (OrbCaptureSink){.edges = orb_waveform_sink(traffic->waveform),
                            .streams = orb_streams_sink(traffic->streams),
                            .notes = {traffic, take_note}};
}

bool orb_traffic_end(OrbTraffic *traffic, GError **error)
{
    /* Edges have an end of their own. */
    return traffic->outlet.info.is_waveform ? orb_outlet_flush(&traffic->outlet, error)
                                            : orb_streams_end(traffic->streams, error);
}

uint64_t orb_traffic_event_count(const OrbTraffic *traffic)
{
    return traffic->outlet.event_count;
}

void orb_traffic_follow_baud(OrbTraffic *traffic, double baud)
{
    if (traffic->waveform) {
        orb_waveform_follow_baud(traffic->waveform, baud);
        orb_streams_follow_baud(traffic->streams, baud);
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
