/* Finds and sets up the logic analyzer that the user names. */
#pragma once

#include "decoders/capture/acquire.h"
#include "decoders/capture/waveform/sigrok.h"

/*
 * Scans with the one driver only, because a scan writes to ports. The caller closes the device
 * with sr_dev_close.
 */
struct sr_dev_inst *orb_logic_analyzer_open(OrbSigrok *sigrok, const OrbAcquireOptions *options,
                                            GError **error);
