/* Records in words. */
#include "decoders/analysis/record.h"

#include "decoders/analysis/opcodes.h"
#include "decoders/analysis/packet.h"
#include "decoders/protocol/arguments.h"
#include "decoders/support/hex.h"

const char *orb_record_kind_name(OrbRecordKind kind)
{
    static const char *const names[ORB_RECORD_KIND_COUNT] = {
        "detection", "byte",  "transfer", "break", "gap",    "skipped",    "command",
        "text",      "reply", "key",      "flow",  "screen", "diagnostic", "summary",
    };
    return names[kind];
}

bool orb_record_is_traffic(OrbRecordKind kind)
{
    return kind > ORB_RECORD_DETECTION && kind < ORB_RECORD_SCREEN;
}

const char *orb_record_title(const OrbRecord *record)
{
    static const char *const titles[ORB_RECORD_KIND_COUNT] = {
        "Detection", "Byte",  "Transfer", "Break",        "Gap",    "Skipped", "Unknown Command",
        "Text",      "Reply", "Key",      "Flow Control", "Screen", "Finding", "Summary",
    };
    if (record->kind == ORB_RECORD_COMMAND && record->command) {
        return record->command->name;
    }
    return record->kind == ORB_RECORD_COMMAND && record->host.unfinished ? "Prefix"
                                                                         : titles[record->kind];
}

void orb_text_append_cells(GString *text, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (g_ascii_isprint((char)bytes[i]) && bytes[i] != '{') {
            g_string_append_c(text, (char)bytes[i]);
        } else {
            g_string_append_c(text, '{');
            orb_hex_append(text, &bytes[i], 1);
            g_string_append_c(text, '}');
        }
    }
}

void orb_screen_append_row(GString *text, const OrbScreen *screen, size_t row)
{
    for (size_t column = 0; column < screen->columns; column++) {
        if (screen->knowledge[row][column] == ORB_CELL_UNKNOWN) {
            g_string_append(text, "{?\?}");
        } else {
            orb_text_append_cells(text, &screen->cells[row][column], 1);
        }
    }
}

/* Starts the next part of a list that began at `start`. */
static void separate(GString *text, size_t start, const char *separator)
{
    if (text->len > start) {
        g_string_append(text, separator);
    }
}

static void append_quoted(GString *text, const uint8_t *bytes, size_t length)
{
    g_string_append_c(text, '"');
    orb_text_append_cells(text, bytes, length);
    g_string_append_c(text, '"');
}

/* Data that is mostly text is shown as text. */
static void append_data(GString *text, const uint8_t *bytes, size_t length)
{
    size_t printable = 0;
    for (size_t i = 0; i < length; i++) {
        printable += g_ascii_isprint((char)bytes[i]) != 0;
    }
    if (length > ORB_GLYPH_ROWS && printable * 2 > length) {
        append_quoted(text, bytes, length);
    } else {
        orb_hex_append(text, bytes, length);
    }
}

static void explain_argument(const OrbModel *model, const OrbArgumentValue *value, GString *text)
{
    g_string_append(g_string_append(text, value->argument->name), " ");
    if (value->argument->is_data) {
        append_data(text, value->bytes, value->length);
        return;
    }
    orb_text_append_number(text, value->number);
    const size_t bare = text->len;
    g_string_append(text, " (");
    if (!orb_argument_is_valid(model, value)) {
        g_string_append(text, "not allowed)");
    } else if (orb_argument_explain(model, value, text)) {
        g_string_append_c(text, ')');
    } else {
        g_string_truncate(text, bare);
    }
}

static bool is_led_known(const OrbDisplay *display, unsigned led)
{
    const uint32_t both_outputs = 0x3U << 2 * (led - 1);
    return (display->outputs_known & both_outputs) == both_outputs;
}

