#include "decoders/capture/feed.h"

#include "decoders/capture/feed_queue.h"

#include <string.h>

enum {
    QUOTED_CHARACTERS = 24,
    NAME_LIMIT = 4096, /* bytes */
};

typedef struct {
    const OrbFeedStream *stream;
    OrbNoteKind kind;
    const char *message;
    uint64_t first_line;
    uint64_t count;
} Note;

struct OrbFeed {
    const OrbFeedReader *reader;
    OrbInput *input;
    const OrbReadOptions *options;
    OrbLines *lines;
    uint64_t line;
    OrbFeedQueue *queue;
    GPtrArray *streams;
    GHashTable *streams_by_name;
    GStringChunk *names;
    GArray *notes;
    GError *failure;
};

const OrbReadOptions *orb_feed_options(const OrbFeed *feed)
{
    return feed->options;
}

OrbLines *orb_feed_lines(const OrbFeed *feed)
{
    return feed->lines;
}

bool orb_feed_next_line(OrbFeed *feed, OrbLine *line)
{
    return !orb_feed_failed(feed) && orb_lines_next(feed->lines, line) &&
           (!memchr(line->text, '\0', line->length) ||
            orb_feed_fail(feed, "there is a NUL byte in the text, so the file is damaged"));
}

void orb_feed_set_line(OrbFeed *feed, uint64_t number)
{
    feed->line = number;
}

static uint64_t current_line(const OrbFeed *feed)
{
    return feed->line ? feed->line : MAX(orb_lines_number(feed->lines), 1);
}

bool orb_feed_failed(const OrbFeed *feed)
{
    return feed->failure || orb_feed_queue_failed(feed->queue);
}

void orb_feed_fail_with(OrbFeed *feed, GError *error)
{
    if (feed->failure) {
        g_error_free(error);
    } else {
        feed->failure = error;
    }
}

bool orb_feed_fail(OrbFeed *feed, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    /* If reading itself failed, that is the cause of whatever seems to be missing. */
    if (!feed->failure && orb_lines_finish(feed->lines, &feed->failure)) {
        orb_input_fail(feed->input, &feed->failure, "line %" G_GUINT64_FORMAT ": %s",
                       current_line(feed), message);
    }
    return false;
}

bool orb_feed_reject(OrbFeed *feed, const char *text, const char *expected)
{
    g_autofree char *start = g_utf8_make_valid(text, (gssize)strnlen(text, QUOTED_CHARACTERS));
    return orb_feed_fail(feed, "\"%s%s\" is not %s", start,
                         strlen(text) > QUOTED_CHARACTERS ? "..." : "", expected);
}

OrbFeedStream *orb_feed_stream(OrbFeed *feed, const OrbStreamInfo *info)
{
    OrbFeedStream *stream = g_hash_table_lookup(feed->streams_by_name, info->name);
    if (stream) {
        return stream;
    }
    if (feed->streams->len == ORB_STREAM_LIMIT || strlen(info->name) > NAME_LIMIT) {
        orb_feed_fail(feed,
                      "the limit is %d analyzers, buses or descriptors, with names of %d bytes",
                      ORB_STREAM_LIMIT, NAME_LIMIT);
        return NULL;
    }
    const OrbRadix given = feed->options->radix;
    char *name = g_string_chunk_insert(feed->names, info->name);
    stream = g_new(OrbFeedStream, 1);
    *stream = (OrbFeedStream){.info = *info,
                              .state = g_malloc0(feed->reader->state_size),
                              .index = feed->streams->len,
                              .radixes = given ? ORB_RADIX_BIT(given) : ORB_RADIX_ANY};
    stream->info.name = name;
    g_ptr_array_add(feed->streams, stream);
    g_hash_table_insert(feed->streams_by_name, name, stream);
    return stream;
}

OrbFeedStream *orb_feed_stream_at(const OrbFeed *feed, size_t index)
{
    return index < feed->streams->len ? feed->streams->pdata[index] : NULL;
}

static bool add(OrbFeed *feed, OrbFeedStream *stream, OrbWireEvent event, OrbValue value)
{
    if (value.radixes && value.names_radix && feed->options->radix) {
        value = orb_value_exact(value.in[orb_radix_first(value.radixes)]);
    }
    if (!(stream->radixes & value.radixes)) {
        return false;
    }
    stream->radixes &= value.radixes;
    event.timed = stream->timed;
    event.t = stream->t;
    event.duration = event.kind == ORB_WIRE_GAP ? 0 : stream->duration;
    orb_feed_queue_add(feed->queue, stream, &event, value);
    return true;
}

bool orb_feed_value(OrbFeed *feed, OrbFeedStream *stream, OrbDirection from, OrbValue value,
                    unsigned errors)
{
    return add(feed, stream, (OrbWireEvent){.kind = ORB_WIRE_BYTES, .from = from, .errors = errors},
               value);
}

void orb_feed_bytes(OrbFeed *feed, OrbFeedStream *stream, OrbDirection from, const uint8_t *bytes,
                    size_t length)
{
    for (size_t i = 0; i < length; i++) {
        orb_feed_value(feed, stream, from, orb_value_exact(bytes[i]), 0);
    }
}

void orb_feed_mark(OrbFeed *feed, OrbFeedStream *stream, OrbWireKind kind)
{
    add(feed, stream, (OrbWireEvent){.kind = kind}, orb_value_exact(0));
}

