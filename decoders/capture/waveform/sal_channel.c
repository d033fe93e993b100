#include "decoders/capture/waveform/sal_channel.h"

#include "decoders/capture/spool.h"
#include "decoders/capture/waveform/byte_reader.h"
#include "decoders/capture/waveform/little_endian.h"
#include "decoders/capture/waveform/saleae.h"

#include <math.h>

enum {
    /* After the common header. */
    HEADER_RATE = 1,
    HEADER_FLAGS = 25,
    HEADER_CHUNK_COUNT = 27,
    HEADER_LENGTH = 35,

    /* A chunk starts with its first and last sample, and its head ends with the size of its runs.
     * Version 1 has the starting level in an index after the runs, and version 2 in the head. */
    CHUNK_END = 8,
    CHUNK_V1_LENGTH = 48,
    CHUNK_V2_LEVEL = 16,
    CHUNK_V2_LENGTH = 26,
    INDEX_LEVEL = 16,
    INDEX_LENGTH = 20,

    FIRST_MORE = 0x40,
    LATER_MORE = 0x80,
    LATER_BITS = 7,
    WINDOW = 4096,
};

struct OrbSalChannel {
    OrbByteReader reader;
    char *entry_name;
    uint32_t index;
    uint32_t version;
    double rate;
    uint64_t chunks_left;

    bool starts_chunk;
    int64_t time;
    int64_t chunk_end;
    uint8_t level;
    OrbSpool *runs;
    uint64_t runs_offset;
    size_t window_next;
    size_t window_length;
    uint8_t window[WINDOW];
};

static bool read_header(OrbSalChannel *channel, GError **error)
{
    OrbByteReader *reader = &channel->reader;
    const uint8_t *common = orb_byte_reader_take(reader, ORB_SALEAE_HEADER_LENGTH, error);
    if (!common) {
        return false;
    }
    if (memcmp(common, ORB_SALEAE_MAGIC, strlen(ORB_SALEAE_MAGIC)) != 0) {
        return orb_byte_reader_fail(reader, error, "not a Saleae header; " ORB_SALEAE_ADVICE);
    }
    channel->version = orb_le32(common + ORB_SALEAE_VERSION);
    const uint32_t type = orb_le32(common + ORB_SALEAE_TYPE);
    if (channel->version < 1 || channel->version > 2 || type != ORB_SALEAE_DIGITAL_SAVED) {
        return orb_input_fail(reader->input, error,
                              "%s has version %u and type %u, and only versions 1 and 2 of type "
                              "100 are known; " ORB_SALEAE_ADVICE,
                              channel->entry_name, channel->version, type);
    }
    const uint8_t *header = orb_byte_reader_take(reader, HEADER_LENGTH, error);
    if (!header) {
        return false;
    }
    channel->rate = orb_le_double(header + HEADER_RATE);
    channel->chunks_left = orb_le64(header + HEADER_CHUNK_COUNT);
    return (header[0] == 1 && orb_le16(header + HEADER_FLAGS) == 0 && channel->rate >= 1 &&
            isfinite(channel->rate)) ||
           orb_byte_reader_fail(reader, error,
                                "this variant of the header is not known; " ORB_SALEAE_ADVICE);
}

OrbSalChannel *orb_sal_channel_open(OrbInput *input, OrbArchive *archive, const char *entry_name,
                                    uint32_t index, GError **error)
{
    OrbSalChannel *channel = g_new0(OrbSalChannel, 1);
    channel->index = index;
    channel->level = ORB_LEVEL_UNKNOWN;
    channel->entry_name = g_strdup(entry_name);
    channel->reader.input = input;
    channel->reader.entry_name = channel->entry_name;
    channel->reader.entry = orb_entry_open(archive, entry_name, error);
    if (!channel->reader.entry || !read_header(channel, error)) {
        orb_sal_channel_free(channel);
        return NULL;
    }
    return channel;
}

void orb_sal_channel_free(void *channel)
{
    OrbSalChannel *self = channel;
    if (self) {
        orb_spool_free(self->runs);
        orb_entry_free(self->reader.entry);
        g_free(self->entry_name);
        g_free(self);
    }
}

static bool fail_damaged(const OrbSalChannel *channel, GError **error)
{
    return orb_byte_reader_fail(
        &channel->reader, error,
        "a chunk is damaged, or its layout is not known; " ORB_SALEAE_ADVICE);
}

static bool spool_runs(OrbSalChannel *channel, uint64_t size, GError **error)
{
    orb_spool_free(channel->runs);
    channel->runs = orb_spool_new();
    channel->runs_offset = channel->window_next = channel->window_length = 0;
    while (size > 0) {
        const size_t length = (size_t)MIN(size, ORB_FIELD_LIMIT);
        const uint8_t *runs = orb_byte_reader_take(&channel->reader, length, error);
        if (!runs || !orb_spool_write(channel->runs, runs, length, error)) {
            return false;
        }
        size -= length;
    }
    return true;
}