/* What the arguments alone do not tell. */
static void explain_outcome(const OrbRecord *record, GString *text)
{
    const OrbCommand *command = record->command;
    const OrbDisplay *display = record->display;
    const unsigned first = record->bytes[ORB_COMMAND_HEADER_BYTES];
    if (command->action == ORB_ACTION_SET_BRIGHTNESS && display->model->is_vfd &&
        (first == 0 || first == command->arguments[0].max)) {
        g_string_truncate(text, text->len - 1);
        g_string_append(text, first ? ", the dimmest)" : ", the brightest)");
    }
    const unsigned led = (first + 1) / 2;
    if ((command->action == ORB_ACTION_OUTPUT_ON || command->action == ORB_ACTION_OUTPUT_OFF) &&
        led <= display->model->led_count && is_led_known(display, led)) {
        g_string_append(text, ", LED ");
        orb_text_append_number(text, led);
        g_string_append(g_string_append_c(text, ' '), orb_display_led(display, led));
    }
}

static void explain_command(const OrbRecord *record, GString *text)
{
    const size_t start = text->len;
    const unsigned effects = record->host.effects;
    if (record->command) {
        const OrbToken token = {ORB_TOKEN_COMMAND, record->command, record->bytes, record->length};
        OrbArgumentValue values[ORB_MAX_ARGUMENTS];
        const size_t count = orb_arguments_split(&token, values);
        for (size_t i = 0; i < count; i++) {
            const OrbArgument *argument = values[i].argument;
            const bool is_fixed_key = !argument->is_data && argument->min == argument->max &&
                                      values[i].number == argument->min;
            if (!is_fixed_key) {
                separate(text, start, ", ");
                explain_argument(record->display->model, &values[i], text);
            }
        }
        if (count && !record->host.unfinished && !(effects & ORB_EFFECT_REFUSED)) {
            explain_outcome(record, text);
        }
    } else if (!record->host.unfinished) {
        const OrbCommand *foreign = orb_opcode_anywhere(record->bytes[1], NULL);
        if (foreign) {
            g_string_append(g_string_append(text, "another model's "), foreign->name);
        }
    }
    const char *remark = record->host.unfinished            ? "unfinished"
                         : effects & ORB_EFFECT_LOCKED      ? "ignored: locked"
                         : effects & ORB_EFFECT_UNAVAILABLE ? "not on this interface"
                         : effects & ORB_EFFECT_STORED      ? "stored"
                                                            : NULL;
    if (remark) {
        separate(text, start, "; ");
        g_string_append(text, remark);
    }
}

static void explain_key(const OrbKey *key, uint8_t code, bool released, bool more, GString *text)
{
    if (key) {
        g_string_append(g_string_append(text, key->name), released ? " released" : " pressed");
    } else {
        g_string_append_printf(text, "code %02X, which no key has by default", code);
    }
    g_string_append(text, more ? ", more waiting" : "");
}

static void explain_packet(const OrbRecord *record, GString *text)
{
    const uint8_t *bytes = record->bytes;
    if (record->length <= ORB_PACKET_ERROR_AT) {
        g_string_append(text, "1-Wire packet");
        return;
    }
    const size_t data_length = record->length - ORB_PACKET_DATA_AT;
    if (bytes[ORB_PACKET_ERROR_AT]) {
        g_string_append_printf(text, "1-Wire: %s",
                               orb_packet_error_name(bytes[ORB_PACKET_ERROR_AT]));
    } else if (record->reply.is_search && record->length > ORB_PACKET_CRC_AT) {
        g_string_append(text, "1-Wire device ");
        orb_hex_append(text, bytes + ORB_PACKET_DATA_AT, ORB_PACKET_ROM_BYTES);
        g_string_append(text, bytes[ORB_PACKET_CRC_AT] ? ", bad CRC" : "");
    } else {
        g_string_append(text, data_length ? "1-Wire data " : "1-Wire success");
        orb_hex_append(text, bytes + ORB_PACKET_DATA_AT, data_length);
    }
    g_string_append(text, bytes[ORB_PACKET_LENGTH_AT] & ORB_PACKET_MORE_BIT ? ", more follow" : "");
}

