/* JSON lines. Records of traffic come by the million, so they are written without a tree. */
#include "decoders/protocol/arguments.h"
#include "decoders/support/hex.h"
#include "reports/capture/json_records.h"
#include "reports/capture/line_writer.h"

#include <string.h>

enum {
    TIME_DECIMALS = 9,
    TREE_FLAGS = JSON_ENSURE_ASCII | JSON_REAL_PRECISION(15),
};

static inline void put(GString *out, const char *text, size_t length)
{
    if (out->len + length >= out->allocated_len) {
        g_string_append_len(out, text, (gssize)length);
        return;
    }
    memcpy(out->str + out->len, text, length);
    out->len += length;
    out->str[out->len] = '\0';
}

static inline void put_raw(GString *out, const char *text)
{
    put(out, text, strlen(text));
}

static inline void put_key(GString *out, const char *key)
{
    put_raw(out, ", \"");
    put_raw(out, key);
    put_raw(out, "\": ");
}

/* A byte that is not printable ASCII becomes U+FFFD. */
static void put_quoted(GString *out, const char *text, size_t length)
{
    g_string_append_c(out, '"');
    for (size_t i = 0; i < length; i++) {
        if (!g_ascii_isprint(text[i])) {
            put_raw(out, "\\ufffd");
            continue;
        }
        if (text[i] == '"' || text[i] == '\\') {
            g_string_append_c(out, '\\');
        }
        g_string_append_c(out, text[i]);
    }
    g_string_append_c(out, '"');
}

static void put_hex_value(GString *out, const uint8_t *bytes, size_t length)
{
    g_string_append_c(out, '"');
    orb_hex_append(out, bytes, length);
    g_string_append_c(out, '"');
}

static inline void put_string(GString *out, const char *key, const char *value)
{
    put_key(out, key);
    put_quoted(out, value, strlen(value));
}

static inline void put_hex(GString *out, const char *key, const uint8_t *bytes, size_t length)
{
    put_key(out, key);
    put_hex_value(out, bytes, length);
}

static inline void put_number(GString *out, const char *key, uint64_t value)
{
    put_key(out, key);
    orb_text_append_number(out, value);
}

static inline void put_bool(GString *out, const char *key, bool value)
{
    put_key(out, key);
    put_raw(out, value ? "true" : "false");
}

/* A flag that is left out unless it is set. */
static inline void put_flag(GString *out, const char *key, bool value)
{
    if (value) {
        put_bool(out, key, true);
    }
}

static void put_seconds(GString *out, const char *key, double value)
{
    put_key(out, key);
    orb_line_append_seconds(out, value, TIME_DECIMALS);
}

static void put_from(GString *out, const OrbRecord *record)
{
    put_raw(out, record->from == ORB_FROM_HOST ? ", \"from\": \"host\"" : ", \"from\": \"device\"");
}

static void put_byte(GString *out, const OrbRecord *record)
{
    const bool framing = record->line_errors & ORB_LINE_FRAMING;
    const bool parity = record->line_errors & ORB_LINE_PARITY;
    put_from(out, record);
    put_number(out, "value", record->bytes[0]);
    if (framing || parity) {
        put_key(out, "errors");
        put_raw(out, !parity   ? "[\"framing\"]"
                     : framing ? "[\"framing\", \"parity\"]"
                               : "[\"parity\"]");
    }
}

static void put_transfer(GString *out, const OrbRecord *record)
{
    put_number(out, "address7", record->transfer.address7);
    put_bool(out, "read", record->from == ORB_FROM_DEVICE);
    put_hex(out, "data", record->bytes, record->length);
    put_bool(out, "acked", record->transfer.acked);
    put_number(out, "address", record->transfer.address7 * 2ULL);
    put_flag(out, "data_refused", record->transfer.data_refused);
    put_flag(out, "continued", record->transfer.continued);
}

