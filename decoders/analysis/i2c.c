#include "decoders/analysis/checks.h"
#include "decoders/analysis/stages.h"

void orb_i2c_follow_address(OrbPass *pass, uint8_t address7)
{
    OrbI2cState *i2c = &pass->i2c;
    if (address7 != i2c->address7) {
        i2c->moved = true;
        i2c->old_address7 = i2c->address7;
        i2c->address7 = address7;
    }
}

static void count_address(OrbPass *pass, const OrbWireEvent *event)
{
    OrbI2cState *i2c = &pass->i2c;
    const uint8_t address7 = event->address7 % ORB_I2C_ADDRESS_COUNT;
    if (pass->before_window || event->ack_unseen) {
        return;
    }
    if (event->acked) {
        i2c->accepted[address7]++;
        return;
    }
    if (i2c->moved && address7 == i2c->old_address7) {
        orb_check_old_address(pass);
        return;
    }
    if (!i2c->refused[address7]++) {
        i2c->first_refusal[address7] = pass->place;
    }
    i2c->last_refusal[address7] = pass->place;
}

static void take_start(OrbPass *pass, const OrbWireEvent *event)
{
    OrbI2cState *i2c = &pass->i2c;
    const bool reading = event->from == ORB_FROM_DEVICE;
    i2c->for_display = i2c->has_address && event->address7 == i2c->address7 && event->acked;
    if (i2c->for_display && reading) {
        orb_lead_release(pass);
    } else if (i2c->for_display) {
        orb_replies_break_off(pass, true);
    }
    pass->place = orb_pass_moment(pass, event).place;
    pass->place.offset += pass->lead.length;
    count_address(pass, event);
    if (!i2c->for_display) {
        return;
    }
    orb_check_transfer_pause(pass, event);
    i2c->reading = reading;
    i2c->transfer_bytes = 0;
    i2c->start = pass->place;
    i2c->has_ended = false;
    if (reading) {
        i2c->has_read = true;
        i2c->read_t = event->t;
    }
}

static void take_written(OrbPass *pass, const OrbWireEvent *event)
{
    OrbI2cState *i2c = &pass->i2c;
    pass->place = orb_pass_moment(pass, event).place;
    pass->place.offset += pass->lead.length;
    if (event->timed && i2c->transfer_bytes) {
        orb_check_byte_pause(pass, event->t);
    }
    i2c->byte_t = event->t;
    if (!event->acked && !event->ack_unseen) {
        for (size_t i = 0; i < event->length; i++) {
            orb_check_refused_byte(pass, event->data[i]);
        }
        return;
    }
    if (!i2c->transfer_bytes) {
        i2c->leading_zero = event->data[0] == 0;
        i2c->plain_write_seen |= !i2c->leading_zero;
        i2c->zero_is_text = !pass->host.parser.pending_length;
    }
    if (i2c->leading_zero && i2c->transfer_bytes < 2 && i2c->transfer_bytes + event->length >= 2) {
        orb_check_register_byte(pass);
    }
    i2c->transfer_bytes += event->length;
    orb_lead_take(pass, event);
}

void orb_i2c_take(OrbPass *pass, const OrbWireEvent *event)
{
    OrbI2cState *i2c = &pass->i2c;
    if (event->kind == ORB_WIRE_START) {
        take_start(pass, event);
    } else if (!i2c->for_display) {
        return;
    } else if (event->kind == ORB_WIRE_STOP) {
        i2c->for_display = false;
        i2c->has_ended = event->timed;
        i2c->ended_t = event->t;
    } else if (event->kind == ORB_WIRE_BYTES && !i2c->reading) {
        take_written(pass, event);
    } else if (event->kind == ORB_WIRE_BYTES) {
        for (size_t i = 0; i < event->length; i++) {
            const OrbMoment moment = orb_pass_moment(pass, event);
            orb_replies_take_read(pass, event->data[i], &moment);
        }
    }
}
