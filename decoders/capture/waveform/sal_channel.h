/* One digital-N.bin of a .sal file. Saleae does not publish the layout; it is from real files. */
#pragma once

#include "decoders/capture/waveform/archive.h"
#include "decoders/capture/waveform/merge.h"

typedef struct OrbSalChannel OrbSalChannel;

/* Reads the header, and refuses a version or a variant that has not been seen. */
OrbSalChannel *orb_sal_channel_open(OrbInput *input, OrbArchive *archive, const char *entry_name,
                                    uint32_t index, GError **error);

/* Takes `void *`, to serve as the free function of an array. */
void orb_sal_channel_free(void *channel);

double orb_sal_channel_rate(const OrbSalChannel *channel);

/* A tick is a sample. */
OrbEdgeSource orb_sal_channel_edges(OrbSalChannel *channel);

/* How far the edges that were taken reach. */
int64_t orb_sal_channel_time(const OrbSalChannel *channel);
