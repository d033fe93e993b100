#include "decoders/capture/waveform/sampler.h"

#include "decoders/capture/waveform/changes.h"

enum {
    STRIDE = 16 * 1024 /* bytes searched at a time, so that the offsets stay in the cache */
};

/* Each byte is compared with the one a sample earlier, so the size of a sample hardly matters. */
struct OrbSampler {
    OrbEdgeWriter *writer;
    const OrbChangeFinder *finder;
    uint32_t unit_size;
    uint64_t position; /* bytes so far */
    uint8_t connected[ORB_UNIT_SIZE_LIMIT];
    uint8_t last[ORB_UNIT_SIZE_LIMIT];
    uint32_t channels[ORB_CHANNEL_LIMIT];
    uint32_t offsets[STRIDE];
};

OrbSampler *orb_sampler_new(size_t unit_size, OrbEdgeWriter *writer)
{
    OrbSampler *sampler = g_new0(OrbSampler, 1);
    sampler->writer = writer;
    sampler->finder = orb_change_finder(0);
    sampler->unit_size = (uint32_t)unit_size;
    return sampler;
}

void orb_sampler_free(OrbSampler *sampler)
{
    g_free(sampler);
}

void orb_sampler_connect(OrbSampler *sampler, size_t bit, uint32_t channel)
{
    if (bit / 8 < sampler->unit_size) {
        sampler->connected[bit / 8] |= (uint8_t)(1U << bit % 8);
        sampler->channels[bit] = channel;
    }
}

static void disconnect_unwanted(OrbSampler *sampler)
{
    const OrbEdgeSink *sink = &sampler->writer->sink;
    for (uint32_t bit = 0; sink->wants && bit < sampler->unit_size * 8; bit++) {
        const uint8_t flag = (uint8_t)(1U << bit % 8);
        if ((sampler->connected[bit / 8] & flag) &&
            !sink->wants(sink->context, sampler->channels[bit])) {
            sampler->connected[bit / 8] ^= flag;
        }
    }
}

/* `lane` is the byte's place in its sample. */
static inline void write_byte(OrbSampler *sampler, int64_t time, uint32_t lane, unsigned value,
                              unsigned changed)
{
    for (changed &= sampler->connected[lane]; changed; changed &= changed - 1) {
        const uint32_t bit = (uint32_t)__builtin_ctz(changed);
        orb_edge_writer_change(sampler->writer, time, sampler->channels[lane * 8 + bit],
                               (uint8_t)(value >> bit & 1));
    }
}

static void fill_mask(const OrbSampler *sampler, uint32_t first_lane, uint8_t *mask)
{
    const bool repeats = ORB_MASK_PERIOD % sampler->unit_size == 0;
    for (uint32_t i = 0; i < ORB_MASK_PERIOD; i++) {
        mask[i] = repeats ? sampler->connected[(first_lane + i) % sampler->unit_size] : UINT8_MAX;
    }
}

/* The sample before `data` is readable. */
static void scan(OrbSampler *sampler, const uint8_t *data, size_t length)
{
    const uint32_t unit_size = sampler->unit_size;
    const int64_t first_time = (int64_t)(sampler->position / unit_size);
    const uint32_t first_lane = (uint32_t)(sampler->position % unit_size);
    const uint8_t *before = data - unit_size;
    uint8_t mask[ORB_MASK_PERIOD];
    fill_mask(sampler, first_lane, mask);

    const size_t count = sampler->finder->find(data, before, length, mask, sampler->offsets);
    for (size_t i = 0; i < count; i++) {
        const uint32_t offset = sampler->offsets[i];
        const uint32_t place = first_lane + offset;
        const uint32_t sample = unit_size == 1 ? place : place / unit_size;
        write_byte(sampler, first_time + sample, place - sample * unit_size, data[offset],
                   data[offset] ^ before[offset]);
    }
    sampler->position += length;
}

bool orb_sampler_feed(OrbSampler *sampler, const uint8_t *data, size_t length)
{
    disconnect_unwanted(sampler);
    const uint32_t unit_size = sampler->unit_size;
    const size_t seam = MIN(length, unit_size);
    g_assert(unit_size > 0);
    for (size_t i = 0; i < seam; i++, sampler->position++) {
        const int64_t time = orb_sampler_count(sampler);
        const uint32_t lane = (uint32_t)(sampler->position % unit_size);
        write_byte(sampler, time, lane, data[i],
                   time == 0 ? UINT8_MAX : data[i] ^ sampler->last[lane]);
    }
    for (size_t done = seam; done < length; done += STRIDE) {
        scan(sampler, data + done, MIN(STRIDE, length - done));
    }
    for (size_t back = 1; back <= seam; back++) {
        sampler->last[(sampler->position - back) % unit_size] = data[length - back];
    }
    return orb_edge_writer_flush(sampler->writer, orb_sampler_count(sampler));
}

int64_t orb_sampler_count(const OrbSampler *sampler)
{
    return (int64_t)(sampler->position / sampler->unit_size);
}
