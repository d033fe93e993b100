#include "reports/capture/recording.h"

#include "decoders/support/document.h"
#include "decoders/support/error.h"
#include "decoders/support/hex.h"
#include "reports/capture/prediction.h"

enum {
    STEP_WIDTH = 72, /* so that a step can be read on one line */
};

/* A step that ends in a query, and what came of it. */
typedef struct {
    json_t *step;
    const OrbCommand *command;
    GByteArray *reply;
    bool unfinished;
} Query;

struct OrbRecording {
    OrbRecordingOptions options;
    OrbDetection detection;
    OrbDisplay replay;
    json_t *steps;
    GString *send;
    GHashTable *queries; /* by offset */
    size_t bytes;
    bool opcodes[UINT8_MAX + 1];
    bool uses_link;
    bool met_gap;
    bool dropped_part;
    bool saw_keys;
    uint64_t errors;
};

static void free_query(gpointer data)
{
    Query *query = data;
    g_byte_array_unref(query->reply);
    g_free(query);
}

OrbRecording *orb_recording_new(const OrbRecordingOptions *options)
{
    OrbRecording *recording = g_new0(OrbRecording, 1);
    recording->options = *options;
    recording->steps = json_array();
    recording->send = g_string_new(NULL);
    recording->queries = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, free_query);
    return recording;
}

void orb_recording_free(OrbRecording *recording)
{
    if (recording) {
        g_hash_table_unref(recording->queries);
        g_string_free(recording->send, TRUE);
        json_decref(recording->steps);
        g_free(recording);
    }
}

/* Returns the new step, which `steps` owns, or NULL if there was nothing to send. */
static json_t *end_step(OrbRecording *recording)
{
    if (!recording->send->len) {
        return NULL;
    }
    json_t *step = json_pack("{ss}", "send", recording->send->str);
    json_array_append_new(recording->steps, step);
    g_string_truncate(recording->send, 0);
    return step;
}

static bool is_quotable(uint8_t byte)
{
    return g_ascii_isprint((char)byte) && byte != '\'';
}

static void append_send(OrbRecording *recording, const OrbRecord *record)
{
    GString *send = recording->send;
    const bool is_text = record->kind == ORB_RECORD_TEXT;
    if (!is_text && send->len + 3 * record->length > STEP_WIDTH) {
        end_step(recording);
    }
    for (size_t i = 0; i < record->length;) {
        size_t run = 0;
        while (is_text && i + run < record->length && is_quotable(record->bytes[i + run])) {
            run++;
        }
        g_string_append(send, send->len ? " " : "");
        if (run) {
            g_string_append_printf(send, "'%.*s'", (int)run, (const char *)record->bytes + i);
        } else {
            orb_hex_append(send, record->bytes + i, 1);
        }
        i += MAX(run, 1);
    }
    if (send->len > STEP_WIDTH && is_text) {
        end_step(recording);
    }
}

/* The runner's host does not follow a change of rate or address by itself. */
static void follow_link(OrbRecording *recording, OrbAction action)
{
    const uint32_t *settings = recording->replay.settings;
    const bool i2c = recording->replay.interface == ORB_INTERFACE_I2C;
    if (!i2c && (action == ORB_ACTION_SET_BAUD || action == ORB_ACTION_SET_BAUD_DIVISOR)) {
        end_step(recording);
        json_array_append_new(recording->steps, json_pack("{sI}", "host_baud",
                                                          (json_int_t)settings[ORB_SETTING_BAUD]));
    } else if (i2c && action == ORB_ACTION_SET_ADDRESS) {
        const uint8_t address = (uint8_t)settings[ORB_SETTING_ADDRESS];
        end_step(recording);
        json_array_append_new(recording->steps,
                              json_pack("{so}", "host_address", orb_hex_to_json(&address, 1)));
    }
}

static bool reply_can_be_heard(const OrbDisplay *replay)
{
    return (replay->settings[ORB_SETTING_REPLY_ROUTE] == ORB_ROUTE_I2C) ==
           (replay->interface == ORB_INTERFACE_I2C);
}

