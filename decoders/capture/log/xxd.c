/* xxd with any grouping, and its -a, -b, -d and -e. Its -p is pasted hex, and its -i a C array. */
#include "decoders/capture/log/dump.h"

static OrbConfidence probe_xxd(const OrbHead *head)
{
    return orb_head_matches(head, "^\\s*(0[0-9A-F]{6,15}:\\h+([0-9A-F]{2})+\\b|"
                                  "(0x)?0{4,6}:(\\h+([0-9A-F]{2})+\\b){2})")
               ? ORB_PROBE_CERTAIN
               : ORB_PROBE_NO;
}

static void read_rows(OrbFeed *feed)
{
    orb_dump_read(feed, ORB_DUMP_XXD);
}

static bool read_xxd(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                     GError **error)
{
    static const OrbFeedReader reader = {.read = read_rows};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_xxd = {
    .name = "xxd",
    .description = "xxd dump",
    .kind = ORB_FORMAT_LOG,
    .probe = probe_xxd,
    .read = read_xxd,
};
