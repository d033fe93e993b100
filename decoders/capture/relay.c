#include "decoders/capture/relay.h"

#include "decoders/support/error.h"

#include <string.h>

enum {
    BATCH_COUNT = 4,
    BATCH_EDGES = 32 * 1024, /* large, because waking a thread costs as much as 1000 edges */
};

typedef enum {
    MESSAGE_EDGES,
    MESSAGE_BEGIN,
    MESSAGE_END,
    MESSAGE_NOTE,
    MESSAGE_DONE,
} MessageKind;

typedef struct {
    MessageKind kind;
    OrbNoteKind note_kind;
    int64_t time;
    const OrbSignalInfo *info;
    const char *note;
    OrbEdge *edges;
    size_t count;
} Message;

typedef struct {
    const OrbFormat *format;
    OrbInput *input;
    const OrbReadOptions *options;
    GAsyncQueue *sent;
    GAsyncQueue *spare_batches;
    GAsyncQueue *answered;
    Message *batch; /* being filled by the reader */
    size_t channel_count;
    gint sink_failed;
    gint unwanted[ORB_CHANNEL_LIMIT];
    GError *reader_failure;
} Relay;

static bool sink_is_well(Relay *relay, GError **error)
{
    /* The sink's own error replaces this one. */
    return !g_atomic_int_get(&relay->sink_failed) || orb_fail(error, ORB_ERROR_CLOSED, "stopped");
}

static void send_batch(Relay *relay)
{
    if (relay->batch) {
        g_async_queue_push(relay->sent, g_steal_pointer(&relay->batch));
    }
}

/* Waits until the message has been handled, so that it may point to the reader's data. */
static bool call(Relay *relay, Message *message, GError **error)
{
    send_batch(relay);
    g_async_queue_push(relay->sent, message);
    g_async_queue_pop(relay->answered);
    return sink_is_well(relay, error);
}

static bool relay_begin(void *context, const OrbSignalInfo *info, GError **error)
{
    return call(context, &(Message){.kind = MESSAGE_BEGIN, .info = info}, error);
}

static bool relay_end(void *context, int64_t time, GError **error)
{
    return call(context, &(Message){.kind = MESSAGE_END, .time = time}, error);
}

static void relay_note(void *context, OrbNoteKind kind, const char *message)
{
    call(context, &(Message){.kind = MESSAGE_NOTE, .note_kind = kind, .note = message}, NULL);
}

static bool relay_edges(void *context, const OrbEdge *edges, size_t count, int64_t now,
                        GError **error)
{
    Relay *relay = context;
    for (size_t done = 0; done < count;) {
        if (!relay->batch) {
            relay->batch = g_async_queue_pop(relay->spare_batches);
            relay->batch->count = 0;
        }
        Message *batch = relay->batch;
        const size_t taken = MIN(count - done, BATCH_EDGES - batch->count);
        memcpy(batch->edges + batch->count, edges + done, taken * sizeof *edges);
        batch->count += taken;
        done += taken;
        batch->time = done < count ? edges[done].time : now;
        if (batch->count == BATCH_EDGES) {
            send_batch(relay);
        }
    }
    return sink_is_well(relay, error);
}

static bool relay_wants(void *context, uint32_t channel)
{
    Relay *relay = context;
    return !g_atomic_int_get(&relay->unwanted[channel]);
}

static void *run_reader(void *context)
{
    Relay *relay = context;
    const OrbCaptureSink sink = {
        .edges = {relay, relay_begin, relay_edges, relay_end, relay_wants},
        .notes = {relay, relay_note},
    };
    const bool read =
        relay->format->read(relay->input, relay->options, &sink, &relay->reader_failure);
    call(relay, &(Message){.kind = MESSAGE_DONE}, NULL);
    return GINT_TO_POINTER(read);
}

static bool deliver(Relay *relay, const Message *message, const OrbCaptureSink *sink,
                    GError **error)
{
    const OrbEdgeSink *edges = &sink->edges;
    switch (message->kind) {
    case MESSAGE_BEGIN:
        relay->channel_count = message->info->channel_count;
        return edges->begin(edges->context, message->info, error);
    case MESSAGE_EDGES:
        return edges->edges(edges->context, message->edges, message->count, message->time, error);
    case MESSAGE_END:
        relay->channel_count = 0;
        return edges->end(edges->context, message->time, error);
    case MESSAGE_NOTE:
        orb_note(&sink->notes, message->note_kind, "%s", message->note);
        break;
    case MESSAGE_DONE:
        break;
    }
    return true;
}

static bool serve(Relay *relay, const OrbCaptureSink *sink, GError **error)
{
    bool well = true;
    for (MessageKind kind = MESSAGE_EDGES; kind != MESSAGE_DONE;) {
        Message *message = g_async_queue_pop(relay->sent);
        kind = message->kind;
        well = well && deliver(relay, message, sink, error);
        g_atomic_int_set(&relay->sink_failed, !well);
        for (uint32_t i = 0; well && sink->edges.wants && i < relay->channel_count; i++) {
            g_atomic_int_set(&relay->unwanted[i], !sink->edges.wants(sink->edges.context, i));
        }
        g_async_queue_push(kind == MESSAGE_EDGES ? relay->spare_batches : relay->answered, message);
    }
    return well;
}

bool orb_relay_read(const OrbFormat *format, OrbInput *input, const OrbReadOptions *options,
                    const OrbCaptureSink *sink, GError **error)
{
    g_autoptr(GAsyncQueue) sent = g_async_queue_new();
    g_autoptr(GAsyncQueue) spare_batches = g_async_queue_new();
    g_autoptr(GAsyncQueue) answered = g_async_queue_new();
    g_autofree OrbEdge *edges = g_new(OrbEdge, (size_t)BATCH_COUNT * BATCH_EDGES);
    Message batches[BATCH_COUNT];
    for (size_t i = 0; i < BATCH_COUNT; i++) {
        batches[i] = (Message){.kind = MESSAGE_EDGES, .edges = edges + i * BATCH_EDGES};
        g_async_queue_push(spare_batches, &batches[i]);
    }
    Relay relay = {.format = format,
                   .input = input,
                   .options = options,
                   .sent = sent,
                   .spare_batches = spare_batches,
                   .answered = answered};
    GThread *thread = g_thread_try_new("reader", run_reader, &relay, NULL);
    if (!thread) {
        return format->read(input, options, sink, error);
    }
    const bool served = serve(&relay, sink, error);
    const bool read = GPOINTER_TO_INT(g_thread_join(thread));
    if (served && !read) {
        g_propagate_error(error, g_steal_pointer(&relay.reader_failure));
    }
    g_clear_error(&relay.reader_failure);
    return served && read;
}
