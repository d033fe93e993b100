#include "decoders/capture/waveform/saleae_export.h"

#include "decoders/capture/waveform/byte_reader.h"
#include "decoders/capture/waveform/little_endian.h"
#include "decoders/capture/waveform/saleae.h"

#include <math.h>

enum {
    /* A digital chunk: level, from version 1 a sample rate, and then these. */
    CHUNK_BEGIN = 0,
    CHUNK_END = 8,
    CHUNK_COUNT = 16,
    CHUNK_TAIL_LENGTH = 24,

    ANALOG_RATE = 8,
    ANALOG_DOWNSAMPLE = 16,
    ANALOG_COUNT = 24,
    ANALOG_HEADER_LENGTH = 32,
    ANALOG_BATCH = 1024,
};

static const double longest_capture_s = 4e6; /* picoseconds must fit 63 bits */

struct OrbSaleaeExport {
    OrbByteReader reader;
    uint32_t version;
    double analog_rate;
    uint64_t chunks_left;
    double begin_s;
    double end_s;
    uint64_t values_left;
    bool starts_chunk;
    uint8_t level;

    uint32_t channel;
    double origin_s;
    int64_t time;
};

static bool read_chunk_head(OrbSaleaeExport *export, GError **error)
{
    const size_t lead = sizeof(uint32_t) + (export->version == 1 ? sizeof(double) : 0);
    const uint8_t *head = orb_byte_reader_take(&export->reader, lead + CHUNK_TAIL_LENGTH, error);
    if (!head) {
        return false;
    }
    export->level = orb_le32(head) ? ORB_LEVEL_HIGH : ORB_LEVEL_LOW;
    export->begin_s = orb_le_double(head + lead + CHUNK_BEGIN);
    export->end_s = orb_le_double(head + lead + CHUNK_END);
    export->values_left = orb_le64(head + lead + CHUNK_COUNT);
    export->starts_chunk = true;
    export->chunks_left--;
    return (orb_le32(head) <= 1 && isfinite(export->begin_s) && isfinite(export->end_s)) ||
           orb_byte_reader_fail(&export->reader, error, "the level or the times are damaged");
}

static bool read_digital_header(OrbSaleaeExport *export, GError **error)
{
    export->chunks_left = 1;
    if (export->version == 1) {
        const uint8_t *count = orb_byte_reader_take(&export->reader, sizeof(uint64_t), error);
        if (!count) {
            return false;
        }
        export->chunks_left = orb_le64(count);
    }
    return export->chunks_left == 0 || read_chunk_head(export, error);
}

static bool read_analog_header(OrbSaleaeExport *export, GError **error)
{
    const uint8_t *header = orb_byte_reader_take(&export->reader, ANALOG_HEADER_LENGTH, error);
    if (!header) {
        return false;
    }
    const uint64_t rate = orb_le64(header + ANALOG_RATE);
    const uint64_t downsample = orb_le64(header + ANALOG_DOWNSAMPLE);
    export->begin_s = orb_le_double(header);
    export->values_left = orb_le64(header + ANALOG_COUNT);
    if (rate == 0 || downsample == 0 || !isfinite(export->begin_s)) {
        return orb_byte_reader_fail(&export->reader, error, "the header is damaged");
    }
    export->analog_rate = (double)rate / (double)downsample;
    return true;
}

static bool read_header(OrbSaleaeExport *export, GError **error)
{
    const OrbInput *input = export->reader.input;
    const uint8_t *header = orb_byte_reader_take(&export->reader, ORB_SALEAE_HEADER_LENGTH, error);
    if (!header) {
        return false;
    }
    if (memcmp(header, ORB_SALEAE_MAGIC, strlen(ORB_SALEAE_MAGIC)) != 0) {
        return orb_input_fail(input, error, "byte 0: it does not start with " ORB_SALEAE_MAGIC);
    }
    export->version = orb_le32(header + ORB_SALEAE_VERSION);
    const uint32_t type = orb_le32(header + ORB_SALEAE_TYPE);
    if (type == ORB_SALEAE_DIGITAL_EXPORT && export->version <= 1) {
        return read_digital_header(export, error);
    }
    if (type == ORB_SALEAE_ANALOG_EXPORT && export->version == 0) {
        return read_analog_header(export, error);
    }
    if (type == ORB_SALEAE_DIGITAL_SAVED) {
        return orb_input_fail(input, error, "is a part of a .sal file; name the .sal file itself");
    }
    return orb_input_fail(input, error,
                          "is a Saleae export of version %u and type %u, which is not "
                          "known; " ORB_SALEAE_ADVICE,
                          export->version, type);
}

