#include "decoders/bus/stream_survey.h"

#include "decoders/bus/baud.h"
#include "decoders/bus/prefix.h"

#include <math.h>
#include <string.h>

enum {
    BYTES_EXAMINED = 64 * 1024,
};
#define DURATION_TOLERANCE 0.15

static void add_bytes(OrbStreamTally *tally, const OrbWireEvent *event)
{
    const uint64_t seen = tally->bytes[event->from];
    for (size_t i = 0;
         event->from == ORB_FROM_HOST && i < event->length && seen + i < BYTES_EXAMINED; i++) {
        const uint8_t value = event->data[i];
        if (seen + i < ORB_STREAM_SAMPLE) {
            tally->sample[seen + i] = value;
        }
        if (tally->after_prefix && orb_is_likely_opcode(value) && tally->commands++ == 0) {
            tally->command_address = tally->address;
        }
        tally->after_prefix = value == ORB_PREFIX;
        tally->high_bytes += value >= 0x80;
    }
    tally->bytes[event->from] += event->length;
    if (tally->byte_duration == 0 && !event->errors) {
        tally->byte_duration = event->duration;
    }
}

void orb_stream_tally_add(OrbStreamTally *tally, const OrbWireEvent *event, uint64_t event_number)
{
    if (tally->first_event == 0) {
        tally->first_event = event_number;
        tally->timed = event->timed;
        tally->first_t = event->t;
        tally->stated_baud = event->baud;
    }
    if (event->kind == ORB_WIRE_BYTES) {
        add_bytes(tally, event);
    } else if (event->kind == ORB_WIRE_START) {
        tally->address = event->address7;
        tally->addressed[event->from][event->address7] = true;
    }
}

static uint64_t real_commands(const OrbStreamTally *tally)
{
    return orb_commands_beyond_chance(tally->commands, tally->high_bytes);
}

/* By commands, then by volume, then by who speaks first. */
static bool is_likelier_host(const OrbStreamTally *one, const OrbStreamTally *other)
{
    if (real_commands(one) != real_commands(other)) {
        return real_commands(one) > real_commands(other);
    }
    const uint64_t volume = one->bytes[ORB_FROM_HOST];
    const uint64_t other_volume = other->bytes[ORB_FROM_HOST];
    if (volume > 2 * other_volume || other_volume > 2 * volume) {
        return volume > other_volume;
    }
    return one->first_event < other->first_event;
}

const OrbStreamTally *orb_stream_choose_host(const GPtrArray *tallies,
                                             const OrbStreamTally *excluded)
{
    const OrbStreamTally *best = NULL;
    for (guint i = 0; i < tallies->len; i++) {
        const OrbStreamTally *tally = tallies->pdata[i];
        if (tally != excluded && tally->first_event && (!best || is_likelier_host(tally, best))) {
            best = tally;
        }
    }
    return best;
}

static bool repeats(const OrbStreamTally *stream, const OrbStreamTally *host)
{
    const size_t length = (size_t)MIN(MIN(stream->bytes[ORB_FROM_HOST], host->bytes[ORB_FROM_HOST]),
                                      ORB_STREAM_SAMPLE);
    /* An echo has the same bytes too, but later. */
    return memcmp(stream->sample, host->sample, length) == 0 &&
           (stream->timed ? fabs(stream->first_t - host->first_t) <= host->byte_duration / 2
                          : stream->bytes[ORB_FROM_HOST] == host->bytes[ORB_FROM_HOST]);
}

bool orb_stream_answers(const OrbStreamTally *stream, const OrbStreamTally *host)
{
    return stream != host && !stream->info.is_i2c && !stream->info.directed && !host->info.is_i2c &&
           !host->info.directed && stream->bytes[ORB_FROM_HOST] > 0 && !repeats(stream, host) &&
           fabs(stream->byte_duration - host->byte_duration) <=
               DURATION_TOLERANCE * host->byte_duration;
}

static unsigned address_bits_by_evidence(const OrbStreamTally *stream)
{
    const bool *written = stream->addressed[ORB_FROM_HOST];
    const bool *read = stream->addressed[ORB_FROM_DEVICE];
    bool odd_write = false;
    bool paired_read = false;
    for (unsigned address = 0; address <= UINT8_MAX; address++) {
        if (address > 0x7F && (written[address] || read[address])) {
            return 8;
        }
        odd_write |= address % 2 && written[address];
        paired_read |= address % 2 && read[address] && written[address - 1];
    }
    if (odd_write) {
        return 7;
    }
    return paired_read ? 8 : 0;
}

/* A memory at 7-bit 0x50 is common too, but gets no commands and is read at the same address. */
static bool shows_factory_address8(const OrbStreamTally *stream)
{
    const bool *written = stream->addressed[ORB_FROM_HOST];
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        const int address7 = (*model)->default_address7;
        const int address8 = 2 * address7;
        const bool only_written = written[address8] && !written[address7] &&
                                  !stream->addressed[ORB_FROM_DEVICE][address8];
        if (address7 &&
            (stream->command_address < 0 ? only_written : stream->command_address == address8)) {
            return true;
        }
    }
    return false;
}

unsigned orb_stream_address_bits(const OrbStreamTally *stream, const OrbTrafficOptions *options,
                                 OrbBasis *basis)
{
    *basis = options->address_bits ? ORB_BASIS_GIVEN : ORB_BASIS_MEASURED;
    const unsigned known =
        options->address_bits ? options->address_bits : address_bits_by_evidence(stream);
    if (known) {
        return known;
    }
    const bool *written = stream->addressed[ORB_FROM_HOST];
    const size_t address7 = options->address7 & 0x7F;
    if (address7 && written[address7] != written[2 * address7]) {
        *basis = ORB_BASIS_GIVEN;
        return written[address7] ? 7 : 8;
    }
    *basis = ORB_BASIS_GUESS;
    return shows_factory_address8(stream) ? 8 : 7;
}

double orb_stream_baud(const OrbStreamTally *stream)
{
    if (stream->stated_baud > 0 || !(stream->byte_duration > 0)) {
        return stream->stated_baud;
    }
    /* Some analyzers end a byte in the middle of its stop bit. */
    const double whole = orb_baud_standard(10 / stream->byte_duration);
    return whole > 0 ? whole : orb_baud_standard(9.5 / stream->byte_duration);
}