static OrbWireEvent i2c_event(OrbWireKind kind, OrbDirection from, OrbAck ack)
{
    return (OrbWireEvent){.kind = kind,
                          .from = from,
                          .acked = ack != ORB_ACK_REFUSED,
                          .ack_unseen = ack == ORB_ACK_UNSEEN};
}

bool orb_feed_start(OrbFeed *feed, OrbFeedStream *stream, OrbValue address, OrbDirection from,
                    OrbAck ack)
{
    for (unsigned radix = 0; radix < ORB_RADIX_COUNT; radix++) {
        if (!stream->info.address_form_unknown && address.in[radix] > INT8_MAX) {
            address.radixes &= (uint8_t)~ORB_RADIX_BIT(radix);
        }
    }
    if (!add(feed, stream, i2c_event(ORB_WIRE_START, from, ack), address)) {
        return false;
    }
    stream->in_transfer = true;
    stream->transfer_from = from;
    return true;
}

bool orb_feed_data(OrbFeed *feed, OrbFeedStream *stream, OrbValue value, OrbAck ack)
{
    if (!stream->in_transfer) {
        orb_feed_lose(feed, stream, ORB_FROM_HOST,
                      "I2C data has no address before it and is left out; the capture began late, "
                      "or rows were dropped or filtered out");
        return value.radixes != 0;
    }
    return add(feed, stream, i2c_event(ORB_WIRE_BYTES, stream->transfer_from, ack), value);
}

void orb_feed_stop(OrbFeed *feed, OrbFeedStream *stream)
{
    if (stream->in_transfer) {
        stream->in_transfer = false;
        orb_feed_mark(feed, stream, ORB_WIRE_STOP);
    }
}

void orb_feed_note(OrbFeed *feed, const OrbFeedStream *stream, OrbNoteKind kind,
                   const char *message)
{
    for (guint i = 0; i < feed->notes->len; i++) {
        Note *note = &g_array_index(feed->notes, Note, i);
        if (note->stream == stream && note->message == message) {
            note->count++;
            return;
        }
    }
    const Note note = {stream, kind, message, current_line(feed), 1};
    g_array_append_val(feed->notes, note);
}

void orb_feed_lose(OrbFeed *feed, OrbFeedStream *stream, OrbDirection from, const char *message)
{
    add(feed, stream, (OrbWireEvent){.kind = ORB_WIRE_GAP, .from = from}, orb_value_exact(0));
    orb_feed_note(feed, stream, ORB_NOTE_DATA_LOST, message);
}

static bool is_of_interest(const OrbFeed *feed, const OrbFeedStream *stream)
{
    const bool flags_choose = feed->options->channels && *feed->options->channels;
    if (!stream || flags_choose || !stream->info.directed ||
        orb_feed_queue_saw_prefix(feed->queue, stream)) {
        return true;
    }
    for (guint i = 0; i < feed->streams->len; i++) {
        if (orb_feed_queue_saw_prefix(feed->queue, feed->streams->pdata[i])) {
            return false;
        }
    }
    return true;
}

static void send_notes(const OrbFeed *feed, const OrbNoteSink *sink)
{
    for (guint i = 0; i < feed->notes->len; i++) {
        const Note *note = &g_array_index(feed->notes, Note, i);
        if (!is_of_interest(feed, note->stream)) {
            continue;
        }
        g_autoptr(GString) place = g_string_new(NULL);
        g_string_printf(place, "line %" G_GUINT64_FORMAT, note->first_line);
        if (note->count > 1) {
            g_string_append_printf(place, " and %" G_GUINT64_FORMAT " more", note->count - 1);
        }
        if (note->stream && feed->streams->len > 1) {
            g_string_append_printf(place, ", in \"%s\"", note->stream->info.name);
        }
        orb_note(sink, note->kind, "%s: %s", place->str, note->message);
    }
}

static void clear(OrbFeed *feed)
{
    for (guint i = 0; i < feed->streams->len; i++) {
        OrbFeedStream *stream = feed->streams->pdata[i];
        if (feed->reader->clear_state) {
            feed->reader->clear_state(stream->state);
        }
        g_free(stream->state);
    }
    g_ptr_array_unref(feed->streams);
    g_hash_table_unref(feed->streams_by_name);
    g_string_chunk_free(feed->names);
    g_array_unref(feed->notes);
    orb_feed_queue_free(feed->queue);
    orb_lines_free(feed->lines);
    g_clear_error(&feed->failure);
}

bool orb_feed_run(const OrbFeedReader *reader, OrbInput *input, const OrbReadOptions *options,
                  const OrbCaptureSink *sink, GError **error)
{
    OrbFeed feed = {.reader = reader,
                    .input = input,
                    .options = options,
                    .lines = orb_lines_new(input),
                    .queue = orb_feed_queue_new(sink),
                    .streams = g_ptr_array_new_with_free_func(g_free),
                    .streams_by_name = g_hash_table_new(g_str_hash, g_str_equal),
                    .names = g_string_chunk_new(NAME_LIMIT),
                    .notes = g_array_new(false, false, sizeof(Note))};
    reader->read(&feed);
    bool ok = orb_feed_queue_finish(feed.queue, error);
    send_notes(&feed, &sink->notes);
    if (ok && feed.failure) {
        g_propagate_error(error, g_steal_pointer(&feed.failure));
        ok = false;
    }
    ok = ok && orb_lines_finish(feed.lines, error);
    clear(&feed);
    return ok;
}
