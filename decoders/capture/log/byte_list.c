#include "decoders/capture/log/byte_list.h"

#include "decoders/capture/log/list_line.h"
#include "decoders/capture/scan.h"
#include "decoders/protocol/model.h"

#include <string.h>

#define BINARY_PREFIX "11111110"

enum {
    FIRST_OPCODE = 0x21,
    LAST_OPCODE = 0xDF,
    GUESS_BYTES_MIN = 4,
    UNREADABLE_BYTES_MIN = 8, /* for a guess, where they do not spell text */
};

typedef struct {
    size_t good_lines;
    size_t bad_lines;
    size_t bytes;
    size_t bare[ORB_RADIX_COUNT]; /* numbers that have no other reading */
    size_t commands;
    size_t damaged_commands; /* lines of hex that break off just after a prefix */
    bool spells_text;
    bool after_prefix;
} Survey;

/* For a line that fails above the first byte. "A title" starts with a byte too, but only one. */
static bool is_title(const OrbListScanner *scanner, const char *text)
{
    const char *start = text;
    return !scanner->is_source && scanner->bytes->len < 2 && !orb_scan_holds_hex(text) &&
           !orb_scan_literal(&start, "FE ") && !orb_scan_literal(&start, "0x") &&
           !orb_scan_literal(&start, "254") && !orb_scan_literal(&start, "\\") &&
           !strcasestr(text, "\\xFE");
}

static const char *scan_line(OrbListScanner *scanner, const char *text, bool continues,
                             bool is_first)
{
    const char *start = text;
    if (is_first && orb_scan_literal(&start, BINARY_PREFIX) && !g_ascii_isalnum(*start)) {
        scanner->is_binary = true;
    }
    return orb_list_scan_line(scanner, text, continues);
}

static void survey_bytes(Survey *survey, const GArray *bytes, OrbRadix radix)
{
    for (guint i = 0; i < bytes->len; i++) {
        const OrbValue value = g_array_index(bytes, OrbListByte, i).value;
        const OrbRadix first = orb_radix_first(value.radixes);
        const uint8_t byte = value.in[value.radixes & ORB_RADIX_BIT(radix) ? radix : first];
        survey->bare[first] += value.radixes == ORB_RADIX_BIT(first);
        survey->commands += survey->after_prefix && byte >= FIRST_OPCODE && byte <= LAST_OPCODE;
        survey->after_prefix = byte == ORB_PREFIX;
        survey->spells_text &= g_ascii_isprint(byte) || g_ascii_isspace(byte);
    }
    survey->bytes += bytes->len;
}

static Survey survey_head(const OrbHead *head, OrbListScanner *scanner, OrbRadix radix)
{
    Survey survey = {.spells_text = true};
    g_auto(GStrv) lines = g_strsplit(head->text, "\n", -1);
    for (char **line = lines; *line; line++) {
        const bool is_damaged = scan_line(scanner, *line, false, survey.bytes == 0) != NULL;
        const bool is_cut = !head->whole && !line[1];
        if (is_damaged && survey.bytes == 0 && is_title(scanner, *line) && !is_cut) {
            scanner->labels++;
            continue;
        }
        /* The head may end inside a long run of digits. */
        if (is_damaged && is_cut && **line) {
            (*line)[strlen(*line) - 1] = '\0';
            orb_list_scan_line(scanner, *line, false);
        }
        survey.bad_lines += is_damaged && !is_cut;
        survey.good_lines += scanner->bytes->len > 1 || (!is_damaged && scanner->bytes->len > 0);
        survey_bytes(&survey, scanner->bytes, radix);
        survey.damaged_commands += is_damaged && survey.after_prefix && orb_scan_holds_hex(*line);
    }
    return survey;
}

static OrbRadix radix_of(OrbListStyle style)
{
    return style == ORB_LIST_HEX ? ORB_RADIX_HEX : ORB_RADIX_DECIMAL;
}

/* However few they are, "3F 58" and "> FF" are no text for a display. "12 34" and "AB CD" may be.
 */
static bool is_plainly_hex(const OrbHead *head, const Survey *survey)
{
    const bool has_hex_digits = survey->bare[ORB_RADIX_HEX] > 0 && orb_head_matches(head, "\\d");
    return orb_head_matches(head, "\\A[\\s>]*+((0x)?[0-9A-F]{2}\\b[\\s,>]*+)++\\z") &&
           (orb_head_matches(head, "\\A\\s*(> |0x)") || (survey->bytes > 1 && has_hex_digits));
}

