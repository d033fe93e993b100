#include "decoders/bus/i2c.h"

#include "decoders/bus/prefix.h"
#include "decoders/bus/trace.h"

enum {
    DATA_BITS = 8,
    BYTE_CLOCKS = 9,
};
/* Sampling alone makes periods of 2 and 3 samples. */
#define EVEN_PERIOD_RATIO 1.55

typedef enum {
    ENDING_WHOLE,
    ENDING_IN_BYTE,
    ENDING_UNSEEN,
} Ending;

void orb_i2c_init(OrbI2c *i2c, OrbI2cFilter filter, OrbOutlet *outlet)
{
    *i2c = (OrbI2c){
        .filter = filter, .outlet = outlet, .levels = {ORB_LEVEL_UNKNOWN, ORB_LEVEL_UNKNOWN}};
}

static bool emit(OrbI2c *i2c, OrbWireEvent *event, int64_t time, double duration, GError **error)
{
    return !i2c->outlet || orb_outlet_event_at(i2c->outlet, event, time, duration, error);
}

static void tally_unsound(OrbI2cTally *tally, uint64_t clocks)
{
    tally->unsound_clocks += clocks;
    tally->run = 0;
}

static void close_transfer(OrbI2c *i2c, Ending ending)
{
    OrbI2cTransfer *transfer = &i2c->transfer;
    OrbI2cTally *tally = &i2c->tally;
    if (!transfer->open) {
        return;
    }
    transfer->open = false;
    /* A NAK ends a transfer, unless the host ignores them and nobody is there. */
    const bool acks_fit = transfer->naks == !transfer->last_acked ||
                          (transfer->naks == transfer->bytes && !transfer->is_read);
    const double period = transfer->byte_ticks / (double)(MAX(transfer->bytes, 1) * BYTE_CLOCKS);
    /* A filter that is wide enough makes a clock of any bursts. */
    const bool is_blurred = transfer->longest_bounce > period / 2;
    if (ending == ENDING_IN_BYTE || !acks_fit || is_blurred || transfer->bytes == 0 ||
        transfer->data_moves == 0) {
        tally_unsound(tally, MAX(transfer->clocks, 1));
        return;
    }
    /* A line at rest beside any clock reads as endless 00 or FF, so only movement counts. */
    const uint64_t bytes = MIN(transfer->bytes, transfer->data_moves);
    tally->sound_clocks += bytes * BYTE_CLOCKS;
    tally->even_clocks += MIN(bytes, transfer->even_bytes) * BYTE_CLOCKS;
    tally->whole_transfers += ending == ENDING_WHOLE;
    tally->run += bytes * BYTE_CLOCKS;
    tally->longest_run = MAX(tally->longest_run, tally->run);
    tally->commands += transfer->commands;

    tally->period = tally->period > 0 ? MIN(tally->period, period) : period;
}

static bool finish_byte(OrbI2c *i2c, OrbWireEvent *event, double duration, GError **error)
{
    OrbI2cTransfer *transfer = &i2c->transfer;
    const uint8_t value = (uint8_t)transfer->value;
    const bool is_address = transfer->bytes++ == 0;
    transfer->bits = 0;
    if (is_address) {
        transfer->is_read = value & 1;
        i2c->owes_stop = true;
        event->kind = ORB_WIRE_START;
        event->address7 = value >> 1;
    } else {
        transfer->commands += !transfer->is_read && value == ORB_PREFIX;
        event->kind = ORB_WIRE_BYTES;
        event->data = &value;
        event->length = 1;
    }
    event->from = transfer->is_read ? ORB_FROM_DEVICE : ORB_FROM_HOST;
    const bool sent =
        emit(i2c, event, is_address ? transfer->start : transfer->byte_start, duration, error);
    event->data = NULL;
    return sent;
}

static void time_clock(OrbI2cTransfer *transfer, int64_t time)
{
    const double period = orb_ticks_between(transfer->last_clock, time);
    transfer->last_clock = time;
    transfer->clocks++;
    if (transfer->bits == 0) {
        transfer->byte_start = time;
        transfer->shortest_period = G_MAXDOUBLE;
        transfer->longest_period = 0;
    } else if (transfer->bits < DATA_BITS) {
        transfer->shortest_period = MIN(transfer->shortest_period, period);
        transfer->longest_period = MAX(transfer->longest_period, period);
    } else {
        transfer->even_bytes +=
            transfer->longest_period <= EVEN_PERIOD_RATIO * transfer->shortest_period;
    }
}

