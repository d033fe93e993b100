/* Edges into detection and both bus decoders. Any chunking must give the same, in time order. */
#include "decoders/bus/traffic.h"

#include <math.h>

enum {
    CHANNELS = 4,
    HEADER_SIZE = 3,
    ESCAPE = 0x3F,
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct {
    OrbTraffic *traffic;
    uint64_t digest;
    double last_t;
    uint8_t last_value;
} Check;

static bool take_event(void *context, const OrbWireEvent *event, GError **error G_GNUC_UNUSED)
{
    Check *check = context;
    g_assert(isfinite(event->t) && event->t >= check->last_t && event->duration >= 0);
    check->last_t = event->t;
    const uint8_t value = event->length ? event->data[0] : event->address7;
    check->digest =
        check->digest * 31 + event->kind + (uint64_t)event->from * 8 + (uint64_t)value * 16;
    if (check->last_value == 0xFE) {
        orb_traffic_follow_baud(check->traffic, value * 1200.0);
    }
    check->last_value = value;
    return true;
}

static OrbTrafficOptions options_from(uint8_t bits, uint8_t frame)
{
    if (bits & 0x80) {
        return (OrbTrafficOptions){.scl = bits & 1 ? "A" : NULL, .sda = "B"};
    }
    OrbTrafficOptions options = {.host = bits & 1 ? "A" : NULL,
                                 .device = bits & 2 ? "B" : NULL,
                                 .baud = bits & 4 ? 125000 : 0,
                                 .polarity = (OrbPolarity)((bits >> 3 & 3) % 3)};
    if (bits & 0x20) {
        options.frame = (OrbFrame){5 + frame % 4, (OrbParity)(frame / 4 % 3), 1};
    }
    return options;
}

/* A byte is a channel and the ticks before it toggles. An escape scales time or loses the level. */
static GArray *edges_from(const uint8_t *data, size_t size, int64_t time)
{
    GArray *edges = g_array_new(false, false, sizeof(OrbEdge));
    uint8_t levels[CHANNELS] = {ORB_LEVEL_UNKNOWN, ORB_LEVEL_UNKNOWN, ORB_LEVEL_UNKNOWN,
                                ORB_LEVEL_UNKNOWN};
    for (size_t i = 0; i < size; i++) {
        const uint32_t channel = data[i] >> 6;
        int64_t ticks = data[i] & ESCAPE;
        uint8_t level = levels[channel] == ORB_LEVEL_HIGH ? ORB_LEVEL_LOW : ORB_LEVEL_HIGH;
        if (ticks == ESCAPE && ++i < size) {
            ticks = INT64_C(1) << (data[i] % 63);
            level =
                data[i] & 0x80 && levels[channel] != ORB_LEVEL_UNKNOWN ? ORB_LEVEL_UNKNOWN : level;
        }
        if (__builtin_add_overflow(time, ticks, &time)) {
            break;
        }
        levels[channel] = level;
        const OrbEdge edge = {time, channel, level};
        g_array_append_val(edges, edge);
    }
    return edges;
}

static uint64_t decode(const uint8_t *header, const GArray *edges, size_t chunk_size, bool live)
{
    static const char *const names[CHANNELS] = {"A", "B", "TX", "SCL"};
    static const double rates[] = {1e6, 0, 1e15, 1e-3};
    Check check = {.last_t = -INFINITY};
    const OrbTrafficOptions options = options_from(header[0], header[1]);
    g_autoptr(OrbTraffic) traffic =
        orb_traffic_new(&options, &(OrbTrafficSink){.context = &check, .event = take_event});
    check.traffic = traffic;
    const OrbEdgeSink sink = orb_traffic_capture_sink(traffic, live).edges;
    const OrbSignalInfo info = {.channel_names = names,
                                .channel_count = CHANNELS,
                                .ticks_per_second = rates[header[2] % G_N_ELEMENTS(rates)]};
    bool ok = sink.begin(sink.context, &info, NULL);
    int64_t now = 0;
    for (size_t done = 0; ok && done < edges->len; done += chunk_size) {
        const OrbEdge *chunk = &g_array_index(edges, OrbEdge, done);
        const size_t count = MIN(chunk_size, edges->len - done);
        now = chunk[count - 1].time;
        ok = sink.edges(sink.context, chunk, count, now, NULL);
    }
    ok = ok && sink.end(sink.context, now, NULL);
    g_assert(ok);
    return check.digest;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size >= HEADER_SIZE) {
        g_autoptr(GArray) edges =
            edges_from(data + HEADER_SIZE, size - HEADER_SIZE, data[2] & 0x80 ? INT64_MIN : 0);
        const uint64_t whole = decode(data, edges, size, false);
        const uint64_t single = decode(data, edges, 1, false);
        g_assert(whole == single);
        /* A live source settles early, which is how so few edges reach the later stages. */
        decode(data, edges, 1, true);
    }
    return 0;
}
