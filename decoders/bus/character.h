/* Reads one UART character from a trace. Decoding and detection both rest on this. */
#pragma once

#include "decoders/bus/frame.h"
#include "decoders/bus/trace.h"

typedef struct {
    double bit; /* in ticks */
    OrbFrame frame;
    bool inverted;
} OrbUartSetting;

typedef enum {
    ORB_CHARACTER_BYTE,
    ORB_CHARACTER_BREAK,
    ORB_CHARACTER_NOISE,   /* too short for a start bit */
    ORB_CHARACTER_CUT,     /* the signal ends before the last data bit */
    ORB_CHARACTER_PENDING, /* more of the trace is needed */
} OrbCharacterKind;

typedef struct {
    OrbCharacterKind kind;
    size_t next; /* the edge from which to look for the next start */
    uint8_t value;
    unsigned errors; /* OrbLineError bits */
} OrbCharacter;

/* How well the edges of a character lie on its bit boundaries. Spikes are left out. */
typedef struct {
    bool ragged;
    unsigned edges;       /* the start edge included */
    double squared_error; /* in bits */
    /* Sums for a least-squares bit time, over edges like the start edge and over the others. */
    double ticks_by_bits[2], bits_squared[2];
} OrbCharacterTiming;

static inline OrbLevel orb_uart_idle_level(const OrbUartSetting *setting)
{
    return setting->inverted ? ORB_LEVEL_LOW : ORB_LEVEL_HIGH;
}

/* Ticks from the start edge to the end of the first stop bit. */
double orb_character_span(const OrbUartSetting *setting);

/* Whether edge `index`, which is not 0, may begin a start bit. */
bool orb_character_starts_at(const OrbTrace *trace, size_t index, const OrbUartSetting *setting);

/* The first such edge from `index` on, or the trace's count. */
size_t orb_character_find(const OrbTrace *trace, size_t index, const OrbUartSetting *setting);

/* Each bit is the majority level over its middle half. Like a receiver, checks one stop bit. */
OrbCharacter orb_character_read(const OrbTrace *trace, size_t index, const OrbUartSetting *setting);

/* For the byte that was read at `index`. */
OrbCharacterTiming orb_character_time(const OrbTrace *trace, size_t index,
                                      const OrbCharacter *character, const OrbUartSetting *setting);
