/* Finds the edges in logic samples of one bit a channel. A tick is a sample. */
#pragma once

#include "decoders/capture/waveform/writer.h"

enum {
    ORB_UNIT_SIZE_LIMIT = ORB_CHANNEL_LIMIT / 8 /* bytes in a sample */
};

typedef struct OrbSampler OrbSampler;

/* `unit_size` is from 1 to ORB_UNIT_SIZE_LIMIT. `writer` must outlive the result. */
OrbSampler *orb_sampler_new(size_t unit_size, OrbEdgeWriter *writer);
void orb_sampler_free(OrbSampler *sampler);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbSampler, orb_sampler_free)

/* Says which channel a bit of the sample is. Other bits, and any past the sample, are ignored. */
void orb_sampler_connect(OrbSampler *sampler, size_t bit, uint32_t channel);

/* The data may be cut anywhere, even inside a sample. False once the sink has failed. */
bool orb_sampler_feed(OrbSampler *sampler, const uint8_t *data, size_t length);

/* The number of whole samples so far. */
int64_t orb_sampler_count(const OrbSampler *sampler);
