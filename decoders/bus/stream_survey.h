/* Chooses among the streams of an export or a log, from what they began with. */
#pragma once

#include "decoders/bus/outlet.h"

enum {
    ORB_STREAM_SAMPLE = 64 /* bytes */
};

typedef struct {
    OrbStreamInfo info;
    uint64_t bytes[2];             /* by OrbDirection */
    uint64_t commands, high_bytes; /* in what the host sent */
    uint64_t first_event;          /* counted over all streams; 0 if it has none */
    bool timed;
    double first_t;
    double byte_duration;
    double stated_baud;
    uint8_t sample[ORB_STREAM_SAMPLE];
    bool after_prefix;
    /* I2C addresses as they were written, by OrbDirection. */
    bool addressed[2][256];
    uint8_t address;
    int command_address; /* where the first command went, or -1 */
} OrbStreamTally;

void orb_stream_tally_add(OrbStreamTally *tally, const OrbWireEvent *event, uint64_t event_number);

/* The stream that most looks like a host's, or NULL if all are empty. `excluded` may be NULL. */
const OrbStreamTally *orb_stream_choose_host(const GPtrArray *tallies,
                                             const OrbStreamTally *excluded);

/* Whether `stream` could be the other direction of `host`, and is not the same traffic again. */
bool orb_stream_answers(const OrbStreamTally *stream, const OrbStreamTally *host);

/* 7 or 8: how the stream's I2C addresses are written. */
unsigned orb_stream_address_bits(const OrbStreamTally *stream, const OrbTrafficOptions *options,
                                 OrbBasis *basis);

/* The rate that it states, or the standard one that the durations of its bytes suggest, or 0. */
double orb_stream_baud(const OrbStreamTally *stream);
