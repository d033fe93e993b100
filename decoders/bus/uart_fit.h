/* How well a UART setting explains a trace. */
#pragma once

#include "decoders/bus/character.h"
#include "decoders/bus/prefix.h"

/* A character is clean if it has no line error and its edges lie on its bit boundaries. */
typedef struct {
    unsigned bytes;       /* clean characters */
    unsigned edges;       /* of those */
    unsigned commands;    /* prefixes that a likely opcode follows */
    double squared_error; /* of those edges, in bits */
} OrbCleanTally;

typedef struct {
    OrbCleanTally clean;
    OrbCleanTally lead; /* before the first fault */
    unsigned faulty_edges;
    unsigned bounces;   /* further edges of clean characters, in spikes */
    unsigned low_bytes; /* of the clean ones, those below 80 */
    unsigned even_bytes;
    uint64_t values[4]; /* the set of values seen */
    int64_t first_time;
    double bit; /* the bit time that fits best; that of the setting if there is no evidence */
} OrbUartFit;

OrbUartFit orb_uart_fit(const OrbTrace *trace, const OrbUartSetting *setting);

/* The same without looking for the first start, for a trace whose second edge is one. */
OrbUartFit orb_uart_fit_in_step(const OrbTrace *trace, const OrbUartSetting *setting);

/* How far the edges lie from their bit boundaries, in bits: root mean square. Chance gives 0.17. */
double orb_clean_error(const OrbCleanTally *tally);

/* More than the value or two that a clock reads as. */
bool orb_uart_fit_is_varied(const OrbUartFit *fit);

/* The share of clean edges, from 0 to 1. */
double orb_uart_fit_quality(const OrbUartFit *fit);

/* Enough clean traffic, and few enough faults, to rule out chance. */
bool orb_uart_fit_is_convincing(const OrbUartFit *fit);

/* Enough to take a line for the other direction of a link whose setting is known. */
bool orb_uart_fit_is_reply(const OrbTrace *trace, const OrbUartFit *fit);

bool orb_uart_fit_has_value(const OrbUartFit *fit, uint8_t value);

/* Whether `copy` carries only bytes that `original` carries at the same moments. */
bool orb_uart_repeats(const OrbTrace *copy, const OrbUartSetting *copy_setting,
                      const OrbTrace *original, const OrbUartSetting *original_setting);
