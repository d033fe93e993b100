/* Traffic below the display protocol: a record for each UART byte and each I2C transfer. */
#include "decoders/analysis/stages.h"

void orb_bytes_end_transfer(OrbPass *pass)
{
    if (pass->transfer_open && pass->wants_records) {
        pass->transfer.bytes = pass->transfer_bytes->data;
        pass->transfer.length = pass->transfer_bytes->len;
        orb_outbox_deliver(&pass->outbox, &pass->transfer);
    }
    g_byte_array_set_size(pass->transfer_bytes, 0);
    pass->transfer_open = false;
}

static void open_transfer(OrbPass *pass, const OrbWireEvent *event)
{
    orb_bytes_end_transfer(pass);
    pass->transfer = (OrbRecord){.kind = ORB_RECORD_TRANSFER,
                                 .place = orb_pass_moment(pass, event).place,
                                 .from = event->from,
                                 .transfer = {event->address7, event->acked}};
    pass->transfer_open = pass->wants_records;
}

static void extend_transfer(OrbPass *pass, const OrbWireEvent *event)
{
    OrbRecord *transfer = &pass->transfer;
    for (size_t taken = 0; pass->transfer_open && taken < event->length;) {
        if (pass->transfer_bytes->len == ORB_MAX_TRANSFER_BYTES) {
            orb_bytes_end_transfer(pass);
            pass->transfer_open = true;
            transfer->transfer.continued = true;
            transfer->place.t = event->t;
        }
        const size_t room = ORB_MAX_TRANSFER_BYTES - pass->transfer_bytes->len;
        const size_t part = MIN(event->length - taken, room);
        g_byte_array_append(pass->transfer_bytes, event->data + taken, (guint)part);
        taken += part;
        transfer->place.end_t = event->t + event->duration;
        transfer->transfer.data_refused |=
            transfer->from == ORB_FROM_HOST && !event->acked && !event->ack_unseen;
    }
}

static void emit_bytes(OrbPass *pass, const OrbWireEvent *event)
{
    OrbRecord record = {.kind = ORB_RECORD_BYTE,
                        .place = orb_pass_moment(pass, event).place,
                        .from = event->from,
                        .length = 1,
                        .line_errors = event->errors};
    for (size_t i = 0; i < event->length; i++) {
        record.bytes = &event->data[i];
        orb_outbox_deliver(&pass->outbox, &record);
        record.place.offset += event->from == ORB_FROM_HOST;
    }
}

void orb_bytes_take(OrbPass *pass, const OrbWireEvent *event)
{
    if (event->kind == ORB_WIRE_START) {
        open_transfer(pass, event);
    } else if (event->kind == ORB_WIRE_STOP) {
        orb_bytes_end_transfer(pass);
    } else if (event->kind == ORB_WIRE_BYTES) {
        if (orb_pass_is_i2c(pass)) {
            extend_transfer(pass, event);
        } else if (pass->wants_records) {
            emit_bytes(pass, event);
        }
        pass->counts.bytes[event->from] += event->length;
        pass->host.offset += event->from == ORB_FROM_HOST ? event->length : 0;
    }
}
