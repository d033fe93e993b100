/* The I2C sniffers of the Bus Pirate and of pigpio: [0x50+0xFE+0x58+] or [50+FE+58+]. */
#include "decoders/capture/feed.h"
#include "decoders/capture/scan.h"

#include <string.h>

#define SNIFFED_CHARACTERS "[]+-0123456789ABCDEFabcdefXx \t"

/* A terminal may have wrapped the line anywhere, so a byte is gathered a character at a time. */
typedef struct {
    OrbFeed *feed;
    OrbFeedStream *stream;
    bool expects_address;
    char digits[sizeof "0xFE"];
    size_t digit_count;
} Sniff;

static OrbConfidence probe_bus_pirate(const OrbHead *head)
{
    return orb_head_matches(
               head, "\\[ ?(0x)?[0-9A-F]{2} ?(\\+ ?(0x)?[0-9A-F]{2} ?[-+]|[-+] ?\\] ?\\s*\\[)|"
                     "\\[0x[0-9A-F]{2}[-+](\\]|0x)")
               ? ORB_PROBE_LIKELY
               : ORB_PROBE_NO;
}

static void lose(Sniff *sniff)
{
    sniff->digit_count = 0;
    orb_feed_lose(sniff->feed, sniff->stream, ORB_FROM_HOST,
                  "the sniffer dropped data; it keeps up only with a slow bus");
}

static bool take_byte(Sniff *sniff, OrbAck ack)
{
    sniff->digits[sniff->digit_count] = '\0';
    const char *next = sniff->digits;
    orb_scan_literal(&next, "0x");
    uint8_t byte;
    if (!orb_scan_byte(&next, 16, 2, &byte) || *next) {
        return false;
    }
    sniff->digit_count = 0;
    if (sniff->expects_address) {
        sniff->expects_address = false;
        return orb_feed_start(sniff->feed, sniff->stream, orb_value_exact(byte >> 1),
                              byte & 1 ? ORB_FROM_DEVICE : ORB_FROM_HOST, ack);
    }
    return orb_feed_data(sniff->feed, sniff->stream, orb_value_exact(byte), ack);
}

static void take_condition(Sniff *sniff, bool is_start)
{
    if (sniff->digit_count > 0 || sniff->expects_address ||
        (!is_start && !sniff->stream->in_transfer)) {
        lose(sniff);
    }
    if (!is_start) {
        orb_feed_stop(sniff->feed, sniff->stream);
    }
    sniff->expects_address = is_start;
}

static void take_character(Sniff *sniff, char character)
{
    if (character == '[' || character == ']') {
        take_condition(sniff, character == '[');
    } else if (character == '+' || character == '-') {
        if (!take_byte(sniff, character == '+' ? ORB_ACK_GIVEN : ORB_ACK_REFUSED)) {
            /* If that was the address, the bytes that follow belong to no known device. */
            if (sniff->expects_address) {
                orb_feed_stop(sniff->feed, sniff->stream);
            }
            sniff->expects_address = false;
            lose(sniff);
        }
    } else if (!g_ascii_isspace(character) && sniff->digit_count < sizeof sniff->digits - 1) {
        sniff->digits[sniff->digit_count++] = character;
    } else if (!g_ascii_isspace(character)) {
        sniff->digits[0] = '?';
    }
}

/* The first START that an address and its acknowledge mark follow, or NULL. */
static const char *find_start(const char *text)
{
    for (; (text = strchr(text, '[')); text++) {
        const char *next = text + 1;
        uint8_t byte;
        orb_scan_literal(&next, "0x");
        if (orb_scan_byte(&next, 16, 2, &byte) && (*next == '+' || *next == '-')) {
            return text;
        }
    }
    return NULL;
}

static void take_line(Sniff *sniff, const char *text)
{
    const bool is_open = sniff->expects_address || sniff->stream->in_transfer;
    const size_t length = strspn(text, SNIFFED_CHARACTERS);
    const bool has_marks = strcspn(text, "[]+") < length;
    /* Anything else is a prompt, a menu or a banner, which sniffed data may follow. */
    const bool is_sniffed =
        text[length] ? has_marks && (is_open || find_start(text) == text) : has_marks || is_open;
    for (const char *next = is_sniffed ? text : find_start(text); next; next = find_start(next)) {
        const char *end = next + strspn(next, SNIFFED_CHARACTERS);
        while (*end && end > next && !strchr("[]+-", end[-1])) {
            end--;
        }
        for (; next < end; next++) {
            take_character(sniff, *next);
        }
        if (*end && (sniff->expects_address || sniff->stream->in_transfer) && strpbrk(end, "[]+")) {
            orb_feed_reject(sniff->feed, end, "a byte of the open transfer");
            return;
        }
        next += *next == '[';
    }
    if (!is_sniffed && !find_start(text) && strstr(text, "+0x")) {
        orb_feed_reject(sniff->feed, text, "the sniffer's output");
    }
}

static void read_sniff(OrbFeed *feed)
{
    Sniff sniff = {.feed = feed,
                   .stream = orb_feed_stream(feed, &(OrbStreamInfo){.name = "", .is_i2c = true})};
    orb_lines_allow_long(orb_feed_lines(feed));
    for (OrbLine line; orb_feed_next_line(feed, &line);) {
        take_line(&sniff, line.text);
    }
    if (sniff.digit_count > 0 && !take_byte(&sniff, ORB_ACK_UNSEEN)) {
        orb_feed_fail(feed, "the file ends inside a byte; it is cut short");
    }
}

static bool read_bus_pirate(OrbInput *input, const OrbReadOptions *options,
                            const OrbCaptureSink *sink, GError **error)
{
    static const OrbFeedReader reader = {.read = read_sniff};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_bus_pirate = {
    .name = "bus-pirate",
    .description = "Bus Pirate or pigpio I2C sniff",
    .kind = ORB_FORMAT_DECODED,
    .probe = probe_bus_pirate,
    .read = read_bus_pirate,
};