static void explain_answer(const OrbRecord *record, GString *text)
{
    const uint8_t first = record->bytes[0];
    const OrbModel *model = orb_model_find_by_type(first);
    const uint8_t code = first & (uint8_t)~ORB_KEY_MORE_BIT;
    bool released;
    const OrbKey *key = orb_key_for_code(record->display, code, &released);
    switch (record->command->action) {
    case ORB_ACTION_READ_TYPE:
        g_string_append_printf(text, "type %02X (%s)", first,
                               model ? model->name : "not a known model");
        break;
    case ORB_ACTION_READ_VERSION:
        g_string_append_printf(text, "version %X.%X", first >> 4, first & 0x0FU);
        break;
    case ORB_ACTION_POLL_KEY:
        if (first) {
            explain_key(key, code, released, first != code, text);
        } else {
            g_string_append(text, "no key");
        }
        break;
    case ORB_ACTION_ONE_WIRE:
        explain_packet(record, text);
        break;
    default:
        g_string_append(text, record->command->action == ORB_ACTION_READ_CUSTOMER_DATA
                                  ? "customer data "
                                  : "serial number ");
        append_data(text, record->bytes, record->length);
    }
}

static void explain_reply(const OrbRecord *record, GString *text)
{
    if (!record->command) {
        const bool bare_read = record->display->interface == ORB_INTERFACE_I2C;
        g_string_append(text, bare_read ? "no key" : "unasked");
        return;
    }
    explain_answer(record, text);
    g_string_append(text, record->reply.unfinished ? "; unfinished" : "");
    if (record->reply.has_latency) {
        g_string_append(g_string_append(text, ", after "),
                        orb_duration_label(record->reply.latency_s).text);
    }
}

static void explain_byte(const OrbRecord *record, GString *text)
{
    const size_t start = text->len;
    if (g_ascii_isprint((char)record->bytes[0])) {
        g_string_append_c(text, '\'');
        g_string_append_c(text, (char)record->bytes[0]);
        g_string_append_c(text, '\'');
    }
    if (record->line_errors & ORB_LINE_FRAMING) {
        separate(text, start, ", ");
        g_string_append(text, "framing error");
    }
    if (record->line_errors & ORB_LINE_PARITY) {
        separate(text, start, ", ");
        g_string_append(text, "parity error");
    }
}

static void explain_transfer(const OrbRecord *record, GString *text)
{
    const unsigned address7 = record->transfer.address7;
    g_string_append_printf(text, "%s 0x%02X (7-bit 0x%02X)%s%s",
                           record->from == ORB_FROM_HOST ? "write to" : "read from", address7 * 2,
                           address7, record->transfer.acked ? "" : ", not acknowledged",
                           record->transfer.data_refused ? ", a byte refused" : "");
}

void orb_record_explain(const OrbRecord *record, GString *text)
{
    switch (record->kind) {
    case ORB_RECORD_BYTE:
        explain_byte(record, text);
        break;
    case ORB_RECORD_TRANSFER:
        explain_transfer(record, text);
        break;
    case ORB_RECORD_COMMAND:
        explain_command(record, text);
        break;
    case ORB_RECORD_TEXT:
        orb_text_append_cells(text, record->bytes, record->length);
        break;
    case ORB_RECORD_REPLY:
        explain_reply(record, text);
        break;
    case ORB_RECORD_KEY:
        explain_key(record->key.key, record->bytes[0], record->key.released, record->key.more,
                    text);
        break;
    case ORB_RECORD_FLOW:
        g_string_append(text,
                        record->bytes[0] == ORB_FLOW_ALMOST_FULL ? "almost full" : "almost empty");
        break;
    case ORB_RECORD_GAP:
        g_string_append(text, "the capture lost data");
        break;
    case ORB_RECORD_SKIPPED:
        g_string_append(text, "the tail of an earlier command");
        break;
    case ORB_RECORD_DIAGNOSTIC:
        g_string_append(text, record->finding.diagnostic->message);
        break;
    default:
        break;
    }
}

void orb_text_append_number(GString *text, uint64_t number)
{
    char digits[20];
    size_t first = sizeof digits;
    do {
        digits[--first] = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    g_string_append_len(text, digits + first, (gssize)(sizeof digits - first));
}
