/* The bytes that a host sent, with no times. */
#include "decoders/capture/format.h"

enum {
    CHUNK_SIZE = 64 * 1024
};

static bool read_raw(OrbInput *input, const OrbReadOptions *options G_GNUC_UNUSED,
                     const OrbCaptureSink *sink, GError **error)
{
    const OrbStreamSink *streams = &sink->streams;
    if (!streams->stream(streams->context, &(OrbStreamInfo){.name = "", .directed = true}, error)) {
        return false;
    }
    g_autofree uint8_t *chunk = g_malloc(CHUNK_SIZE);
    OrbWireEvent event = {.kind = ORB_WIRE_BYTES, .from = ORB_FROM_HOST, .data = chunk};
    while (orb_input_read(input, chunk, CHUNK_SIZE, &event.length, error)) {
        if (event.length == 0) {
            return true;
        }
        if (!streams->event(streams->context, 0, &event, error)) {
            return false;
        }
    }
    return false;
}

const OrbFormat orb_format_raw = {
    .name = "raw",
    .description = "Raw bytes that a host sent",
    .kind = ORB_FORMAT_LOG,
    .read = read_raw,
};
