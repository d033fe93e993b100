/* Says what the bytes of a wire transcript mean. */
#pragma once

#include "decoders/protocol/model.h"

#include <jansson.h>

/*
 * A new transcript with the same keys, in which what the host sent is split into one entry for each
 * command or run of text, with a `meaning` in place of the runner's briefer `note`. `model` may be
 * NULL, and then nothing is explained.
 */
json_t *orb_transcript_annotate(const json_t *transcript, const OrbModel *model);
