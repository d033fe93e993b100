#include "decoders/bus/backlog.h"

enum {
    FIRST_ROOM = 1024,
    TAIL_EDGES = 2048,
    TRIMS_BEFORE_MUTING = 2,
    PAUSE_FACTOR = 64,              /* times a muted channel's mean time between edges */
    MUTED_EDGES = 16 * 1024 * 1024, /* after which it is looked at again anyway */
};

typedef struct {
    size_t count;
    size_t skip; /* while trimming */
    uint64_t dropped;
    unsigned trims;
    bool is_clock;
    size_t muted_edges; /* left to ignore */
    double pause;
    OrbEdge last; /* while muted */
} Channel;

struct OrbBacklog {
    OrbEdge *edges, *by_channel;
    size_t count, room;
    Channel *channels;
    OrbTrace *traces;
    size_t channel_count;
};

OrbBacklog *orb_backlog_new(size_t channel_count)
{
    OrbBacklog *backlog = g_new(OrbBacklog, 1);

    *backlog = (OrbBacklog){.edges = g_new(OrbEdge, FIRST_ROOM),
                            .room = FIRST_ROOM,
                            .channels = g_new0(Channel, channel_count),
                            .traces = g_new0(OrbTrace, channel_count),
                            .channel_count = channel_count};
    return backlog;
}

void orb_backlog_free(OrbBacklog *backlog)
{
    if (backlog) {
        g_free(backlog->edges);
        g_free(backlog->by_channel);
        g_free(backlog->channels);
        g_free(backlog->traces);
        g_free(backlog);
    }
}

static void append(OrbBacklog *backlog, OrbEdge edge)
{
    if (backlog->count == backlog->room) {
        backlog->room *= 2;
        backlog->edges = g_renew(OrbEdge, backlog->edges, backlog->room);
    }
    backlog->edges[backlog->count++] = edge;
    backlog->channels[edge.channel].count++;
}

bool orb_backlog_add(OrbBacklog *backlog, const OrbEdge *edge)
{
    Channel *channel = &backlog->channels[edge->channel];
    if (channel->muted_edges > 0) {
        if (--channel->muted_edges > 0 &&
            orb_ticks_between(channel->last.time, edge->time) < channel->pause) {
            channel->last = *edge;
            channel->dropped++;
            return true;
        }
        channel->muted_edges = 0;
        append(backlog, (OrbEdge){edge->time, edge->channel, channel->last.level});
    }
    append(backlog, *edge);
    return backlog->count < ORB_BACKLOG_CAPACITY;
}

const OrbEdge *orb_backlog_edges(const OrbBacklog *backlog, size_t *count)
{
    *count = backlog->count;
    return backlog->edges;
}

const OrbTrace *orb_backlog_traces(OrbBacklog *backlog, int64_t end, bool ended)
{
    backlog->by_channel = g_renew(OrbEdge, backlog->by_channel, backlog->count + 1);
    size_t offset = 0;
    for (size_t i = 0; i < backlog->channel_count; i++) {
        backlog->traces[i] = (OrbTrace){backlog->by_channel + offset, 0, end, ended};
        offset += backlog->channels[i].count;
    }
    for (size_t i = 0; i < backlog->count; i++) {
        OrbTrace *trace = &backlog->traces[backlog->edges[i].channel];
        backlog->by_channel[(size_t)(trace->edges - backlog->by_channel) + trace->count++] =
            backlog->edges[i];
    }
    return backlog->traces;
}

/* If no channel has more than this, half of the room is free. */
static size_t fair_share(const OrbBacklog *backlog)
{
    size_t moving = 1;
    for (size_t i = 0; i < backlog->channel_count; i++) {
        moving += backlog->channels[i].count > 1;
    }
    return ORB_BACKLOG_CAPACITY / 2 / moving;
}

bool orb_backlog_is_busy(const OrbBacklog *backlog, uint32_t channel)
{
    return backlog->channels[channel].count > fair_share(backlog);
}

static void plan_trim(Channel *channel, const OrbTrace *trace, size_t share)
{
    channel->skip = channel->count - MIN(share, TAIL_EDGES);
    if (++channel->trims >= TRIMS_BEFORE_MUTING) {
        channel->skip = channel->count;
        channel->last = trace->edges[trace->count - 1];
        channel->muted_edges = MUTED_EDGES;
        channel->pause = PAUSE_FACTOR *
                         orb_ticks_between(trace->edges[1].time, channel->last.time) /
                         (double)trace->count;
        channel->is_clock = orb_trace_is_periodic(trace);
    }
    channel->count -= channel->skip;
    channel->dropped += channel->skip;
}

void orb_backlog_trim(OrbBacklog *backlog)
{
    const size_t share = fair_share(backlog);
    for (size_t i = 0; i < backlog->channel_count; i++) {
        if (backlog->channels[i].count > share) {
            plan_trim(&backlog->channels[i], &backlog->traces[i], share);
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < backlog->count; i++) {
        Channel *channel = &backlog->channels[backlog->edges[i].channel];
        if (channel->skip > 0) {
            channel->skip--;
        } else {
            backlog->edges[kept++] = backlog->edges[i];
        }
    }
    backlog->count = kept;
}

uint64_t orb_backlog_dropped(const OrbBacklog *backlog, uint32_t channel)
{
    return backlog->channels[channel].dropped;
}

bool orb_backlog_is_clock(const OrbBacklog *backlog, uint32_t channel)
{
    return backlog->channels[channel].is_clock;
}
