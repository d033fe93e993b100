/* Decodes I2C from the edges of SCL and SDA. */
#pragma once

#include "decoders/bus/outlet.h"

typedef enum {
    ORB_I2C_SCL,
    ORB_I2C_SDA,
} OrbI2cLine;

typedef struct {
    double spike; /* in ticks: a pulse this short is a spike, or a slow edge that bounces */
    /* Edges of the two lines that are as close as that are simultaneous, whichever came first. */
    bool skewed;
} OrbI2cFilter;

/* How much the signals look like I2C. A sound transfer has whole bytes and sensible ACK bits. */
typedef struct {
    uint64_t sound_clocks, unsound_clocks;
    uint64_t run, longest_run; /* sound clocks with nothing unsound between */
    uint64_t commands;         /* command prefixes written in sound transfers */
    uint64_t even_clocks;      /* of their bytes whose clock pulses are evenly spaced */
    uint64_t whole_transfers;  /* sound ones whose end was seen */
    double period;             /* of the clock in the fastest sound transfer, in ticks */
} OrbI2cTally;

/* Edges of one line that follow each other within the filter's time. */
typedef struct {
    bool active;
    int64_t first, last;
    uint8_t level;
} OrbI2cBurst;

typedef struct {
    bool open;
    int64_t start;
    uint64_t clocks, bytes, even_bytes, naks, commands, data_moves;
    bool is_read, last_acked;
    double byte_ticks;
    double longest_bounce; /* of the clock */
    /* The byte being clocked in. */
    unsigned bits, value;
    int64_t byte_start, last_clock;
    double shortest_period, longest_period;
} OrbI2cTransfer;

/* Only `tally` is public. It owns no memory, so that trials are cheap. */
typedef struct {
    OrbI2cTally tally;
    OrbI2cFilter filter;
    OrbOutlet *outlet;
    uint8_t levels[2];
    OrbI2cBurst bursts[2];
    OrbI2cTransfer transfer;
    bool owes_stop;
    bool seen_condition;
    uint64_t early_clocks; /* before any START or STOP */
} OrbI2c;

/* `outlet` is NULL for a trial, which only tallies and cannot fail. */
void orb_i2c_init(OrbI2c *i2c, OrbI2cFilter filter, OrbOutlet *outlet);

/* Edges of both lines come in time order. */
bool orb_i2c_push(OrbI2c *i2c, OrbI2cLine line, const OrbEdge *edge, GError **error);

/* Every edge before `now` has been pushed. */
bool orb_i2c_advance(OrbI2c *i2c, int64_t now, GError **error);

bool orb_i2c_end(OrbI2c *i2c, int64_t time, GError **error);

/* How many display commands the tally shows. */
uint64_t orb_i2c_commands(const OrbI2cTally *tally);
