/* The last resort for an input that no probe claims. */
#pragma once

#include "decoders/capture/format.h"

/*
 * True if the input could be the bytes that a host sent, with a note unless it plainly is.
 * Otherwise the error says what it seems to be, and what to do.
 */
bool orb_unrecognised_may_be_raw(const OrbInput *input, const OrbHead *head,
                                 const OrbNoteSink *notes, GError **error);