static void take_command(OrbRecording *recording, const OrbRecord *record, unsigned effects)
{
    const OrbCommand *command = record->command;
    const OrbAction action = command->action;
    recording->opcodes[command->opcode] = true;
    recording->uses_link |= action == ORB_ACTION_SET_ADDRESS || action == ORB_ACTION_SET_BAUD ||
                            action == ORB_ACTION_SET_BAUD_DIVISOR ||
                            action == ORB_ACTION_ROUTE_REPLIES || effects & ORB_EFFECT_UNAVAILABLE;
    if (effects & ORB_EFFECT_REFUSED) {
        return;
    }
    follow_link(recording, action);
    if (command->reply != ORB_REPLY_NONE && reply_can_be_heard(&recording->replay)) {
        Query *query = g_new(Query, 1);
        *query = (Query){end_step(recording), command, g_byte_array_new(), false};
        g_hash_table_insert(recording->queries,
                            g_memdup2(&record->place.offset, sizeof record->place.offset), query);
    }
}

static bool take_sent(OrbRecording *recording, const OrbRecord *record, GError **error)
{
    if (record->host.unfinished) {
        recording->dropped_part = true;
        return true;
    }
    recording->bytes += record->length;
    if (recording->bytes > ORB_RECORDING_MAX_BYTES) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "%s: the host sends more than the %d bytes that one vector may hold; "
                        "choose a part with --from and --to",
                        recording->options.source, ORB_RECORDING_MAX_BYTES);
    }
    append_send(recording, record);
    const unsigned effects = orb_prediction_apply(&recording->replay, record);
    if (record->command) {
        take_command(recording, record, effects);
    }
    return true;
}

static void take_reply(OrbRecording *recording, const OrbRecord *record)
{
    Query *query = record->command
                       ? g_hash_table_lookup(recording->queries, &record->reply.query_offset)
                       : NULL;
    if (query) {
        g_byte_array_append(query->reply, record->bytes, (guint)record->length);
        query->unfinished |= record->reply.unfinished;
    }
}

static bool take_record(void *context, const OrbRecord *record, GError **error)
{
    OrbRecording *recording = context;
    const OrbRecordKind kind = record->kind;
    if (kind == ORB_RECORD_DETECTION && !recording->detection.model) {
        const OrbModel *model = record->detection->model;
        const bool i2c =
            record->detection->traffic.bus == ORB_BUS_I2C && model->interfaces & ORB_INTERFACE_I2C;
        recording->detection = *record->detection;
        orb_prediction_start(&recording->replay, model,
                             i2c ? ORB_INTERFACE_I2C : ORB_INTERFACE_SERIAL);
    } else if (kind == ORB_RECORD_SUMMARY) {
        recording->errors = record->summary->findings[ORB_SEVERITY_ERROR];
    } else if (kind == ORB_RECORD_REPLY) {
        take_reply(recording, record);
    } else if (!recording->met_gap && (kind == ORB_RECORD_TEXT || kind == ORB_RECORD_COMMAND)) {
        return take_sent(recording, record, error);
    }
    recording->met_gap |= kind == ORB_RECORD_GAP && recording->bytes;
    recording->dropped_part |= kind == ORB_RECORD_SKIPPED;
    recording->saw_keys |= kind == ORB_RECORD_KEY;
    return true;
}

OrbRecordSink orb_recording_sink(OrbRecording *recording)
{
    return (OrbRecordSink){recording, take_record};
}

/* Why a query's reply cannot be expected as it was captured, or NULL if it can. */
static const char *why_left_open(const OrbRecording *recording, const Query *query)
{
    const OrbAction action = query->command->action;
    if (!query->reply->len || query->unfinished) {
        return "The capture holds no whole reply, so only its form is expected, from the manual.";
    }
    if (action == ORB_ACTION_POLL_KEY && query->reply->data[0]) {
        return "The captured reply was a key press, which a replay does not make.";
    }
    const bool is_empty_read =
        recording->replay.interface == ORB_INTERFACE_I2C && !query->reply->data[0] &&
        (action == ORB_ACTION_READ_TYPE || action == ORB_ACTION_READ_VERSION);
    return is_empty_read ? "The captured read gave 00: replies were not routed to I2C." : NULL;
}

