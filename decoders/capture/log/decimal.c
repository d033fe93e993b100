/* Bytes as decimal numbers, which the manuals also use: 254 88. */
#include "decoders/capture/log/byte_list.h"

static OrbConfidence probe_decimal(const OrbHead *head)
{
    return orb_byte_list_probe(head, ORB_LIST_DECIMAL);
}

static void read_list(OrbFeed *feed)
{
    orb_byte_list_read(feed, ORB_LIST_DECIMAL);
}

static bool read_decimal(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                         GError **error)
{
    static const OrbFeedReader reader = {.read = read_list};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_decimal = {
    .name = "decimal",
    .description = "A list of decimal bytes",
    .kind = ORB_FORMAT_LOG,
    .probe = probe_decimal,
    .read = read_decimal,
};
