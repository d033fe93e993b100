/*
 * Puts records in the order in which they began. The two lines run at once, so a record can be
 * complete while an earlier one on the other line is not.
 */
#pragma once

#include "decoders/analysis/record.h"

typedef struct {
    OrbRecordSink sink;
    GQueue held;
    GError *error; /* the sink's first; nothing is delivered after it */
} OrbOutbox;

/* `order` is when the record began, and `open_order` when the earliest unfinished one did. */
void orb_outbox_post(OrbOutbox *outbox, const OrbRecord *record, uint64_t order,
                     uint64_t open_order);

/* Delivers what no longer has to wait. */
void orb_outbox_release(OrbOutbox *outbox, uint64_t open_order);

/* Delivers at once. */
void orb_outbox_deliver(OrbOutbox *outbox, const OrbRecord *record);

void orb_outbox_clear(OrbOutbox *outbox);
