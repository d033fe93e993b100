/*
 * The Linux kernel's i2c and smbus trace events. A message is logged before it is sent, so a bus's
 * messages wait for their result.
 */
#include "decoders/capture/feed.h"
#include "decoders/capture/scan.h"

#include <string.h>

enum {
    PRINTED_LIMIT = 256, /* bytes of a message; the kernel prints 64 */
    MESSAGE_LIMIT = 64,  /* in a transfer; i2c-dev allows 42 */
    FLAG_TEN_BIT = 0x10,
    LINUX_ENXIO = 6,
    LINUX_EREMOTEIO = 121,
};

typedef struct {
    uint64_t line;
    uint64_t address;
    uint64_t flags;
    uint64_t length;
    bool reads;
    size_t printed;
    uint8_t data[PRINTED_LIMIT + 1];
} Message;

typedef struct {
    Message messages[MESSAGE_LIMIT];
    size_t count;
    double t;
    bool from_smbus; /* i2c events repeat these if the adapter emulates SMBus */
} Bus;

typedef struct {
    OrbFeed *feed;
    OrbFeedStream *stream;
    Bus *bus;
    double t;
    bool is_write;
    bool is_reply;
    const char *next;
} Event;

static OrbConfidence probe_ftrace(const OrbHead *head)
{
    return orb_head_matches(head,
                            "(i2c|smbus)_(write|read|reply|result):\\s+i2c-\\d|^# tracer: \\w")
               ? ORB_PROBE_CERTAIN
               : ORB_PROBE_NO;
}

static void give_message(OrbFeed *feed, OrbFeedStream *stream, const Message *message, OrbAck ack)
{
    const OrbDirection from = message->reads ? ORB_FROM_DEVICE : ORB_FROM_HOST;
    if ((message->flags & FLAG_TEN_BIT) ||
        !orb_feed_start(feed, stream, orb_value_exact((uint8_t)MIN(message->address, UINT8_MAX)),
                        from, ack)) {
        orb_feed_note(feed, stream, ORB_NOTE_DETECTED, "a message to a 10-bit address is left out");
        return;
    }
    for (size_t i = 0; ack != ORB_ACK_REFUSED && i < message->printed; i++) {
        orb_feed_data(feed, stream, orb_value_exact(message->data[i]), ack);
    }
    if (ack != ORB_ACK_REFUSED && message->printed < message->length) {
        orb_feed_lose(feed, stream, from,
                      message->printed ? "the kernel prints only the first 64 bytes of a message"
                                       : "a read has no i2c_reply event; enable all i2c events");
    }
}

/* `done` messages went through, and the next failed with `error`. */
static void give_transfer(OrbFeed *feed, OrbFeedStream *stream, uint64_t done, uint64_t error,
                          OrbAck ack)
{
    Bus *bus = stream->state;
    stream->t = bus->t;
    for (size_t i = 0; i < MESSAGE_LIMIT && i < bus->count && i <= done; i++) {
        const Message *message = &bus->messages[i];
        orb_feed_set_line(feed, message->line);
        if (i < done) {
            give_message(feed, stream, message, ack);
        } else if (error == LINUX_ENXIO || error == LINUX_EREMOTEIO || message->length == 0) {
            give_message(feed, stream, message, ORB_ACK_REFUSED);
            if (error == LINUX_EREMOTEIO && message->length > 0) {
                orb_feed_note(
                    feed, stream, ORB_NOTE_DATA_LOST,
                    "the trace does not say which byte was refused; the address is assumed");
            }
        } else {
            orb_feed_lose(feed, stream, ORB_FROM_HOST,
                          "a transfer failed, and the trace does not say how much of it was sent");
        }
    }
    orb_feed_set_line(feed, 0);
    orb_feed_stop(feed, stream);
    bus->count = 0;
}

static void give_unconfirmed(OrbFeed *feed, OrbFeedStream *stream)
{
    give_transfer(feed, stream, MESSAGE_LIMIT, 0, ORB_ACK_UNSEEN);
}

/* "l=3 [25-dc-04]", appended to what the message holds. */
static bool scan_data(const char **next, Message *message)
{
    uint64_t length;
    if (!orb_scan_field(next, "l=", 10, &length) || !orb_scan_literal(next, "[")) {
        return false;
    }
    message->length = message->printed + length;
    while (message->printed < PRINTED_LIMIT &&
           orb_scan_byte(next, 16, 2, &message->data[message->printed])) {
        message->printed++;
        *next += **next == '-' || **next == ' ';
    }
    return **next == ']' && message->printed <= message->length;
}

