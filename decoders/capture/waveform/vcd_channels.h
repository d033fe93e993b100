/* Which of a VCD file's signals become channels, one for each bit, and under what names. */
#pragma once

#include "decoders/capture/format.h"
#include "decoders/capture/waveform/vcd_header.h"
#include "decoders/capture/waveform/writer.h"

/* Adds the channels to `writer`, and marks the signals that are kept. */
bool orb_vcd_channels_add(const OrbInput *input, const OrbVcdHeader *header,
                          const OrbReadOptions *options, const OrbNoteSink *notes,
                          OrbEdgeWriter *writer, GError **error);