static bool read_level_from_index(OrbByteReader *reader, uint32_t *level, GError **error)
{
    const uint8_t *field = orb_byte_reader_take(reader, sizeof(uint64_t), error);
    const uint64_t count = field ? orb_le64(field) : 0;
    *level = ORB_LEVEL_UNKNOWN;
    for (uint64_t i = 0; field && i < count; i++) {
        field = orb_byte_reader_take(reader, INDEX_LENGTH, error);
        *level = field && i == 0 ? orb_le32(field + INDEX_LEVEL) : *level;
    }
    return field != NULL;
}

/* `*gap` is where the data stopped, if that is before the chunk begins. */
static bool read_chunk(OrbSalChannel *channel, int64_t *gap, GError **error)
{
    const size_t length = channel->version == 1 ? CHUNK_V1_LENGTH : CHUNK_V2_LENGTH;
    const uint8_t *head = orb_byte_reader_take(&channel->reader, length, error);
    if (!head) {
        return false;
    }
    const uint64_t begin = orb_le64(head);
    const uint64_t end = orb_le64(head + CHUNK_END);
    uint32_t level = orb_le16(head + CHUNK_V2_LEVEL);
    if (begin < (uint64_t)channel->chunk_end || end < begin || end > INT64_MAX / 2) {
        return fail_damaged(channel, error);
    }
    if (!spool_runs(channel, orb_le64(head + length - sizeof(uint64_t)), error) ||
        (channel->version == 1 && !read_level_from_index(&channel->reader, &level, error))) {
        return false;
    }
    if (level > ORB_LEVEL_HIGH) {
        return fail_damaged(channel, error);
    }
    *gap = channel->chunk_end;
    channel->time = (int64_t)begin;
    channel->chunk_end = (int64_t)end;
    channel->level = (uint8_t)level;
    channel->starts_chunk = true;
    channel->chunks_left--;
    return true;
}

/* -1 after the last byte, or with `error` set. */
static int next_run_byte(OrbSalChannel *channel, GError **error)
{
    if (channel->window_next == channel->window_length) {
        channel->window_next = channel->window_length = 0;
        if (!channel->runs ||
            !orb_spool_read(channel->runs, channel->runs_offset, channel->window, WINDOW,
                            &channel->window_length, error) ||
            channel->window_length == 0) {
            return -1;
        }
        channel->runs_offset += channel->window_length;
    }
    return channel->window[channel->window_next++];
}

/* `*samples` is 0 after the chunk's last run. */
static bool read_run(OrbSalChannel *channel, int64_t *samples, GError **error)
{
    GError *failure = NULL;
    int byte = next_run_byte(channel, &failure);
    const bool has_run = byte >= 0;
    const int64_t room = channel->chunk_end - channel->time;
    int64_t value = byte & (FIRST_MORE - 1);
    bool more = has_run && (byte & FIRST_MORE);
    while (more && value <= room >> LATER_BITS && (byte = next_run_byte(channel, &failure)) >= 0) {
        value = value << LATER_BITS | (byte & (LATER_MORE - 1));
        more = byte & LATER_MORE;
    }
    if (failure) {
        g_propagate_error(error, failure);
        return false;
    }
    *samples = has_run ? value + 1 : 0;
    return (!more && *samples <= room) || fail_damaged(channel, error);
}

static bool next_edge(void *context, OrbEdge *edge, GError **error)
{
    OrbSalChannel *channel = context;
    while (!channel->starts_chunk) {
        int64_t samples = 0;
        if (!read_run(channel, &samples, error)) {
            return false;
        }
        channel->time = samples > 0 ? channel->time + samples : channel->chunk_end;
        if (channel->time < channel->chunk_end) {
            channel->level = !channel->level;
            break;
        }
        if (samples > 0) {
            continue;
        }
        if (channel->chunks_left == 0) {
            orb_byte_reader_finish(&channel->reader, error);
            return false;
        }
        int64_t gap = 0;
        if (!read_chunk(channel, &gap, error)) {
            return false;
        }
        if (gap < channel->time) {
            *edge = (OrbEdge){gap, channel->index, ORB_LEVEL_UNKNOWN};
            return true;
        }
    }
    channel->starts_chunk = false;
    *edge = (OrbEdge){channel->time, channel->index, channel->level};
    return true;
}

double orb_sal_channel_rate(const OrbSalChannel *channel)
{
    return channel->rate;
}

OrbEdgeSource orb_sal_channel_edges(OrbSalChannel *channel)
{
    return (OrbEdgeSource){channel, next_edge};
}

int64_t orb_sal_channel_time(const OrbSalChannel *channel)
{
    return channel->time;
}
