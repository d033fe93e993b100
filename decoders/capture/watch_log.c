#include "decoders/capture/watch_log.h"

#include "decoders/capture/format.h"
#include "decoders/capture/lines.h"
#include "decoders/support/document.h"
#include "decoders/support/hex.h"

#include <string.h>

#define LOG_TYPE "orbcheck-watch"

enum {
    LOG_FORMAT = 1
};

static const char *const SENDERS[] = {[ORB_FROM_HOST] = "host", [ORB_FROM_DEVICE] = "device"};

json_t *orb_watch_log_header(const char *target, bool has_replies)
{
    return json_pack("{sisssosb}", "format", LOG_FORMAT, "type", LOG_TYPE, "target",
                     orb_json_text(target), "replies", has_replies);
}

json_t *orb_watch_log_record(const OrbWireEvent *event)
{
    return json_pack("{sfsssIso}", "t", event->t, "from", SENDERS[event->from], "baud",
                     (json_int_t)event->baud, "data", orb_hex_to_json(event->data, event->length));
}

static OrbConfidence probe_watch_log(const OrbHead *head)
{
    return orb_head_matches(head, "\\A\\s*\\{[^\\n]*\"type\"\\s*:\\s*\"" LOG_TYPE "\"")
               ? ORB_PROBE_CERTAIN
               : ORB_PROBE_NO;
}

typedef struct {
    OrbLines *lines;
    const OrbStreamSink *sink;
    bool has_header;
    double last_t;
    GByteArray *data;
} Reader;

static bool take_header(Reader *reader, const json_t *header, GError **error)
{
    if (g_strcmp0(orb_json_string(header, "type"), LOG_TYPE) != 0) {
        return orb_lines_fail(reader->lines, error,
                              "expected the header of a log of 'orbcheck watch'");
    }
    if (orb_json_integer(header, "format", 0) != LOG_FORMAT) {
        return orb_lines_fail(reader->lines, error,
                              "this version of orbcheck reads only \"format\": %d", LOG_FORMAT);
    }
    reader->has_header = true;
    const OrbStreamInfo info = {.name = "",
                                .directed = true,
                                .has_both_ends = json_is_true(json_object_get(header, "replies"))};
    return reader->sink->stream(reader->sink->context, &info, error);
}

static bool take_record(Reader *reader, const json_t *record, GError **error)
{
    const json_t *t = json_object_get(record, "t");
    if (!json_is_number(t) || json_number_value(t) < reader->last_t) {
        return orb_lines_fail(reader->lines, error,
                              "\"t\" must be a number of seconds, from 0 and never falling");
    }
    const char *sender = orb_json_string(record, "from");
    const bool from_host = g_strcmp0(sender, SENDERS[ORB_FROM_HOST]) == 0;
    if (!from_host && g_strcmp0(sender, SENDERS[ORB_FROM_DEVICE]) != 0) {
        return orb_lines_fail(reader->lines, error, "\"from\" must be \"host\" or \"device\"");
    }
    g_byte_array_set_size(reader->data, 0);
    if (!orb_hex_parse(orb_json_string(record, "data"), reader->data) || reader->data->len == 0) {
        return orb_lines_fail(reader->lines, error, "\"data\" must be hex bytes such as \"FE 58\"");
    }
    reader->last_t = json_number_value(t);
    const OrbWireEvent event = {
        .kind = ORB_WIRE_BYTES,
        .from = from_host ? ORB_FROM_HOST : ORB_FROM_DEVICE,
        .timed = true,
        .t = reader->last_t,
        .baud = (double)CLAMP(orb_json_integer(record, "baud", 0), 0, UINT32_MAX),
        .data = reader->data->data,
        .length = reader->data->len};
    return reader->sink->event(reader->sink->context, 0, &event, error);
}

static bool take_line(Reader *reader, const OrbLine *line, GError **error)
{
    if (strspn(line->text, " \t") == line->length) {
        return true;
    }
    json_error_t problem;
    json_auto_t *value = json_loadb(line->text, line->length, JSON_REJECT_DUPLICATES, &problem);
    if (!value) {
        return orb_lines_fail(reader->lines, error, "%s",
                              line->unterminated ? "the log is cut short" : problem.text);
    }
    return (reader->has_header ? take_record : take_header)(reader, value, error);
}

static bool read_watch_log(OrbInput *input, const OrbReadOptions *options G_GNUC_UNUSED,
                           const OrbCaptureSink *sink, GError **error)
{
    g_autoptr(OrbLines) lines = orb_lines_new(input);
    g_autoptr(GByteArray) data = g_byte_array_new();
    Reader reader = {.lines = lines, .sink = &sink->streams, .data = data};
    for (OrbLine line; orb_lines_next(lines, &line);) {
        if (!take_line(&reader, &line, error)) {
            return false;
        }
    }
    return orb_lines_finish(lines, error);
}

const OrbFormat orb_format_watch_log = {
    .name = "watch",
    .description = "The timed log of orbcheck watch",
    .kind = ORB_FORMAT_LOG,
    .probe = probe_watch_log,
    .read = read_watch_log,
};
