#include "decoders/bus/streams.h"

#include "decoders/bus/baud.h"
#include "decoders/bus/stream_survey.h"

enum {
    HELD_EVENTS = 64 * 1024,
    HELD_BYTES = 2 * 1024 * 1024,
    STREAMS_LISTED = 6,
};

typedef struct {
    const OrbStreamTally *stream;
    OrbWireEvent event;
    size_t offset; /* of its data */
} HeldEvent;

struct OrbStreams {
    const OrbTrafficOptions *options;
    OrbOutlet *outlet;
    GPtrArray *tallies;
    GArray *held; /* HeldEvent */
    GByteArray *held_data;
    uint64_t event_count;
    bool live;
    bool chosen;
    /* The last note of the host's stated rate, and whether a command changed what is expected. */
    OrbTrafficNote rate;
    bool rate_is_due;
    const OrbStreamTally *host, *device;
};

OrbStreams *orb_streams_new(const OrbTrafficOptions *options, bool live, OrbOutlet *outlet)
{
    OrbStreams *streams = g_new(OrbStreams, 1);
    *streams = (OrbStreams){.options = options,
                            .outlet = outlet,
                            .live = live,
                            .tallies = g_ptr_array_new_with_free_func(g_free),
                            .held = g_array_new(false, false, sizeof(HeldEvent)),
                            .held_data = g_byte_array_new()};
    return streams;
}

void orb_streams_free(OrbStreams *streams)
{
    if (streams) {
        g_ptr_array_unref(streams->tallies);
        g_array_unref(streams->held);
        g_byte_array_unref(streams->held_data);
        g_free(streams);
    }
}

/* Where a file has one stream with no name or of I2C, there is nothing for a flag to choose. */
static bool has_choice(const OrbStreams *streams)
{
    const OrbStreamTally *only = streams->tallies->len == 1 ? streams->tallies->pdata[0] : NULL;
    return streams->tallies->len > 1 || (only && *only->info.name && !only->info.is_i2c);
}

static bool find(const OrbStreams *streams, const char *flag, const char *name,
                 const OrbStreamTally **found, GError **error)
{
    if (!name || !has_choice(streams)) {
        return true;
    }
    g_autofree const char **names = g_new(const char *, streams->tallies->len);
    for (guint i = 0; i < streams->tallies->len; i++) {
        names[i] = ((const OrbStreamTally *)streams->tallies->pdata[i])->info.name;
    }
    uint32_t index;
    if (!orb_signal_find(
            &(OrbSignalInfo){.channel_names = names, .channel_count = streams->tallies->len}, name,
            &index, error)) {
        g_prefix_error(error, "%s: ", flag);
        return false;
    }
    *found = streams->tallies->pdata[index];
    return true;
}

static OrbLine line_of(const OrbStreams *streams, const OrbStreamTally *stream, const char *flag)
{
    guint index;
    if (!stream || !*stream->info.name || !g_ptr_array_find(streams->tallies, stream, &index)) {
        return (OrbLine){0};
    }
    const bool sure = streams->tallies->len == 1 || (streams->host && streams->host->commands);
    return (OrbLine){stream->info.name, index,
                     flag   ? ORB_BASIS_GIVEN
                     : sure ? ORB_BASIS_MEASURED
                            : ORB_BASIS_GUESS};
}

static void describe_i2c(OrbStreams *streams)
{
    OrbTrafficInfo *info = &streams->outlet->info;
    info->bus = ORB_BUS_I2C;
    info->device_present = true;
    if (!streams->host->info.address_form_unknown) {
        return;
    }
    info->address_bits =
        orb_stream_address_bits(streams->host, streams->options, &info->address_bits_basis);
    if (info->address_bits_basis == ORB_BASIS_GUESS) {
        orb_outlet_note(streams->outlet, ORB_NOTE_OF(ORB_NOTE_DOUBT),
                        "the file does not say whether its I2C addresses have 7 or 8 bits, and %u "
                        "are assumed; --address-bits settles it",
                        info->address_bits);
    }
}

