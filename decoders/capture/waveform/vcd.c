/* Value Change Dump (IEEE 1364), as simulators and logic analyzers write it. */
#include "decoders/capture/number.h"
#include "decoders/capture/waveform/digits.h"
#include "decoders/capture/waveform/vcd_channels.h"

enum {
    SHORT_ID_COUNT = 1 << 15, /* identifiers of one or two characters are looked up directly */
    NOT_A_SCALAR = 0,         /* in Body.short_ids, whose other values are a channel plus 1 */
    FRACTION_TICKS = 1000,
    SHOWN_LENGTH = 40,
};

/* A level plus 1. A line that floats is pulled up, as I2C's are. */
static const uint8_t level_codes[UINT8_MAX + 1] = {
    ['0'] = 1 + ORB_LEVEL_LOW,     ['l'] = 1 + ORB_LEVEL_LOW,     ['L'] = 1 + ORB_LEVEL_LOW,
    ['1'] = 1 + ORB_LEVEL_HIGH,    ['h'] = 1 + ORB_LEVEL_HIGH,    ['H'] = 1 + ORB_LEVEL_HIGH,
    ['z'] = 1 + ORB_LEVEL_HIGH,    ['Z'] = 1 + ORB_LEVEL_HIGH,    ['x'] = 1 + ORB_LEVEL_UNKNOWN,
    ['X'] = 1 + ORB_LEVEL_UNKNOWN, ['u'] = 1 + ORB_LEVEL_UNKNOWN, ['U'] = 1 + ORB_LEVEL_UNKNOWN,
    ['w'] = 1 + ORB_LEVEL_UNKNOWN, ['W'] = 1 + ORB_LEVEL_UNKNOWN, ['-'] = 1 + ORB_LEVEL_UNKNOWN,
};

typedef struct {
    OrbVcdTokens tokens;
    const OrbVcdHeader *header;
    OrbEdgeWriter *writer;
    int64_t ticks_per_unit;
    int64_t time;
    GString *value;
    GString *id;
    uint16_t short_ids[SHORT_ID_COUNT];
} Body;

static void index_short_ids(Body *body)
{
    GHashTableIter signals;
    g_hash_table_iter_init(&signals, body->header->signals);
    for (void *id, *value; g_hash_table_iter_next(&signals, &id, &value);) {
        const OrbVcdSignal *signal = value;
        const size_t length = strlen(id);
        if (signal->is_kept && signal->width == 1 && length >= 1 && length <= 2 &&
            g_str_is_ascii(id)) {
            body->short_ids[orb_le16(id)] = (uint16_t)(signal->first_channel + 1);
        }
    }
}

/* Takes plain times and changes of scalars, which are nearly all of a capture, until any other. */
static void take_common_tokens(Body *body)
{
    const char *next = body->tokens.next;
    const char *const end = body->tokens.block.end;
    const bool has_plain_times = body->ticks_per_unit == 1;
    uint64_t line_feeds = 0;
    int64_t time = body->time;
    while (next != end) {
        const uint8_t code = level_codes[(uint8_t)*next];
        if (*next == '#') {
            uint64_t value;
            const unsigned count = orb_digits_scan(next + 1, &value);
            if (count == 0 || !orb_vcd_is_blank(next[1 + count]) || (int64_t)value < time ||
                !has_plain_times) {
                break;
            }
            time = (int64_t)value;
            next += 1 + count;
        } else if (code) {
            const bool is_single = orb_vcd_is_blank(next[2]);
            const unsigned id = is_single ? (uint8_t)next[1] : orb_le16(next + 1);
            const uint16_t entry = id < SHORT_ID_COUNT ? body->short_ids[id] : NOT_A_SCALAR;
            if (entry == NOT_A_SCALAR || !(is_single || orb_vcd_is_blank(next[3]))) {
                break;
            }
            orb_edge_writer_set(body->writer, time, entry - 1U, (uint8_t)(code - 1));
            next += is_single ? 2 : 3;
        } else if (!orb_vcd_is_blank(*next)) {
            break;
        }
        line_feeds += *next++ == '\n';
    }
    body->time = time;
    body->tokens.next = next;
    body->tokens.line_feeds += line_feeds;
}

static bool fail_at(Body *body, OrbVcdToken token, const char *fault, GError **error)
{
    const bool is_cut =
        body->tokens.block.unterminated && body->tokens.next + 1 == body->tokens.block.end;
    return orb_vcd_tokens_fail(&body->tokens, error, "\"%.*s\" %s; the file is %s",
                               (int)MIN(token.length, SHOWN_LENGTH), token.text, fault,
                               is_cut ? "cut short" : "damaged");
}

static bool take_time(Body *body, OrbVcdToken token, GError **error)
{
    g_string_append_len(g_string_truncate(body->value, 0), token.text + 1,
                        (gssize)token.length - 1);
    guint64 units;
    OrbTime time = {0};
    if (strlen(body->value->str) == body->value->len &&
        g_ascii_string_to_unsigned(body->value->str, 10, 0, INT64_MAX, &units, NULL)) {
        time.seconds = (int64_t)units;
    } else if (token.length > 1 && strspn(body->value->str, "0123456789") == body->value->len) {
        time.seconds = INT64_MAX;
    } else if (!orb_time_parse(token.text + 1, token.length - 1, &time) || time.seconds < 0) {
        return fail_at(body, token, "is not a time", error);
    }
    if (time.seconds >= INT64_MAX / body->ticks_per_unit - 1) {
        return orb_vcd_tokens_fail(
            &body->tokens, error, "the time is past the limit of 63 bits; use a coarser timescale");
    }
    const int64_t ticks = time.seconds * body->ticks_per_unit +
                          time.femtoseconds / (ORB_FEMTOSECONDS_PER_SECOND / body->ticks_per_unit);
    if (ticks < body->time) {
        return fail_at(body, token, "is earlier than the time before it", error);
    }
    body->time = ticks;
    return true;
}

