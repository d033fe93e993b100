/* Tests several units side by side, a thread each, and makes the result document. */
#pragma once

#include "harness/runner/options.h"

typedef struct OrbBatch OrbBatch;

/* `options` and `units` must outlive the batch. */
OrbBatch *orb_batch_start(const OrbRunOptions *options, OrbUnit *units, size_t count);

/* Whether every unit has finished, after waiting up to `timeout_ms` for that. */
bool orb_batch_wait(OrbBatch *batch, unsigned timeout_ms);

/* Waits for the rest, frees the batch and gives the document. */
json_t *orb_batch_finish(OrbBatch *batch, const char *station);
