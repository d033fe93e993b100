#include "decoders/capture/log/dump.h"

#include "decoders/capture/log/dump_row.h"
#include "decoders/capture/scan.h"

enum {
    REPEAT_LIMIT_MIB = 16, /* that all the * rows of a file may stand for */
    OFFSET_DIGITS_MIN = 4,
    BASE_COUNT = 3,
};

static const unsigned offset_bases[BASE_COUNT] = {16, 8, 10};

/* The same digits in each base. A base is dropped once the offsets do not add up in it. */
typedef struct {
    bool possible[BASE_COUNT];
    uint64_t in[BASE_COUNT];
} Offset;

/* A row waits for the next offset, which says how often it repeats and whether it was padded. */
typedef struct {
    OrbFeed *feed;
    OrbFeedStream *stream;
    OrbDumpStyle style;
    bool started;
    Offset offset;
    OrbDumpRow row;
    bool repeats;
    uint64_t repeated; /* bytes */
} Dump;

static bool scan_offset(const char **next, OrbDumpStyle style, Offset *offset)
{
    const char *text = *next;
    orb_scan_blanks(&text);
    orb_scan_literal(&text, "0x");
    const size_t width = orb_scan_count_digits(text, 16);
    for (size_t i = 0; i < BASE_COUNT; i++) {
        const char *digits = text;
        offset->possible[i] =
            orb_scan_number(&digits, offset_bases[i], &offset->in[i]) && digits == text + width;
    }
    text += width;
    const char *after = text;
    const bool is_marked =
        style == ORB_DUMP_XXD ? *text++ == ':' : !*text || orb_scan_blanks(&after);
    *next = text;
    return width >= OFFSET_DIGITS_MIN && is_marked && offset->possible[0];
}

static bool fits(const Dump *dump, uint64_t distance, bool is_last)
{
    const size_t count = dump->row.count;
    if (dump->repeats) {
        return count > 0 && distance >= count && (is_last || distance % count == 0);
    }
    return distance == count ||
           (is_last && distance < count && distance + dump->row.group_size > count);
}

static void give(Dump *dump, uint64_t length)
{
    for (size_t part; length > 0 && dump->row.count > 0; length -= part) {
        part = (size_t)MIN(length, dump->row.count);
        orb_feed_bytes(dump->feed, dump->stream, ORB_FROM_HOST, dump->row.bytes, part);
    }
    dump->row.count = 0;
}

/* Gives the waiting row, up to `offset`. */
static bool advance(Dump *dump, Offset *offset, bool is_last)
{
    uint64_t distance = dump->row.count;
    bool adds_up = false;
    for (size_t i = BASE_COUNT; i-- > 0;) {
        offset->possible[i] = offset->possible[i] && dump->offset.possible[i] &&
                              offset->in[i] >= dump->offset.in[i] &&
                              fits(dump, offset->in[i] - dump->offset.in[i], is_last);
        adds_up |= offset->possible[i];
        distance = offset->possible[i] ? offset->in[i] - dump->offset.in[i] : distance;
    }
    if (!adds_up) {
        return orb_feed_fail(dump->feed, "the offset does not follow from the row before, so a row "
                                         "is missing or damaged");
    }
    dump->repeated += dump->repeats ? distance : 0;
    if (dump->repeated > (uint64_t)REPEAT_LIMIT_MIB << 20) {
        return orb_feed_fail(dump->feed,
                             "the * rows stand for more than the limit of %d MiB; dump "
                             "the file again without them",
                             REPEAT_LIMIT_MIB);
    }
    give(dump, distance);
    dump->repeats = false;
    return true;
}

static void take_row(Dump *dump, const OrbLine *line, const char *groups, Offset offset)
{
    OrbDumpRow row = {.little_endian = dump->row.little_endian};
    const bool is_whole = orb_dump_row_parse(&row, groups, dump->style);
    const bool had_text = dump->row.has_text;
    if (dump->started && (offset.in[0] > 0 || dump->repeats)) {
        if (!advance(dump, &offset, is_whole && row.count == 0)) {
            return;
        }
    } else if (offset.in[0] > 0) {
        orb_feed_note(dump->feed, NULL, ORB_NOTE_DATA_LOST,
                      "the dump does not start at offset 0, so the bytes before this are missing");
    } else {
        give(dump, dump->row.count); /* one dump follows another */
    }
    dump->started = true;
    dump->offset = offset;
    dump->row = row;
    if (!is_whole) {
        orb_feed_reject(dump->feed, line->text, "a whole row of bytes in hex or octal");
    } else if (line->unterminated && had_text && !row.has_text && row.count > 0 &&
               row.bytes[0] != ' ') {
        orb_feed_fail(dump->feed, "the last row has no text column; it is cut short");
    }
}

static void take_line(Dump *dump, const OrbLine *line)
{
    const char *next = line->text;
    Offset offset;
    if (scan_offset(&next, dump->style, &offset) &&
        (dump->started || offset.in[0] == 0 || *line->text == '0' ||
         orb_scan_holds_hex(line->text))) {
        take_row(dump, line, next, offset);
        return;
    }
    next = line->text;
    if (dump->started && orb_scan_literal(&next, "*") && orb_scan_is_end(next)) {
        dump->repeats = true;
        return;
    }
    /* A title, a shell's prompt or the fence of a code block. */
    const bool is_prose = !dump->started || orb_scan_is_end(next) || !g_ascii_isxdigit(*next);
    if (!is_prose || orb_scan_holds_hex(next)) {
        orb_feed_reject(dump->feed, line->text, "a row of the dump");
    }
}

void orb_dump_read(OrbFeed *feed, OrbDumpStyle style)
{
    Dump dump = {.feed = feed,
                 .stream = orb_feed_stream(feed, &(OrbStreamInfo){.name = "", .directed = true}),
                 .style = style};
    for (OrbLine line; orb_feed_next_line(feed, &line);) {
        take_line(&dump, &line);
    }
    if (!dump.started) {
        orb_feed_fail(feed, "there is no row of a dump up to here");
    } else if (dump.repeats) {
        orb_feed_fail(feed, "no offset says how far the * row reaches; the dump is cut short");
    } else if (style == ORB_DUMP_HEXDUMP && dump.row.group_size > 1 && dump.row.count > 0 &&
               dump.row.bytes[dump.row.count - 1] == 0) {
        orb_feed_note(feed, NULL, ORB_NOTE_DATA_LOST,
                      "the last offset is missing, so the last 00 may be padding");
    }
    give(&dump, dump.row.count);
}