static void describe(OrbStreams *streams)
{
    const OrbTrafficOptions *options = streams->options;
    const OrbStreamTally *first = streams->host ? streams->host : streams->device;
    OrbTrafficInfo *info = &streams->outlet->info;
    info->timed = first->timed;
    info->bus_basis = ORB_BASIS_MEASURED;
    info->host = line_of(streams, streams->host, options->host);
    if (first == streams->host && first->info.is_i2c) {
        describe_i2c(streams);
        return;
    }
    info->bus = ORB_BUS_UART;
    info->device = line_of(streams, streams->device, options->device);
    info->device_present =
        streams->device || first->info.has_both_ends || first->bytes[ORB_FROM_DEVICE] > 0;
    info->baud = options->baud > 0 ? options->baud : orb_stream_baud(first);
    info->baud_basis = options->baud > 0 ? ORB_BASIS_GIVEN
                       : info->baud > 0  ? ORB_BASIS_MEASURED
                                         : ORB_BASIS_NONE;
}

static void note_others(const OrbStreams *streams)
{
    g_autoptr(GString) others = g_string_new(NULL);
    unsigned count = 0;
    for (guint i = 0; i < streams->tallies->len; i++) {
        const OrbStreamTally *stream = streams->tallies->pdata[i];
        if (stream != streams->host && stream != streams->device && stream->first_event &&
            count++ < STREAMS_LISTED) {
            g_string_append_printf(others, "%s\"%s\"", count > 1 ? ", " : "", stream->info.name);
        }
    }
    if (count > 0) {
        orb_outlet_note(streams->outlet, ORB_NOTE_OF(ORB_NOTE_REMARK),
                        "the file also holds %s%s; --host or --device selects a stream",
                        others->str, count > STREAMS_LISTED ? " and more" : "");
    }
    if (streams->outlet->info.host.basis == ORB_BASIS_GUESS && (count > 0 || streams->device)) {
        orb_outlet_note(streams->outlet, ORB_NOTE_OF(ORB_NOTE_DOUBT),
                        "display commands do not show which stream is the host's, and \"%s\" is "
                        "taken for it; --host settles it",
                        streams->outlet->info.host.name);
    }
}

static void check_stated_rate(OrbStreams *streams, const OrbWireEvent *event)
{
    OrbTrafficNote *rate = &streams->rate;
    if (rate->expected_baud == 0) {
        rate->expected_baud = rate->measured_baud = event->baud;
    }
    const bool worth_noting = streams->rate_is_due
                                  ? !orb_baud_agrees(event->baud, rate->expected_baud)
                                  : !orb_baud_agrees(event->baud, rate->measured_baud);
    streams->rate_is_due = false;
    rate->measured_baud = event->baud;
    rate->timed = event->timed;
    rate->t = event->t;
    if (worth_noting) {
        orb_outlet_note_rate(streams->outlet, *rate);
    }
}

void orb_streams_follow_baud(OrbStreams *streams, double baud)
{
    if (baud > 0) {
        streams->rate.expected_baud = baud;
        streams->rate.after_command = streams->rate_is_due = true;
    }
}

static bool forward(OrbStreams *streams, const OrbStreamTally *stream, const OrbWireEvent *original,
                    GError **error)
{
    if (!stream || (stream != streams->host && stream != streams->device)) {
        return true;
    }
    OrbOutlet *outlet = streams->outlet;
    OrbTrafficInfo *info = &outlet->info;
    OrbWireEvent event = *original;
    if (stream != streams->host && !stream->info.directed) {
        event.from = ORB_FROM_DEVICE;
    }
    if (event.from == ORB_FROM_HOST && event.baud > 0) {
        check_stated_rate(streams, &event);
    }
    bool learnt = event.from == ORB_FROM_DEVICE && !info->device_present;
    info->device_present |= learnt;
    if (event.kind == ORB_WIRE_START && stream->info.address_form_unknown) {
        if (event.address7 > 0x7F && info->address_bits != 8) {
            orb_outlet_note(outlet, ORB_NOTE_OF(ORB_NOTE_WARNING),
                            "address 0x%02X shows that the file's addresses have 8 bits; "
                            "--address-bits 8 reads the earlier ones so too",
                            event.address7);
            info->address_bits = 8;
            info->address_bits_basis = ORB_BASIS_MEASURED;
            learnt = true;
        }
        event.address7 = info->address_bits == 8 ? event.address7 / 2 : event.address7;
    }
    return (!learnt || orb_outlet_describe(outlet, error)) &&
           orb_outlet_event(outlet, &event, error);
}