static bool scan_target(Event *event, Message *message)
{
    message->line = orb_lines_number(orb_feed_lines(event->feed));
    message->reads = !event->is_write;
    return orb_scan_field(&event->next, "a=", 16, &message->address) &&
           orb_scan_field(&event->next, "f=", 16, &message->flags);
}

static void begin_transfer(Event *event, bool from_smbus)
{
    Bus *bus = event->bus;
    if (bus->from_smbus && !from_smbus) {
        bus->count = 0;
    }
    give_unconfirmed(event->feed, event->stream);
    bus->from_smbus = from_smbus;
    bus->t = event->t;
}

static bool take_i2c_message(Event *event)
{
    Bus *bus = event->bus;
    Message message = {0};
    uint64_t index;
    if (!orb_scan_field(&event->next, "#", 10, &index) || !scan_target(event, &message) ||
        !(event->is_write || event->is_reply
              ? scan_data(&event->next, &message)
              : orb_scan_field(&event->next, "l=", 10, &message.length))) {
        return false;
    }
    if (event->is_reply && !bus->from_smbus && index < bus->count && bus->messages[index].reads) {
        bus->messages[index] = message;
        return true;
    }
    if (index == 0 || bus->count == 0 || bus->count == MESSAGE_LIMIT) {
        begin_transfer(event, false);
    }
    bus->messages[bus->count++] = message;
    return true;
}

static void drop_byte(Message *message, size_t index)
{
    if (index < message->printed) {
        memmove(&message->data[index], &message->data[index + 1], message->printed - index - 1);
        message->printed--;
        message->length--;
    }
}

/* Rebuilds the I2C messages of a call: "a=028 f=0000 c=fe BYTE_DATA l=1 [58]". */
static bool take_smbus_call(Event *event)
{
    Bus *bus = event->bus;
    Message message = {0};
    uint64_t command;
    if (!scan_target(event, &message) || !orb_scan_field(&event->next, "c=", 16, &command)) {
        return false;
    }
    const char *protocol = event->next;
    orb_scan_blanks(&event->next);
    event->next += strcspn(event->next, " \t");
    const bool hides_count = orb_scan_literal(&protocol, "I2C_BLOCK");
    const bool has_command =
        !orb_scan_literal(&protocol, "QUICK") &&
        (event->is_write || !orb_scan_literal(&protocol, "BYTE") || *protocol == '_');
    Message request = message;
    request.reads = false;
    request.data[0] = (uint8_t)command;
    request.length = request.printed = has_command;
    Message *payload = event->is_write ? &request : &message;
    const size_t count_index = payload->printed;
    if ((event->is_write || event->is_reply) && !scan_data(&event->next, payload)) {
        return false;
    }
    if (hides_count) {
        drop_byte(payload, count_index);
    }
    if (event->is_reply) {
        if (bus->from_smbus && bus->count > 0 && bus->count < MESSAGE_LIMIT) {
            bus->count -= bus->messages[bus->count - 1].reads;
            bus->messages[bus->count++] = message;
        }
        return true;
    }
    begin_transfer(event, true);
    if (event->is_write || has_command) {
        bus->messages[bus->count++] = request;
    }
    if (!event->is_write) {
        bus->messages[bus->count++] = message;
    }
    return true;
}

static bool take_result(Event *event, bool is_smbus)
{
    const char *next = strcasestr(event->next, is_smbus ? "res=" : "ret=");
    if (!next) {
        return false;
    }
    next += strlen("res=");
    const bool failed = orb_scan_literal(&next, "-");
    uint64_t number;
    if (!orb_scan_number(&next, 10, &number)) {
        return false;
    }
    const uint64_t done = is_smbus ? MESSAGE_LIMIT : number;
    give_transfer(event->feed, event->stream, failed ? 0 : done, failed ? number : 0,
                  ORB_ACK_GIVEN);
    return true;
}

/* The time is the last "SECONDS:" before the event's name. */
static bool find_time(const char *line, const char *name, double *t)
{
    bool found = false;
    for (const char *word = line; word < name; word += strcspn(word, " \t") + 1) {
        const char *next = word;
        double seconds;
        if (orb_scan_seconds(&next, &seconds) && *next == ':') {
            *t = seconds;
            found = true;
        }
    }
    return found;
}

