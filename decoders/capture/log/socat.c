/* socat -x, with or without -v. Which of > and < is the host depends on the order of its arguments.
 */
#include "decoders/capture/feed.h"
#include "decoders/capture/log/log_clock.h"
#include "decoders/capture/scan.h"

#include <math.h>
#include <string.h>

enum {
    PADDED_FRACTION_DIGITS = 9
};

typedef struct {
    OrbFeed *feed;
    OrbFeedStream *stream;
    uint64_t remaining; /* bytes that the last header announced */
    bool has_bytes;
    bool has_nanoseconds;
    OrbLogClock clock;
} Log;

static OrbConfidence probe_socat(const OrbHead *head)
{
    return orb_head_matches(head, "^\\h*[<>]\\h+\\d{4}/\\d\\d/\\d\\d\\h+[\\d:]+[.,]\\d{6}")
               ? ORB_PROBE_CERTAIN
               : ORB_PROBE_NO;
}

/* Version 1.7.4 pads microseconds to nine digits. */
static bool scan_time(Log *log, const char **next)
{
    const char *start = *next;
    double seconds;
    if (!orb_scan_clock(next, &seconds)) {
        return false;
    }
    const char *point = start + strcspn(start, ".,");
    uint64_t fraction;
    if (*next - point == 1 + PADDED_FRACTION_DIGITS &&
        orb_scan_number(&(const char *){point + 1}, 10, &fraction)) {
        log->has_nanoseconds |= fraction >= G_USEC_PER_SEC;
        seconds =
            log->has_nanoseconds ? seconds : floor(seconds) + (double)fraction / G_USEC_PER_SEC;
    }
    orb_log_clock_set(&log->clock, seconds);
    return true;
}

static bool take_header(Log *log, const char *next, const char *direction)
{
    uint64_t date, from;
    if (!orb_scan_number(&next, 10, &date) || !orb_scan_field(&next, "/", 10, &date) ||
        !orb_scan_field(&next, "/", 10, &date) || !scan_time(log, &next) ||
        !orb_scan_field(&next, "length=", 10, &log->remaining) ||
        !orb_scan_field(&next, "from=", 10, &from)) {
        return false;
    }
    log->stream = orb_feed_stream(log->feed, &(OrbStreamInfo){.name = direction});
    log->stream->timed = true;
    log->stream->t = log->clock.t;
    uint64_t *expected = log->stream->state;
    if (from > *expected) {
        orb_feed_lose(log->feed, log->stream, ORB_FROM_HOST,
                      "from= shows that earlier blocks are missing from the log");
    }
    *expected = from + log->remaining;
    return true;
}

/* With -v, two blanks or more stand between the hex and its text, which may look like hex too. */
static bool take_bytes(Log *log, const char *next)
{
    orb_scan_blanks(&next);
    do {
        uint8_t byte;
        if (orb_scan_count_digits(next, 16) != 2 || !orb_scan_byte(&next, 16, 2, &byte)) {
            return false;
        }
        orb_feed_bytes(log->feed, log->stream, ORB_FROM_HOST, &byte, 1);
        log->has_bytes = true;
    } while (--log->remaining > 0 && orb_scan_blanks(&next) == 1 && *next);
    return true;
}

static void take_line(Log *log, const char *text)
{
    const char *next = text;
    const char *direction = orb_scan_literal(&next, ">")   ? ">"
                            : orb_scan_literal(&next, "<") ? "<"
                                                           : NULL;
    if (log->remaining == 0) {
        /* The rest are titles, the -- that ends a block, and socat's own messages. */
        if (direction ? !take_header(log, next, direction) : orb_scan_holds_hex(text)) {
            orb_feed_reject(log->feed, text, "the header of a block");
        }
    } else if (!take_bytes(log, text)) {
        g_autofree char *expected =
            log->has_bytes
                ? g_strdup_printf("the %" G_GUINT64_FORMAT " more bytes that length= announces",
                                  log->remaining)
                : g_strdup("hex; socat -v alone loses bytes, so run it with -x");
        orb_feed_reject(log->feed, text, expected);
    }
}

static void read_log(OrbFeed *feed)
{
    Log log = {.feed = feed};
    orb_lines_allow_long(orb_feed_lines(feed));
    for (OrbLine line; orb_feed_next_line(feed, &line);) {
        if (!orb_scan_is_end(line.text)) {
            take_line(&log, line.text);
        }
    }
    if (!log.stream) {
        orb_feed_fail(feed, "there is no block of socat -x up to here");
    } else if (log.remaining > 0) {
        orb_feed_fail(
            feed, "the log is cut short: the last block lacks %" G_GUINT64_FORMAT " of its bytes",
            log.remaining);
    }
}

static bool read_socat(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                       GError **error)
{
    static const OrbFeedReader reader = {.read = read_log, .state_size = sizeof(uint64_t)};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_socat = {
    .name = "socat",
    .description = "socat -x log",
    .kind = ORB_FORMAT_LOG,
    .probe = probe_socat,
    .read = read_socat,
};
