/* hexdump and od, in bytes or in the little-endian words that they print by default. */
#include "decoders/capture/log/dump.h"

static OrbConfidence probe_hexdump(const OrbHead *head)
{
    return orb_head_matches(head,
                            "^\\h*([0-9A-F]{8}(\\h+[0-9A-F]{2}){1,16}\\h+\\||"
                            "0{7}\\h+[0-9A-F]{2,8}\\b|"
                            "0{6,8}(\\h+([0-9A-F]{2}|[0-9A-F]{4})\\b){2}|"
                            "0000\\h{2,}[0-9A-F]{2} [0-9A-F]{2}\\b|"
                            "00[0-9A-F]{3,5}0((\\h+[0-9A-F]{2}){16}|(\\h+[0-9A-F]{4}){8})\\b)")
               ? ORB_PROBE_CERTAIN
               : ORB_PROBE_NO;
}

static void read_rows(OrbFeed *feed)
{
    orb_dump_read(feed, ORB_DUMP_HEXDUMP);
}

static bool read_hexdump(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                         GError **error)
{
    static const OrbFeedReader reader = {.read = read_rows};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_hexdump = {
    .name = "hexdump",
    .description = "hexdump -C, plain hexdump or od",
    .kind = ORB_FORMAT_LOG,
    .probe = probe_hexdump,
    .read = read_hexdump,
};