/* `body->value` holds the bits, most significant first, or is empty for a real or a string. */
static bool take_change(Body *body, OrbVcdToken id, GError **error)
{
    g_string_append_len(g_string_truncate(body->id, 0), id.text, (gssize)id.length);
    const OrbVcdSignal *signal = g_hash_table_lookup(body->header->signals, body->id->str);
    if (!signal || strlen(body->id->str) != id.length) {
        return fail_at(body, id, "is not the identifier of any $var", error);
    }
    const char *bits = body->value->str;
    const size_t length = body->value->len;
    for (uint32_t bit = 0; signal->is_kept && length > 0 && bit < signal->width; bit++) {
        /* A short value is filled out with its first digit, or with 0 if that is 1. */
        const int digit = bit < length ? bits[length - 1 - bit] : bits[0] == '1' ? '0' : bits[0];
        orb_edge_writer_set(body->writer, body->time, signal->first_channel + bit,
                            (uint8_t)(level_codes[digit] - 1));
    }
    return true;
}

static bool take_vector(Body *body, OrbVcdToken token, GError **error)
{
    g_string_truncate(body->value, 0);
    if (g_ascii_tolower(token.text[0]) == 'b') {
        for (size_t i = 1; i < token.length; i++) {
            if (!level_codes[(uint8_t)token.text[i]]) {
                return fail_at(body, token, "is not a binary value", error);
            }
        }
        g_string_append_len(body->value, token.text + 1, (gssize)token.length - 1);
    }
    OrbVcdToken id;
    return orb_vcd_tokens_next(&body->tokens, &id)
               ? take_change(body, id, error)
               : orb_vcd_tokens_fail(&body->tokens, error,
                                     "a value has no identifier; the file is cut short");
}

static bool take_token(Body *body, OrbVcdToken token, GError **error)
{
    static const char *const markers[] = {"$end", "$dumpvars", "$dumpall", "$dumpon", "$dumpoff"};
    const char first = token.text[0];
    if (first == '#') {
        return take_time(body, token, error);
    }
    if (first == '$') {
        for (size_t i = 0; i < G_N_ELEMENTS(markers); i++) {
            if (orb_vcd_token_is(token, markers[i])) {
                return true;
            }
        }
        return orb_vcd_tokens_to_end(&body->tokens, NULL, error);
    }
    if (level_codes[(uint8_t)first] && token.length > 1) {
        g_string_append_c(g_string_truncate(body->value, 0), first);
        return take_change(body, (OrbVcdToken){token.text + 1, token.length - 1}, error);
    }
    return first && strchr("bBrRsS", first)
               ? take_vector(body, token, error)
               : fail_at(body, token, "is neither a time nor a change of value", error);
}

static bool read_body(Body *body, GError **error)
{
    for (OrbVcdToken token; !body->writer->failure;) {
        take_common_tokens(body);
        if (body->tokens.next == body->tokens.block.end) {
            orb_edge_writer_flush(body->writer, body->time);
        }
        if (!orb_vcd_tokens_next(&body->tokens, &token)) {
            break;
        }
        if (!take_token(body, token, error)) {
            return false;
        }
    }
    return orb_lines_finish(body->tokens.lines, error);
}

/* Migen writes times such as #3.2. The header has been read, so the head is at hand. */
static bool has_fractional_times(OrbInput *input)
{
    OrbHead head = {0};
    orb_input_peek(input, &head.bytes, NULL);
    g_autofree char *text = orb_lines_decode(head.bytes);
    head.text = text;
    return orb_head_matches(&head, "(^|\\s)#\\d+\\.\\d");
}

static bool read_vcd(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                     GError **error)
{
    g_autoptr(OrbLines) lines = orb_lines_new(input);
    orb_lines_allow_long(lines);
    g_auto(OrbVcdHeader) header = {0};
    g_autoptr(OrbEdgeWriter) writer = orb_edge_writer_new(&sink->edges);
    g_autoptr(GString) value = g_string_new(NULL);
    g_autoptr(GString) id = g_string_new(NULL);
    g_autofree Body *body = g_new0(Body, 1);
    body->tokens.lines = lines;
    body->header = &header;
    body->writer = writer;
    body->value = value;
    body->id = id;
    if (!orb_vcd_header_read(&body->tokens, &header, error) ||
        !orb_vcd_channels_add(input, &header, options, &sink->notes, writer, error)) {
        return false;
    }
    index_short_ids(body);
    body->ticks_per_unit = has_fractional_times(input) ? FRACTION_TICKS : 1;
    const double units_per_second =
        options->sample_rate > 0 ? options->sample_rate : header.ticks_per_second;
    GError *damage = NULL;
    if (orb_edge_writer_begin(writer, units_per_second * (double)body->ticks_per_unit, 0)) {
        read_body(body, &damage);
    }
    return orb_edge_writer_end(writer, body->time, damage, error);
}

static OrbConfidence probe_vcd(const OrbHead *head)
{
    return orb_head_matches(
               head, "^[ \\t]*\\$(date|version|timescale|comment|scope|var)\\s[^$]*\\$end\\b|"
                     "^[ \\t]*\\$(var|enddefinitions)\\s.*\\$end\\b")
               ? ORB_PROBE_CERTAIN
               : ORB_PROBE_NO;
}

const OrbFormat orb_format_vcd = {
    .name = "vcd",
    .description = "Value Change Dump from a simulator or an analyzer",
    .kind = ORB_FORMAT_WAVEFORM,
    .probe = probe_vcd,
    .read = read_vcd,
};