static bool clock_in(OrbI2c *i2c, int64_t time, GError **error)
{
    OrbI2cTransfer *transfer = &i2c->transfer;
    const bool high = i2c->levels[ORB_I2C_SDA] == ORB_LEVEL_HIGH;
    if (!transfer->open) {
        if (i2c->seen_condition) {
            tally_unsound(&i2c->tally, 1);
        } else {
            i2c->early_clocks++;
        }
        return true;
    }
    time_clock(transfer, time);
    if (transfer->bits++ < DATA_BITS) {
        transfer->value = transfer->value << 1 | high;
        return true;
    }
    const double duration = orb_ticks_between(transfer->byte_start, time) * BYTE_CLOCKS / DATA_BITS;
    transfer->byte_ticks += duration;
    transfer->last_acked = !high;
    transfer->naks += high;
    return finish_byte(i2c, &(OrbWireEvent){.acked = !high}, duration, error);
}

/* SDA moved while SCL was high. That ends a transfer wherever it is; part of a byte is dropped. */
static bool take_condition(OrbI2c *i2c, int64_t time, GError **error)
{
    if (!i2c->seen_condition && i2c->early_clocks >= DATA_BITS && i2c->outlet) {
        orb_outlet_note(i2c->outlet, orb_outlet_note_at(i2c->outlet, ORB_NOTE_REMARK, time),
                        "%" G_GUINT64_FORMAT " clock pulses come before the first START and are "
                        "left out: the capture may begin inside a transfer",
                        i2c->early_clocks);
    }
    i2c->seen_condition = true;
    /* The clock pulse that carries the condition was taken for a first bit. */
    close_transfer(i2c, i2c->transfer.bits <= 1 ? ENDING_WHOLE : ENDING_IN_BYTE);
    if (i2c->levels[ORB_I2C_SDA] == ORB_LEVEL_LOW) {
        i2c->transfer = (OrbI2cTransfer){.open = true, .start = time};
        return true;
    }
    const bool owed = i2c->owes_stop;
    i2c->owes_stop = false;
    return !owed || emit(i2c, &(OrbWireEvent){.kind = ORB_WIRE_STOP}, time, 0, error);
}

/* The signal ends, for good or for a while. */
static bool cut_off(OrbI2c *i2c, GError **error)
{
    const OrbI2cTransfer *transfer = &i2c->transfer;
    const bool has_byte = transfer->open && transfer->bits == DATA_BITS;
    close_transfer(i2c, ENDING_UNSEEN);
    return !has_byte || finish_byte(i2c, &(OrbWireEvent){.ack_unseen = true}, 0, error);
}

static bool lose_signal(OrbI2c *i2c, int64_t time, GError **error)
{
    if (!cut_off(i2c, error)) {
        return false;
    }
    const bool in_transfer = i2c->owes_stop;
    i2c->owes_stop = false;
    return !in_transfer || (emit(i2c, &(OrbWireEvent){.kind = ORB_WIRE_GAP}, time, 0, error) &&
                            emit(i2c, &(OrbWireEvent){.kind = ORB_WIRE_STOP}, time, 0, error));
}

static bool change(OrbI2c *i2c, OrbI2cLine line, const OrbI2cBurst *burst, GError **error)
{
    const uint8_t before = i2c->levels[line];
    i2c->levels[line] = burst->level;
    if (burst->level == before) {
        return true;
    }
    if (burst->level == ORB_LEVEL_UNKNOWN) {
        return lose_signal(i2c, burst->first, error);
    }
    if (before == ORB_LEVEL_UNKNOWN) {
        return true;
    }
    if (line == ORB_I2C_SCL) {
        i2c->transfer.longest_bounce =
            MAX(i2c->transfer.longest_bounce, orb_ticks_between(burst->first, burst->last));
        return burst->level == ORB_LEVEL_LOW || clock_in(i2c, burst->last, error);
    }
    if (i2c->levels[ORB_I2C_SCL] == ORB_LEVEL_HIGH) {
        return take_condition(i2c, burst->first, error);
    }
    i2c->transfer.data_moves++;
    return true;
}

