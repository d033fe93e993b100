/* Pasted hex, with > and < for the direction. */
#include "decoders/capture/log/byte_list.h"

static OrbConfidence probe_hex(const OrbHead *head)
{
    return orb_byte_list_probe(head, ORB_LIST_HEX);
}

static void read_list(OrbFeed *feed)
{
    orb_byte_list_read(feed, ORB_LIST_HEX);
}

static bool read_hex(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                     GError **error)
{
    static const OrbFeedReader reader = {.read = read_list};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_hex = {
    .name = "hex",
    .description = "Pasted hex, in any common spelling",
    .kind = ORB_FORMAT_LOG,
    .probe = probe_hex,
    .read = read_hex,
};