/* Returns whether it expects bytes that were seen. */
static bool add_expectation(const OrbRecording *recording, const Query *query)
{
    const OrbCommand *command = query->command;
    const char *note = why_left_open(recording, query);
    g_autofree char *reply =
        !note ? orb_hex_format(query->reply->data, query->reply->len)
              : g_strdup_printf(command->reply == ORB_REPLY_OPTIONAL ? "??*0..%u" : "??*%u",
                                command->reply_length);
    json_t *expect = note && command->reply == ORB_REPLY_PACKETS
                         ? json_pack("{ss}", "packets", "optional")
                         : json_pack("{ss}", "reply", reply);
    json_object_update_new(query->step, json_pack("{so ss*}", "expect", expect, "note", note));
    return !note;
}

static json_t *describe(const OrbRecording *recording, size_t replies, bool with_screen)
{
    g_autoptr(GString) note = g_string_new(NULL);
    g_string_printf(note, "Replies expected as captured: %zu.", replies);
    const struct {
        bool applies;
        const char *text;
    } remarks[] = {
        {with_screen, "The screen was not observed: the decoder inferred it from the bytes."},
        {recording->detection.model_basis == ORB_BASIS_GUESS, "The model is a guess."},
        {recording->errors > 0, "The traffic has errors, which are kept; decode explains them."},
        {recording->saw_keys, "Key presses are left out."},
        {recording->dropped_part, "A command that was captured only in part is left out."},
        {recording->met_gap, "It ends where the capture first lost data."},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(remarks); i++) {
        if (remarks[i].applies) {
            g_string_append_printf(note, " %s", remarks[i].text);
        }
    }
    return json_string(note->str);
}

static json_t *opcodes_used(const OrbRecording *recording)
{
    json_t *opcodes = json_array();
    for (unsigned opcode = 0; opcode <= UINT8_MAX; opcode++) {
        if (recording->opcodes[opcode]) {
            json_array_append_new(opcodes, orb_hex_to_json(&(uint8_t){(uint8_t)opcode}, 1));
        }
    }
    return opcodes;
}

json_t *orb_recording_finish(OrbRecording *recording, GError **error)
{
    if (!recording->bytes) {
        orb_fail(error, ORB_ERROR_INPUT,
                 "%s: no text or whole command for a display, so nothing to record",
                 recording->options.source);
        return NULL;
    }
    end_step(recording);
    size_t replies = 0;
    GHashTableIter queries;
    g_hash_table_iter_init(&queries, recording->queries);
    for (gpointer query; g_hash_table_iter_next(&queries, NULL, &query);) {
        replies += add_expectation(recording, query);
    }
    const bool with_screen = recording->options.expects_screen || !replies;
    if (with_screen) {
        json_array_append_new(
            recording->steps,
            json_pack("{s{so} ss}", "expect", "screen", orb_prediction_screen(&recording->replay),
                      "note",
                      "Inferred by the decoder, not observed. Check it against a good unit."));
    }
    g_autofree char *name = g_path_get_basename(recording->options.source);
    g_autofree char *title = g_strdup_printf("The exchange captured in %s", name);
    const char *interface = recording->replay.interface == ORB_INTERFACE_I2C ? "i2c" : "serial";
    return json_pack("{si s[{ss so sb so so s{s[]} ss* sO}]}", "format", 1, "vectors", "id",
                     recording->options.id, "title", orb_json_text(title), "recorded", true, "note",
                     describe(recording, replies, with_screen), "opcodes", opcodes_used(recording),
                     "cites", recording->replay.model->name, "interface",
                     recording->uses_link ? interface : NULL, "steps", recording->steps);
}