OrbSaleaeExport *orb_saleae_export_open(OrbInput *input, GError **error)
{
    g_autofree OrbSaleaeExport *export = g_new0(OrbSaleaeExport, 1);
    export->reader.input = input;
    return read_header(export, error) ? g_steal_pointer(&export) : NULL;
}

void orb_saleae_export_free(void *export)
{
    g_free(export);
}

double orb_saleae_export_begin(const OrbSaleaeExport *export)
{
    return export->begin_s;
}

double orb_saleae_export_analog_rate(const OrbSaleaeExport *export)
{
    return export->analog_rate;
}

static bool move_to(OrbSaleaeExport *export, double time_s, GError **error)
{
    const double since_s = time_s - export->origin_s;
    if (!(fabs(since_s) < longest_capture_s)) {
        return orb_byte_reader_fail(&export->reader, error,
                                    "a time is damaged, or past the limit of 46 days");
    }
    const int64_t time = llround(since_s * ORB_SALEAE_EXPORT_TICKS_PER_SECOND);
    if (time < export->time) {
        return orb_byte_reader_fail(&export->reader, error, "time runs backwards; it is damaged");
    }
    export->time = time;
    return true;
}

/* Leaves `export->time` at the end of the chunk that was finished. */
static bool next_chunk(OrbSaleaeExport *export, bool *after_gap, GError **error)
{
    const double end_s = export->end_s;
    move_to(export, end_s, NULL); /* an end that makes no sense leaves the last edge as the end */
    if (export->chunks_left == 0) {
        orb_byte_reader_finish(&export->reader, error);
        return false;
    }
    if (!read_chunk_head(export, error)) {
        return false;
    }
    *after_gap = export->begin_s > end_s;
    return true;
}

static bool next_edge(void *context, OrbEdge *edge, GError **error)
{
    OrbSaleaeExport *export = context;
    bool after_gap = false;
    if (!export->starts_chunk && export->values_left == 0 &&
        !next_chunk(export, &after_gap, error)) {
        return false;
    }
    if (after_gap) {
        *edge = (OrbEdge){export->time, export->channel, ORB_LEVEL_UNKNOWN};
        return true;
    }
    double time_s = export->begin_s;
    if (!export->starts_chunk) {
        const uint8_t *field = orb_byte_reader_take(&export->reader, sizeof(double), error);
        if (!field) {
            return false;
        }
        time_s = orb_le_double(field);
        export->values_left--;
        export->level = !export->level;
    }
    export->starts_chunk = false;
    const bool moved = move_to(export, time_s, error);
    *edge = (OrbEdge){export->time, export->channel, export->level};
    return moved;
}

OrbEdgeSource orb_saleae_export_edges(OrbSaleaeExport *export, uint32_t channel, double origin_s)
{
    export->channel = channel;
    export->origin_s = origin_s;
    return (OrbEdgeSource){export, next_edge};
}

int64_t orb_saleae_export_time(const OrbSaleaeExport *export)
{
    return export->time;
}

bool orb_saleae_export_fill(OrbSaleaeExport *export, OrbTrace *trace, GError **error)
{
    while (export->values_left > 0) {
        float volts[ANALOG_BATCH];
        const size_t count = (size_t)MIN(export->values_left, ANALOG_BATCH);
        const uint8_t *data = orb_byte_reader_take(&export->reader, count * sizeof(float), error);
        for (size_t i = 0; data && i < count; i++) {
            volts[i] = orb_le_float(data + i * sizeof(float));
        }
        if (!data || !orb_trace_add(trace, volts, count, error)) {
            return false;
        }
        export->values_left -= count;
    }
    return orb_byte_reader_finish(&export->reader, error);
}
