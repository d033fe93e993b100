#include "tests/support/heard.h"

static bool take_info(void *context, const OrbTrafficInfo *info, GError **error G_GNUC_UNUSED)
{
    Heard *heard = context;
    if (heard->times->len == 0) {
        heard->first_info = *info;
    }
    heard->info = *info;
    return true;
}

static void add_word(Heard *heard, OrbDirection from, const char *word)
{
    const bool marked = from == ORB_FROM_DEVICE && heard->info.bus == ORB_BUS_UART;
    g_string_append_printf(heard->lines[from], "%s%s", heard->lines[from]->len ? " " : "", word);
    g_string_append_printf(heard->all, "%s%s%s", heard->all->len ? " " : "", marked ? "<" : "",
                           word);
}

static const char *mark_of(const Heard *heard, const OrbWireEvent *event)
{
    static const char *const errors[] = {"", "!f", "!p", "!fp"};
    if (heard->info.bus != ORB_BUS_I2C || event->acked) {
        return errors[event->errors];
    }
    return event->ack_unseen ? "?" : "-";
}

static void follow_baud_command(Heard *heard)
{
    static const double rates[UINT8_MAX + 1] = {[0x67] = 9600, [0x33] = 19200, [0x08] = 115200};
    const GByteArray *sent = heard->bytes[ORB_FROM_HOST];
    if (sent->len >= 3 && memcmp(sent->data + sent->len - 3, "\xFE\x39", 2) == 0) {
        orb_traffic_follow_baud(heard->traffic, rates[sent->data[sent->len - 1]]);
    }
}

static bool take_event(void *context, const OrbWireEvent *event, GError **error G_GNUC_UNUSED)
{
    static const char *const words[] = {[ORB_WIRE_BREAK] = "break",
                                        [ORB_WIRE_STOP] = "P",
                                        [ORB_WIRE_GAP] = "gap",
                                        [ORB_WIRE_NOISE] = "noise"};
    Heard *heard = context;
    cr_assert_neq(heard->info.bus, ORB_BUS_NONE, "an event came before the description");
    if (heard->times->len > 0 &&
        event->t < g_array_index(heard->times, double, heard->times->len - 1)) {
        cr_assert_fail("an event at %f is out of order", event->t);
    }
    g_array_append_vals(heard->times, &event->t, 1);
    char word[16];
    if (event->kind == ORB_WIRE_START) {
        g_snprintf(word, sizeof word, "%c%02X%s", event->from == ORB_FROM_HOST ? 'W' : 'R',
                   event->address7, mark_of(heard, event));
        add_word(heard, event->from, word);
    } else if (event->kind != ORB_WIRE_BYTES) {
        add_word(heard, event->from, words[event->kind]);
    }
    for (size_t i = 0; i < event->length; i++) {
        g_snprintf(word, sizeof word, "%02X%s", event->data[i], mark_of(heard, event));
        add_word(heard, event->from, word);
        g_byte_array_append(heard->bytes[event->from], &event->data[i], 1);
        if (event->from == ORB_FROM_HOST) {
            follow_baud_command(heard);
        }
    }
    return true;
}

static bool take_note(void *context, const OrbTrafficNote *note, GError **error G_GNUC_UNUSED)
{
    Heard *heard = context;
    g_string_append_printf(heard->notes, "%s\n", note->message);
    if (note->kind == ORB_NOTE_BAUD_MISMATCH) {
        heard->mismatches++;
        heard->mismatch = *note;
        heard->mismatch.message = NULL;
    }
    return true;
}

static void take_edge(void *context, uint32_t channel G_GNUC_UNUSED, double t G_GNUC_UNUSED,
                      OrbLevel level G_GNUC_UNUSED)
{
    ((Heard *)context)->edge_count++;
}

Heard *heard_new(const OrbTrafficOptions *options)
{
    Heard *heard = g_new(Heard, 1);
    *heard = (Heard){.lines = {g_string_new(NULL), g_string_new(NULL)},
                     .all = g_string_new(NULL),
                     .notes = g_string_new(NULL),
                     .bytes = {g_byte_array_new(), g_byte_array_new()},
                     .times = g_array_new(false, false, sizeof(double))};
    const OrbTrafficSink sink = {.context = heard,
                                 .describe = take_info,
                                 .event = take_event,
                                 .note = take_note,
                                 .edge = take_edge};
    heard->traffic = orb_traffic_new(options ? options : &(OrbTrafficOptions){0}, &sink);
    return heard;
}

void heard_free(Heard *heard)
{
    for (size_t i = 0; i < G_N_ELEMENTS(heard->lines); i++) {
        g_string_free(heard->lines[i], true);
        g_byte_array_unref(heard->bytes[i]);
    }
    g_string_free(heard->all, true);
    g_string_free(heard->notes, true);
    g_array_unref(heard->times);
    g_clear_error(&heard->error);
    orb_traffic_free(heard->traffic);
    g_free(heard);
}

Heard *hear_in_chunks(const Probe *probe, const OrbTrafficOptions *options, size_t chunk_size)
{
    Heard *heard = heard_new(options);
    probe_play(probe, heard->traffic, chunk_size, &heard->error);
    return heard;
}

Heard *hear(const Probe *probe, const OrbTrafficOptions *options)
{
    return hear_in_chunks(probe, options, 0);
}