/* `name` is at "i2c_" or "smbus_", and `kind` just after that. */
static bool take_event(OrbFeed *feed, const char *line, const char *name, const char *kind)
{
    Event event = {.feed = feed, .next = kind};
    const bool is_smbus = g_ascii_tolower(*name) == 's';
    const bool is_result = orb_scan_literal(&event.next, "result:");
    event.is_write = orb_scan_literal(&event.next, "write:");
    event.is_reply = orb_scan_literal(&event.next, "reply:");
    orb_scan_literal(&event.next, "read:");
    uint64_t number;
    if (!orb_scan_field(&event.next, "i2c-", 10, &number)) {
        return false;
    }
    char bus_name[sizeof "i2c-18446744073709551615"];
    g_snprintf(bus_name, sizeof bus_name, "i2c-%" G_GUINT64_FORMAT, number);
    event.stream =
        orb_feed_stream(feed, &(OrbStreamInfo){.name = bus_name, .is_i2c = true, .directed = true});
    if (!event.stream) {
        return false;
    }
    event.bus = event.stream->state;
    event.stream->timed |= find_time(line, name, &event.t);
    if (is_result) {
        return take_result(&event, is_smbus);
    }
    return is_smbus ? take_smbus_call(&event) : take_i2c_message(&event);
}

static const char *find_event(const char *line, const char **kind)
{
    static const char *const kinds[] = {"write:", "read:", "reply:", "result:"};
    for (const char *mark = strchr(line, '_'); mark; mark = strchr(mark + 1, '_')) {
        const char *name = mark;
        while (name > line && g_ascii_isalnum(name[-1])) {
            name--;
        }
        *kind = name;
        if (!orb_scan_literal(kind, "i2c_") && !orb_scan_literal(kind, "smbus_")) {
            continue;
        }
        for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
            if (g_ascii_strncasecmp(*kind, kinds[i], strlen(kinds[i])) == 0 &&
                (name == line || name[-1] != '_')) {
                return name;
            }
        }
    }
    return NULL;
}

static void take_other_line(OrbFeed *feed, const OrbLine *line)
{
    const char *counts = strstr(line->text, "entries-written:");
    uint64_t kept, written;
    if (counts && orb_scan_field(&counts, "entries-written:", 10, &kept) &&
        orb_scan_field(&counts, "/", 10, &written) && kept < written) {
        orb_feed_note(
            feed, NULL, ORB_NOTE_DATA_LOST,
            "the trace buffer overflowed, so the oldest events are gone; raise buffer_size_kb");
    } else if (strstr(line->text, "[LOST ") || strstr(line->text, "EVENTS DROPPED]")) {
        OrbFeedStream *stream;
        for (size_t i = 0; (stream = orb_feed_stream_at(feed, i)); i++) {
            give_unconfirmed(feed, stream);
            orb_feed_lose(feed, stream, ORB_FROM_HOST,
                          "the kernel lost trace events; raise buffer_size_kb");
        }
    } else if (*line->text != '#' && ((strstr(line->text, " a=") && strstr(line->text, " f=")) ||
                                      (line->unterminated && strstr(line->text, ": i2c_")))) {
        orb_feed_reject(feed, line->text, "a whole i2c or smbus trace event");
    }
}

static void read_trace(OrbFeed *feed)
{
    for (OrbLine line; orb_feed_next_line(feed, &line);) {
        const char *kind;
        const char *name = find_event(line.text, &kind);
        if (!name) {
            take_other_line(feed, &line);
        } else if (!take_event(feed, line.text, name, kind)) {
            orb_feed_reject(feed, name, "a whole i2c or smbus trace event");
        }
    }
    OrbFeedStream *stream;
    for (size_t i = 0; (stream = orb_feed_stream_at(feed, i)); i++) {
        give_unconfirmed(feed, stream);
    }
    if (!orb_feed_stream_at(feed, 0)) {
        orb_feed_fail(feed, "there is no i2c or smbus trace event up to here");
    }
}

static bool read_ftrace(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                        GError **error)
{
    static const OrbFeedReader reader = {.read = read_trace, .state_size = sizeof(Bus)};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_ftrace = {
    .name = "ftrace",
    .description = "Linux i2c and smbus trace events",
    .kind = ORB_FORMAT_DECODED,
    .probe = probe_ftrace,
    .read = read_ftrace,
};