static void choose_device(OrbStreams *streams)
{
    for (guint i = 0; i < streams->tallies->len; i++) {
        const OrbStreamTally *stream = streams->tallies->pdata[i];
        if (orb_stream_answers(stream, streams->host) &&
            (!streams->device ||
             stream->bytes[ORB_FROM_HOST] > streams->device->bytes[ORB_FROM_HOST])) {
            streams->device = stream;
        }
    }
}

static void drop_held(OrbStreams *streams)
{
    g_array_set_size(streams->held, 0);
    g_byte_array_set_size(streams->held_data, 0);
}

static bool choose(OrbStreams *streams, GError **error)
{
    const OrbTrafficOptions *options = streams->options;
    find(streams, "--device", options->device, &streams->device, NULL);
    if (!streams->host) {
        streams->host = orb_stream_choose_host(streams->tallies, streams->device);
    }
    if (streams->host && !options->device) {
        choose_device(streams);
    }
    if (streams->host || streams->device) {
        describe(streams);
        note_others(streams);
    }
    streams->chosen = true;
    bool ok = orb_outlet_describe(streams->outlet, error);
    for (guint i = 0; ok && i < streams->held->len; i++) {
        HeldEvent *held = &g_array_index(streams->held, HeldEvent, i);
        held->event.data = held->event.length ? streams->held_data->data + held->offset : NULL;
        ok = forward(streams, held->stream, &held->event, error);
    }
    drop_held(streams);
    return ok;
}

static bool hold(OrbStreams *streams, const OrbStreamTally *stream, const OrbWireEvent *event,
                 GError **error)
{
    const HeldEvent held = {stream, *event, streams->held_data->len};
    g_array_append_val(streams->held, held);
    if (event->length > 0) {
        g_byte_array_append(streams->held_data, event->data, (guint)event->length);
    }
    if (!streams->live && streams->held->len < HELD_EVENTS &&
        streams->held_data->len < HELD_BYTES) {
        return true;
    }
    if (!find(streams, "--host", streams->options->host, &streams->host, NULL)) {
        /* The stream that the user named may begin later. */
        drop_held(streams);
        return true;
    }
    return choose(streams, error);
}

/* The display's stream may begin after the choice was made. */
static bool adopt_late(OrbStreams *streams, const OrbStreamTally *stream, GError **error)
{
    const char *given = streams->options->device;
    if (given) {
        find(streams, "--device", given, &streams->device, NULL);
    } else if (streams->host && orb_stream_answers(stream, streams->host)) {
        streams->device = stream;
    }
    if (!streams->device) {
        return true;
    }
    streams->outlet->info.device = line_of(streams, streams->device, given);
    streams->outlet->info.device_present = true;
    return orb_outlet_describe(streams->outlet, error);
}

static bool take_event(void *context, uint32_t index, const OrbWireEvent *event, GError **error)
{
    OrbStreams *streams = context;
    OrbStreamTally *stream = streams->tallies->pdata[index];
    const bool is_new = stream->first_event == 0;
    if (!streams->chosen || is_new) {
        orb_stream_tally_add(stream, event, ++streams->event_count);
    }
    if (!streams->chosen) {
        return hold(streams, stream, event, error);
    }
    return (!is_new || streams->device || adopt_late(streams, stream, error)) &&
           forward(streams, stream, event, error);
}

static bool take_stream(void *context, const OrbStreamInfo *info, GError **error G_GNUC_UNUSED)
{
    OrbStreams *streams = context;
    OrbStreamTally *tally = g_new(OrbStreamTally, 1);
    *tally = (OrbStreamTally){.info = *info, .command_address = -1};
    tally->info.name = g_string_chunk_insert_const(streams->outlet->names, info->name);
    g_ptr_array_add(streams->tallies, tally);
    return true;
}

OrbStreamSink orb_streams_sink(OrbStreams *streams)
{
    return (OrbStreamSink){.context = streams, .stream = take_stream, .event = take_event};
}

bool orb_streams_end(OrbStreams *streams, GError **error)
{
    const OrbTrafficOptions *options = streams->options;
    if (!find(streams, "--device", options->device, &streams->device, error) ||
        (!streams->chosen && !(find(streams, "--host", options->host, &streams->host, error) &&
                               choose(streams, error)))) {
        return false;
    }
    if (!streams->outlet->has_bytes) {
        orb_outlet_note(streams->outlet, ORB_NOTE_OF(ORB_NOTE_NO_TRAFFIC),
                        "no bus activity: the file holds no byte of traffic");
    }
    return orb_outlet_flush(streams->outlet, error);
}