static void put_arguments(GString *out, const OrbRecord *record)
{
    const OrbToken token = {ORB_TOKEN_COMMAND, record->command, record->bytes, record->length};
    OrbArgumentValue values[ORB_MAX_ARGUMENTS];
    const size_t count = record->command ? orb_arguments_split(&token, values) : 0;
    put_raw(out, ", \"args\": {");
    for (size_t i = 0; i < count; i++) {
        put_raw(out, i ? ", \"" : "\"");
        put_raw(out, values[i].argument->name);
        put_raw(out, "\": ");
        if (values[i].argument->is_data) {
            put_hex_value(out, values[i].bytes, values[i].length);
        } else {
            orb_text_append_number(out, values[i].number);
        }
    }
    g_string_append_c(out, '}');
}

static void put_command(GString *out, const OrbRecord *record)
{
    if (record->length > 1) {
        put_hex(out, "opcode", record->bytes + 1, 1);
    }
    put_string(out, "name", orb_record_title(record));
    put_hex(out, "bytes", record->bytes, record->length);
    put_arguments(out, record);
    put_flag(out, "unknown", !record->command && !record->host.unfinished);
    put_flag(out, "ignored", record->host.effects & ORB_EFFECT_REFUSED);
    put_flag(out, "stored", record->host.effects & ORB_EFFECT_STORED);
}

static void put_reply(GString *out, const OrbRecord *record)
{
    if (record->command) {
        put_hex(out, "opcode", &record->command->opcode, 1);
        put_string(out, "name", record->command->name);
        put_number(out, "query_offset", record->reply.query_offset);
    }
    put_hex(out, "bytes", record->bytes, record->length);
    if (record->reply.has_latency) {
        put_seconds(out, "latency", record->reply.latency_s);
    }
    put_flag(out, "unfinished", record->reply.unfinished);
}

static void put_key_press(GString *out, const OrbRecord *record)
{
    put_hex(out, "bytes", record->bytes, record->length);
    put_number(out, "value", record->bytes[0]);
    if (record->key.key) {
        put_string(out, "key", record->key.key->name);
        put_bool(out, "released", record->key.released);
    }
}

static void put_protocol_members(OrbLineWriter *writer, const OrbRecord *record)
{
    GString *out = writer->out;
    put_number(out, "offset", record->place.offset);
    switch (record->kind) {
    case ORB_RECORD_TEXT:
        put_hex(out, "bytes", record->bytes, record->length);
        put_key(out, "text");
        put_quoted(out, (const char *)record->bytes, record->length);
        put_flag(out, "ignored", record->host.effects & ORB_EFFECT_REFUSED);
        return;
    case ORB_RECORD_COMMAND:
        put_command(out, record);
        break;
    case ORB_RECORD_REPLY:
        put_reply(out, record);
        break;
    case ORB_RECORD_KEY:
        put_key_press(out, record);
        break;
    case ORB_RECORD_BREAK:
    case ORB_RECORD_GAP:
        put_from(out, record);
        return;
    default:
        put_hex(out, "bytes", record->bytes, record->length);
    }
    put_string(out, "meaning", orb_line_writer_explain(writer, record));
}

static int append_dumped(const char *text, size_t length, void *out)
{
    put(out, text, length);
    return 0;
}

static void write_record(void *state, const OrbRecord *record)
{
    OrbLineWriter *writer = state;
    GString *out = writer->out;
    if (!orb_record_is_traffic(record->kind)) {
        json_auto_t *tree = orb_record_to_json(record, writer->options.source);
        json_dump_callback(tree, append_dumped, out, TREE_FLAGS);
        g_string_append_c(out, '\n');
        orb_line_writer_send(writer);
        return;
    }
    put_raw(out, "{\"type\": \"");
    put_raw(out, orb_line_type(record));
    g_string_append_c(out, '"');
    if (record->place.timed) {
        put_seconds(out, "t", record->place.t);
    }
    if (record->kind == ORB_RECORD_BYTE) {
        put_byte(out, record);
    } else if (record->kind == ORB_RECORD_TRANSFER) {
        put_transfer(out, record);
    } else {
        put_protocol_members(writer, record);
    }
    put_raw(out, "}\n");
    orb_line_writer_send(writer);
}

const OrbCaptureWriter orb_capture_jsonl = {
    .name = "jsonl",
    .open = orb_line_writer_open,
    .record = write_record,
    .free = orb_line_writer_free,
};
