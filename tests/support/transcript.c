#include "tests/support/transcript.h"

#include <criterion/criterion.h>
#include <string.h>

typedef struct {
    GString *events;
    GString *notes;
    GPtrArray *names;
    bool has_warning;
    bool times;
    uint64_t i2c_streams; /* a bit for each of the first 64 */
    const char *name;
    OrbDirection from;
    double t;
} Recorder;

static bool record_stream(void *context, const OrbStreamInfo *info, GError **error G_GNUC_UNUSED)
{
    Recorder *recorder = context;
    recorder->i2c_streams |= (uint64_t)info->is_i2c << recorder->names->len % 64;
    g_ptr_array_add(recorder->names, g_strdup(info->name));
    return true;
}

static void record_context(Recorder *recorder, const char *name, const OrbWireEvent *event,
                           bool is_i2c)
{
    if (strcmp(name, recorder->name) != 0) {
        g_string_append_printf(recorder->events, "{%s} ", name);
        recorder->name = name;
    }
    if (recorder->times && event->timed && event->t != recorder->t) {
        g_string_append_printf(recorder->events, "@%g ", event->t);
        recorder->t = event->t;
    }
    if (!is_i2c && event->from != recorder->from) {
        g_string_append(recorder->events, event->from == ORB_FROM_HOST ? "> " : "< ");
        recorder->from = event->from;
    }
}

static bool record_event(void *context, uint32_t stream, const OrbWireEvent *event,
                         GError **error G_GNUC_UNUSED)
{
    static const char *const words[] = {[ORB_WIRE_BREAK] = "break ",
                                        [ORB_WIRE_STOP] = ". ",
                                        [ORB_WIRE_GAP] = "gap ",
                                        [ORB_WIRE_NOISE] = "noise "};
    Recorder *recorder = context;
    cr_assert_lt(stream, recorder->names->len);
    const bool is_i2c = recorder->i2c_streams >> stream % 64 & 1;
    const char *ack = !is_i2c ? "" : event->ack_unseen ? "?" : event->acked ? "" : "-";
    record_context(recorder, recorder->names->pdata[stream], event, is_i2c);
    if (event->kind == ORB_WIRE_START) {
        g_string_append_printf(recorder->events, "%c%02X%s ",
                               event->from == ORB_FROM_HOST ? 'W' : 'R', event->address7, ack);
    } else if (event->kind != ORB_WIRE_BYTES) {
        g_string_append(recorder->events, words[event->kind]);
    }
    for (size_t i = 0; i < event->length; i++) {
        g_string_append_printf(recorder->events, "%02X%s%s%s ", event->data[i], ack,
                               event->errors & ORB_LINE_FRAMING ? "!f" : "",
                               event->errors & ORB_LINE_PARITY ? "!p" : "");
    }
    return true;
}

static void record_note(void *context, OrbNoteKind kind, const char *message)
{
    Recorder *recorder = context;
    recorder->has_warning |= kind != ORB_NOTE_DETECTED;
    g_string_append_printf(recorder->notes, "%s\n", message);
}

void transcript_check(const Transcript *expected)
{
    g_autoptr(GString) events = g_string_new(NULL);
    g_autoptr(GString) notes = g_string_new(NULL);
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    Recorder recorder = {events, notes, names, .times = expected->times, .name = "", .t = -1};
    const OrbCaptureSink sink = {.streams = {&recorder, record_stream, record_event},
                                 .notes = {&recorder, record_note}};
    const char *text = expected->text;
    g_autoptr(OrbInput) input = orb_input_from_memory("in", text, strlen(text), 0);
    g_autoptr(GError) error = NULL;
    const OrbFormat *format = orb_format_choose(input, &expected->options, &sink.notes, &error);
    const char *name = format ? format->name : "none";
    cr_assert(!format || format->kind != ORB_FORMAT_WAVEFORM, "%.400s\nis read as %s", text, name);
    const bool is_read =
        format && orb_format_read(format, input, &expected->options, &sink, &error);
    const char *message = is_read ? "" : error->message;

    cr_expect(!expected->format || strcmp(name, expected->format) == 0, "%.400s\nis read as %s",
              text, name);
    cr_expect(!expected->events || strcmp(g_strchomp(events->str), expected->events) == 0,
              "%.400s\ngives %.400s\n  not %.400s", text, events->str, expected->events);
    cr_expect(expected->note ? strstr(notes->str, expected->note) != NULL : !recorder.has_warning,
              "%.400s\nhas the notes: %s", text, notes->str);
    cr_expect(expected->error ? strstr(message, expected->error) != NULL : is_read,
              "%.400s\nhas the error: %s", text, message);
}
