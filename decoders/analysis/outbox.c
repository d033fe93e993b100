#include "decoders/analysis/outbox.h"

#include <string.h>

enum {
    /* Past this many, the unfinished record is overtaken, so that memory stays bounded. */
    MAX_HELD = 1024,
};

typedef struct {
    uint64_t order;
    OrbRecord record;
    OrbDisplay display;
    uint8_t bytes[];
} Held;

void orb_outbox_deliver(OrbOutbox *outbox, const OrbRecord *record)
{
    if (!outbox->error) {
        outbox->sink.record(outbox->sink.context, record, &outbox->error);
    }
}

static void hold(OrbOutbox *outbox, const OrbRecord *record, uint64_t order)
{
    Held *held = g_malloc(sizeof *held + record->length);
    held->order = order;
    held->record = *record;
    if (record->display) {
        held->display = *record->display;
        held->record.display = &held->display;
    }
    if (record->length) {
        held->record.bytes = memcpy(held->bytes, record->bytes, record->length);
    }
    GList *before = outbox->held.tail;
    while (before && ((const Held *)before->data)->order > order) {
        before = before->prev;
    }
    g_queue_insert_after(&outbox->held, before, held);
}

void orb_outbox_release(OrbOutbox *outbox, uint64_t open_order)
{
    for (Held *held; (held = g_queue_peek_head(&outbox->held));) {
        if (held->order > open_order && outbox->held.length <= MAX_HELD) {
            return;
        }
        orb_outbox_deliver(outbox, &held->record);
        g_free(g_queue_pop_head(&outbox->held));
    }
}

void orb_outbox_post(OrbOutbox *outbox, const OrbRecord *record, uint64_t order,
                     uint64_t open_order)
{
    if (!outbox->held.length && order <= open_order) {
        orb_outbox_deliver(outbox, record);
        return;
    }
    hold(outbox, record, order);
    orb_outbox_release(outbox, open_order);
}

void orb_outbox_clear(OrbOutbox *outbox)
{
    g_queue_clear_full(&outbox->held, g_free);
    g_clear_error(&outbox->error);
}