/* SDA that moves with SCL is data: it goes after a falling clock, and before a rising one. */
static OrbI2cLine first_to_change(const OrbI2c *i2c)
{
    const OrbI2cBurst *scl = &i2c->bursts[ORB_I2C_SCL];
    const OrbI2cBurst *sda = &i2c->bursts[ORB_I2C_SDA];
    const bool in_order = !i2c->filter.skewed || !i2c->transfer.open;
    if (i2c->levels[ORB_I2C_SCL] == ORB_LEVEL_UNKNOWN) {
        return scl->last < sda->first ? ORB_I2C_SCL : ORB_I2C_SDA;
    }
    if (scl->level == ORB_LEVEL_HIGH) {
        return in_order && scl->last < sda->first ? ORB_I2C_SCL : ORB_I2C_SDA;
    }
    return in_order && sda->last < scl->first ? ORB_I2C_SDA : ORB_I2C_SCL;
}

static bool settle(OrbI2c *i2c, GError **error)
{
    const OrbI2cLine first = first_to_change(i2c);
    const OrbI2cLine order[] = {first, first == ORB_I2C_SCL ? ORB_I2C_SDA : ORB_I2C_SCL};
    for (size_t i = 0; i < G_N_ELEMENTS(order); i++) {
        OrbI2cBurst *burst = &i2c->bursts[order[i]];
        if (burst->active && !change(i2c, order[i], burst, error)) {
            return false;
        }
        burst->active = false;
    }
    return true;
}

static bool is_bouncing(const OrbI2c *i2c, OrbI2cLine line, int64_t now)
{
    const OrbI2cBurst *burst = &i2c->bursts[line];
    return burst->active && orb_ticks_between(burst->last, now) <= i2c->filter.spike;
}

bool orb_i2c_advance(OrbI2c *i2c, int64_t now, GError **error)
{
    return is_bouncing(i2c, ORB_I2C_SCL, now) || is_bouncing(i2c, ORB_I2C_SDA, now) ||
           settle(i2c, error);
}

/* A line moves anew while the other may still bounce, so only its own last change is final. */
static bool settle_one(OrbI2c *i2c, OrbI2cLine line, GError **error)
{
    if (first_to_change(i2c) != line) {
        const OrbI2cBurst *other = &i2c->bursts[line == ORB_I2C_SCL ? ORB_I2C_SDA : ORB_I2C_SCL];
        if (other->first <= i2c->bursts[line].last) {
            return settle(i2c, error);
        }
    }
    i2c->bursts[line].active = false;
    return change(i2c, line, &i2c->bursts[line], error);
}

bool orb_i2c_push(OrbI2c *i2c, OrbI2cLine line, const OrbEdge *edge, GError **error)
{
    OrbI2cBurst *burst = &i2c->bursts[line];
    if (!orb_i2c_advance(i2c, edge->time, error) ||
        (burst->active && !is_bouncing(i2c, line, edge->time) && !settle_one(i2c, line, error))) {
        return false;
    }
    if (!burst->active) {
        burst->first = edge->time;
    }
    burst->active = true;
    burst->last = edge->time;
    burst->level = edge->level;
    return true;
}

bool orb_i2c_end(OrbI2c *i2c, int64_t time, GError **error)
{
    if (!settle(i2c, error)) {
        return false;
    }
    const bool is_cut = i2c->transfer.open && i2c->transfer.clocks > 0;
    if (!cut_off(i2c, error)) {
        return false;
    }
    if (is_cut && i2c->outlet) {
        orb_outlet_note(i2c->outlet, orb_outlet_note_at(i2c->outlet, ORB_NOTE_REMARK, time),
                        "the capture ends inside a transfer");
    }
    return true;
}

uint64_t orb_i2c_commands(const OrbI2cTally *tally)
{
    /* The bus may be shared with any device, so half of its bytes are taken to be high ones. */
    return orb_commands_beyond_chance(tally->commands, tally->sound_clocks / BYTE_CLOCKS / 2);
}