OrbConfidence orb_byte_list_probe(const OrbHead *head, OrbListStyle style)
{
    if (!head->text) {
        return ORB_PROBE_NO;
    }
    g_autoptr(GArray) bytes = g_array_new(false, false, sizeof(OrbListByte));
    OrbListScanner scanner = {.bytes = bytes, .is_source = style == ORB_LIST_SOURCE};
    const Survey survey = survey_head(head, &scanner, radix_of(style));
    if (style == ORB_LIST_SOURCE) {
        const bool is_array = survey.bad_lines > 0 && orb_head_matches(head, "\\]|\\b0x");
        return survey.bytes > 1 || is_array || (survey.bytes > 0 && survey.bad_lines == 0)
                   ? ORB_PROBE_LIKELY
                   : ORB_PROBE_NO;
    }
    const size_t only_hex = survey.bare[ORB_RADIX_HEX];
    const bool is_decimal = survey.bare[ORB_RADIX_DECIMAL] > only_hex;
    if (is_decimal != (style == ORB_LIST_DECIMAL)) {
        return ORB_PROBE_NO;
    }
    if (survey.damaged_commands > 0) {
        return ORB_PROBE_LIKELY;
    }
    if (survey.bad_lines > survey.good_lines) {
        return ORB_PROBE_NO;
    }
    const bool is_clean = survey.bad_lines == 0;
    if ((survey.commands > 0 && (is_clean || !is_decimal || survey.bytes >= GUESS_BYTES_MIN)) ||
        (is_clean && scanner.labels == 0 && scanner.marked >= GUESS_BYTES_MIN)) {
        return ORB_PROBE_LIKELY;
    }
    if (is_clean && survey.bytes > 0 && is_plainly_hex(head, &survey)) {
        return ORB_PROBE_POSSIBLE;
    }
    const bool has_numbers = scanner.marked > 0 || orb_head_matches(head, "\\A[^\"']*\\d");
    return is_clean && scanner.labels == 0 && has_numbers && survey.bytes >= GUESS_BYTES_MIN &&
                   (survey.spells_text || (only_hex > 0 && survey.bytes >= UNREADABLE_BYTES_MIN))
               ? ORB_PROBE_POSSIBLE
               : ORB_PROBE_NO;
}

static void give(OrbFeed *feed, OrbFeedStream *stream, const GArray *bytes)
{
    for (guint i = 0; i < bytes->len; i++) {
        const OrbListByte *byte = &g_array_index(bytes, OrbListByte, i);
        if (!orb_feed_value(feed, stream, byte->from, byte->value, 0)) {
            orb_feed_fail(feed, "byte %u of the line is in %s, but %s %s", i + 1,
                          orb_radix_name(orb_radix_first(byte->value.radixes)),
                          orb_feed_options(feed)->radix ? "--radix says" : "those before it are in",
                          orb_radix_name(orb_radix_first(stream->radixes)));
            return;
        }
    }
}

/* One digit may be a byte, but not at the very end of a file that writes two. */
static bool ends_in_half_a_byte(const OrbLine *line)
{
    enum {
        TAIL_LENGTH = 64
    };
    return line->unterminated &&
           g_regex_match_simple("\\b((0x)?[0-9A-F]{2}[ ,]+){4}(0x)?[0-9A-F]\\z",
                                line->text + line->length - MIN(line->length, TAIL_LENGTH),
                                G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

void orb_byte_list_read(OrbFeed *feed, OrbListStyle style)
{
    const OrbReadOptions *options = orb_feed_options(feed);
    g_autoptr(GArray) bytes = g_array_new(false, false, sizeof(OrbListByte));
    OrbListScanner scanner = {.bytes = bytes,
                              .is_source = style == ORB_LIST_SOURCE,
                              .is_binary = options->radix == ORB_RADIX_BINARY};
    OrbFeedStream *stream = orb_feed_stream(feed, &(OrbStreamInfo){.name = "", .directed = true});
    if (!options->radix) {
        stream->radixes = options->format
                              ? ORB_RADIX_BIT(radix_of(style))
                              : ORB_RADIX_BIT(ORB_RADIX_HEX) | ORB_RADIX_BIT(ORB_RADIX_DECIMAL);
    }
    orb_lines_allow_long(orb_feed_lines(feed));
    bool started = false;
    for (OrbLine line; orb_feed_next_line(feed, &line);) {
        const char *damage = scan_line(&scanner, line.text, line.continues, !started);
        if (damage && !started && is_title(&scanner, line.text)) {
            orb_feed_note(feed, NULL, ORB_NOTE_DETECTED,
                          "text above the bytes is taken for a title");
            continue;
        }
        started |= bytes->len > 0;
        /* Who writes 0x before some numbers means the others to be decimal. */
        stream->likelier = scanner.marked > 0 ? ORB_RADIX_DECIMAL : radix_of(style);
        const bool is_cut =
            !damage && bytes->len > 1 && style == ORB_LIST_HEX && ends_in_half_a_byte(&line);
        g_array_set_size(bytes, bytes->len - is_cut);
        give(feed, stream, bytes);
        if (is_cut) {
            orb_feed_fail(feed, "the file ends inside a byte; it is cut short");
        } else if (damage) {
            orb_feed_reject(feed, damage, "a byte; a comment starts with # or //");
        }
    }
    if (scanner.depth > 0 || scanner.in_comment) {
        orb_feed_fail(feed, "the file ends inside %s; it is cut short",
                      scanner.in_comment ? "a comment" : "an array");
    } else if (!started) {
        orb_feed_fail(feed, "there is no byte up to here");
    } else if (scanner.initializers > 1) {
        orb_feed_note(feed, NULL, ORB_NOTE_DETECTED,
                      "the arrays up to here are read as one stream, in their order");
    }
}
