#include "decoders/capture/feed_queue.h"

#include "decoders/capture/spool.h"
#include "decoders/protocol/model.h"

enum {
    RUN_SIZE = 4096,
    REPLAY_BATCH = 256,
};

typedef struct {
    const OrbFeedStream *stream;
    bool announced;
    uint32_t number; /* as the sink knows it */
    bool in_doubt;   /* a waiting event depends on the radix */
    bool saw_prefix;
    double latest_t;
} Lane;

typedef struct {
    OrbWireEvent event;
    OrbValue value;
    uint32_t lane;
} Waiting;

struct OrbFeedQueue {
    const OrbCaptureSink *sink;
    Lane lanes[ORB_STREAM_LIMIT];
    uint32_t announced;
    size_t in_doubt;
    OrbSpool *waiting; /* NULL unless a lane is in doubt */
    const Lane *run_lane;
    OrbWireEvent run;
    uint8_t run_data[RUN_SIZE];
    GError *failure;
};

OrbFeedQueue *orb_feed_queue_new(const OrbCaptureSink *sink)
{
    OrbFeedQueue *queue = g_new0(OrbFeedQueue, 1);
    queue->sink = sink;
    return queue;
}

void orb_feed_queue_free(OrbFeedQueue *queue)
{
    orb_spool_free(queue->waiting);
    g_clear_error(&queue->failure);
    g_free(queue);
}

static void send(OrbFeedQueue *queue, const Lane *lane, const OrbWireEvent *event)
{
    const OrbStreamSink *streams = &queue->sink->streams;
    if (!queue->failure) {
        streams->event(streams->context, lane->number, event, &queue->failure);
    }
}

static void end_run(OrbFeedQueue *queue)
{
    if (queue->run.length > 0) {
        send(queue, queue->run_lane, &queue->run);
        queue->run.length = 0;
    }
}

static bool continues_run(const OrbFeedQueue *queue, const Lane *lane, const OrbWireEvent *event)
{
    const OrbWireEvent *run = &queue->run;
    return run->length > 0 && run->length < RUN_SIZE && lane == queue->run_lane &&
           event->from == run->from && event->t == run->t && run->duration == 0 && !run->errors &&
           !event->errors && event->acked == run->acked && event->ack_unseen == run->ack_unseen;
}

static void announce(OrbFeedQueue *queue, Lane *lane, double t)
{
    const OrbStreamSink *streams = &queue->sink->streams;
    end_run(queue);
    if (!queue->failure) {
        streams->stream(streams->context, &lane->stream->info, &queue->failure);
    }
    lane->announced = true;
    lane->number = queue->announced++;
    lane->latest_t = t;
}

static OrbRadix best_radix(const OrbFeedStream *stream)
{
    return stream->radixes & ORB_RADIX_BIT(stream->likelier) ? stream->likelier
                                                             : orb_radix_first(stream->radixes);
}

static void pass_on(OrbFeedQueue *queue, Lane *lane, OrbWireEvent event, OrbValue value)
{
    const uint8_t byte = value.in[best_radix(lane->stream)];
    if (!lane->announced) {
        announce(queue, lane, event.t);
    }
    /* A log's clock can be set back, and threads overtake each other. */
    event.t = lane->latest_t = MAX(event.t, lane->latest_t);
    if (event.kind != ORB_WIRE_BYTES) {
        event.address7 = byte;
        end_run(queue);
        send(queue, lane, &event);
        return;
    }
    if (!continues_run(queue, lane, &event)) {
        end_run(queue);
        queue->run = event;
        queue->run.data = queue->run_data;
        queue->run_lane = lane;
    }
    queue->run_data[queue->run.length++] = byte;
    lane->saw_prefix |= byte == ORB_PREFIX && event.from == ORB_FROM_HOST;
}

static void release(OrbFeedQueue *queue)
{
    Waiting batch[REPLAY_BATCH];
    size_t length = sizeof batch;
    for (uint64_t offset = 0;
         length == sizeof batch && !queue->failure &&
         orb_spool_read(queue->waiting, offset, batch, sizeof batch, &length, &queue->failure);
         offset += length) {
        for (size_t i = 0; i < length / sizeof *batch; i++) {
            pass_on(queue, &queue->lanes[batch[i].lane], batch[i].event, batch[i].value);
        }
    }
    g_clear_pointer(&queue->waiting, orb_spool_free);
}

static bool depends_on_radix(OrbValue value, unsigned radixes)
{
    const uint8_t first = value.in[orb_radix_first(radixes)];
    for (; radixes; radixes &= radixes - 1) {
        if (value.in[orb_radix_first(radixes)] != first) {
            return true;
        }
    }
    return false;
}

void orb_feed_queue_add(OrbFeedQueue *queue, const OrbFeedStream *stream, const OrbWireEvent *event,
                        OrbValue value)
{
    Lane *lane = &queue->lanes[stream->index];
    lane->stream = stream;
    const bool is_settled = (stream->radixes & (stream->radixes - 1)) == 0;
    queue->in_doubt -= lane->in_doubt;
    lane->in_doubt = !is_settled && (lane->in_doubt || depends_on_radix(value, stream->radixes));
    queue->in_doubt += lane->in_doubt;

    if (queue->in_doubt == 0) {
        if (queue->waiting) {
            release(queue);
        }
        pass_on(queue, lane, *event, value);
    } else if (!queue->failure) {
        queue->waiting = queue->waiting ? queue->waiting : orb_spool_new();
        const Waiting waiting = {*event, value, stream->index};
        orb_spool_write(queue->waiting, &waiting, sizeof waiting, &queue->failure);
    }
}

bool orb_feed_queue_failed(const OrbFeedQueue *queue)
{
    return queue->failure != NULL;
}

bool orb_feed_queue_saw_prefix(const OrbFeedQueue *queue, const OrbFeedStream *stream)
{
    return queue->lanes[stream->index].saw_prefix;
}

static void note_doubt(const OrbFeedQueue *queue, const OrbFeedStream *stream)
{
    const OrbRadix taken = best_radix(stream);
    const OrbRadix other = orb_radix_first(stream->radixes & ~ORB_RADIX_BIT(taken));
    const char *name = stream->info.name;
    g_autofree char *whose = *name ? g_strdup_printf(" of \"%s\"", name) : g_strdup("");
    orb_note(&queue->sink->notes, ORB_NOTE_GUESS,
             "every value%s could be %s or %s, and %s is a guess; --radix settles it", whose,
             orb_radix_name(taken), orb_radix_name(other), orb_radix_name(taken));
}

bool orb_feed_queue_finish(OrbFeedQueue *queue, GError **error)
{
    for (size_t i = 0; i < ORB_STREAM_LIMIT; i++) {
        if (queue->lanes[i].in_doubt) {
            note_doubt(queue, queue->lanes[i].stream);
        }
    }
    if (queue->waiting) {
        release(queue);
    }
    end_run(queue);
    if (queue->failure) {
        g_propagate_error(error, g_error_copy(queue->failure));
    }
    return !queue->failure;
}
