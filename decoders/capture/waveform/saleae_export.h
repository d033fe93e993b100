/* One file of Saleae Logic 2's binary export, which holds one channel. */
#pragma once

#include "decoders/capture/waveform/trace.h"

typedef struct OrbSaleaeExport OrbSaleaeExport;

/* Reads the header. `input` must outlive the result. */
OrbSaleaeExport *orb_saleae_export_open(OrbInput *input, GError **error);

/* Takes `void *`, to serve as the free function of an array. */
void orb_saleae_export_free(void *export);

/* When the data begins, in seconds. */
double orb_saleae_export_begin(const OrbSaleaeExport *export);

/* The sample rate of an analog file; 0 for a digital one. */
double orb_saleae_export_analog_rate(const OrbSaleaeExport *export);

#define ORB_SALEAE_EXPORT_TICKS_PER_SECOND 1e12

/* A digital file's edges. `origin_s` is the time of tick 0, and not after the data begins. */
OrbEdgeSource orb_saleae_export_edges(OrbSaleaeExport *export, uint32_t channel, double origin_s);

/* How far the edges that were taken reach. */
int64_t orb_saleae_export_time(const OrbSaleaeExport *export);

/* Reads an analog file's samples. */
bool orb_saleae_export_fill(OrbSaleaeExport *export, OrbTrace *trace, GError **error);
