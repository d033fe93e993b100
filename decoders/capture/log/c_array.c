/* The initializers of arrays in C, and in languages that look like it. */
#include "decoders/capture/log/byte_list.h"

static OrbConfidence probe_c_array(const OrbHead *head)
{
    return orb_head_matches(head,
                            "\\]([\\w\\s]*=)?\\s*\\{|\\w\\s*=\\s*\\{|\\bchar\\b[^=;\\n]*=\\s*\"")
               ? orb_byte_list_probe(head, ORB_LIST_SOURCE)
               : ORB_PROBE_NO;
}

static void read_list(OrbFeed *feed)
{
    orb_byte_list_read(feed, ORB_LIST_SOURCE);
}

static bool read_c_array(OrbInput *input, const OrbReadOptions *options, const OrbCaptureSink *sink,
                         GError **error)
{
    static const OrbFeedReader reader = {.read = read_list};
    return orb_feed_run(&reader, input, options, sink, error);
}

const OrbFormat orb_format_c_array = {
    .name = "c-array",
    .description = "C array or string initializers",
    .kind = ORB_FORMAT_LOG,
    .probe = probe_c_array,
    .read = read_c_array,
};
