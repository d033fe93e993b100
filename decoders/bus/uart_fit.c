#include "decoders/bus/uart_fit.h"

#include "decoders/bus/uart_sync.h"

#include <math.h>

enum {
    CONVINCING_EDGES = 20,
    PLENTY_OF_EDGES = 100,
    BREAK_WEIGHT = 2, /* edges, beyond its own: a long wrong level is strong evidence */
    BYTES_COMPARED = 64,
    MONOTONE_VALUES = 3,
};
#define CONVINCING_QUALITY 0.8
#define CONVINCING_ERROR 0.13
#define REPLY_QUALITY 0.7
#define LONE_PULSE_ERROR 0.15 /* bits */
#define REPEAT_SHARE 0.9
#define SQUARE_WAVE_SKEW 0.05 /* of the period */

typedef struct {
    OrbUartFit fit;
    bool after_prefix;
    bool after_noise;
    bool faulted;
    double ticks_by_bits[2], bits_squared[2];
} Tally;

static void add_clean(Tally *tally, uint8_t value, const OrbCharacterTiming *timing)
{
    OrbUartFit *fit = &tally->fit;
    fit->clean.edges += timing->edges;
    fit->clean.squared_error += timing->squared_error;
    fit->clean.commands += tally->after_prefix && orb_is_likely_opcode(value);
    fit->clean.bytes++;
    fit->low_bytes += value < 0x80;
    fit->even_bytes += value % 2 == 0;
    fit->values[value / 64] |= UINT64_C(1) << (value % 64);
    if (!tally->faulted) {
        fit->lead = fit->clean;
    }
    tally->after_prefix = value == ORB_PREFIX;
    tally->after_noise = false;
    for (size_t i = 0; i < 2; i++) {
        tally->ticks_by_bits[i] += timing->ticks_by_bits[i];
        tally->bits_squared[i] += timing->bits_squared[i];
    }
}

static void add_character(Tally *tally, const OrbTrace *trace, size_t index,
                          const OrbCharacter *character, const OrbUartSetting *setting)
{
    if (character->kind == ORB_CHARACTER_NOISE) {
        tally->fit.faulty_edges++;
        /* One spike among bytes is a glitch; more may be traffic at a much higher rate. */
        tally->faulted |= tally->fit.clean.bytes == 0 || tally->after_noise;
        tally->after_noise = true;
        return;
    }
    if (character->kind == ORB_CHARACTER_BYTE && !character->errors) {
        const OrbCharacterTiming timing = orb_character_time(trace, index, character, setting);
        if (!timing.ragged) {
            if (tally->fit.clean.bytes == 0) {
                tally->fit.first_time = trace->edges[index].time;
            }
            add_clean(tally, character->value, &timing);
            tally->fit.bounces += (unsigned)(character->next - index) - timing.edges;
            return;
        }
    }
    if (character->kind != ORB_CHARACTER_CUT) {
        tally->fit.faulty_edges += (unsigned)(character->next - index) +
                                   (character->kind == ORB_CHARACTER_BREAK ? BREAK_WEIGHT : 0);
        tally->faulted = true;
        tally->after_prefix = false;
    }
}

/* Rising and falling edges are delayed by different amounts, so those like the start are best. */
static double best_bit(const Tally *tally, double fallback)
{
    const double all = tally->bits_squared[0] + tally->bits_squared[1];
    if (all == 0) {
        return fallback;
    }
    if (tally->fit.clean.edges >= CONVINCING_EDGES && tally->bits_squared[0] >= all / 4) {
        return tally->ticks_by_bits[0] / tally->bits_squared[0];
    }
    return (tally->ticks_by_bits[0] + tally->ticks_by_bits[1]) / all;
}

static OrbUartFit fit_from(const OrbTrace *trace, size_t index, const OrbUartSetting *setting)
{
    Tally tally = {0};
    while ((index = orb_character_find(trace, index, setting)) < trace->count) {
        const OrbCharacter character = orb_character_read(trace, index, setting);
        if (character.kind == ORB_CHARACTER_PENDING) {
            break;
        }
        add_character(&tally, trace, index, &character, setting);
        index = character.next;
    }
    tally.fit.bit = best_bit(&tally, setting->bit);
    return tally.fit;
}

OrbUartFit orb_uart_fit(const OrbTrace *trace, const OrbUartSetting *setting)
{
    return fit_from(trace, orb_uart_sync(trace, setting).index, setting);
}

OrbUartFit orb_uart_fit_in_step(const OrbTrace *trace, const OrbUartSetting *setting)
{
    return fit_from(trace, 1, setting);
}

double orb_clean_error(const OrbCleanTally *tally)
{
    return sqrt(tally->squared_error / MAX(tally->edges - tally->bytes, 1));
}

bool orb_uart_fit_is_varied(const OrbUartFit *fit)
{
    unsigned count = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(fit->values); i++) {
        count += (unsigned)__builtin_popcountll(fit->values[i]);
    }
    return count > MONOTONE_VALUES;
}

double orb_uart_fit_quality(const OrbUartFit *fit)
{
    return fit->clean.edges ? fit->clean.edges / ((double)fit->clean.edges + fit->faulty_edges) : 0;
}

bool orb_uart_fit_is_convincing(const OrbUartFit *fit)
{
    /* Start edges fit by definition. */
    const unsigned checked = fit->clean.edges - fit->clean.bytes;
    return checked >= CONVINCING_EDGES && orb_uart_fit_quality(fit) >= CONVINCING_QUALITY &&
           (checked >= PLENTY_OF_EDGES || orb_clean_error(&fit->clean) <= CONVINCING_ERROR);
}

/* For a periodic trace. */
static bool is_square_wave(const OrbTrace *trace)
{
    const double one = orb_trace_width(trace, trace->count / 2);
    const double other = orb_trace_width(trace, trace->count / 2 + 1);
    return fabs(one - other) <= SQUARE_WAVE_SKEW * (one + other);
}

bool orb_uart_fit_is_reply(const OrbTrace *trace, const OrbUartFit *fit)
{
    /* A display that is polled for keys answers 00 as regularly as a clock, but rests longer. */
    if (!orb_uart_fit_is_varied(fit) && orb_trace_is_periodic(trace) &&
        (!orb_uart_fit_has_value(fit, 0) || is_square_wave(trace))) {
        return false;
    }
    /* Most pulses are near some whole number of bits, so bytes of one pulse must be nearer. */
    if (fit->clean.edges <= 2 * fit->clean.bytes &&
        orb_clean_error(&fit->clean) > LONE_PULSE_ERROR && !orb_uart_fit_has_value(fit, 0)) {
        return false;
    }
    return orb_uart_fit_quality(fit) >= REPLY_QUALITY;
}

bool orb_uart_fit_has_value(const OrbUartFit *fit, uint8_t value)
{
    return fit->values[value / 64] >> (value % 64) & 1;
}

typedef struct {
    const OrbTrace *trace;
    const OrbUartSetting *setting;
    size_t index;
    int64_t time;
    uint8_t value;
} ByteWalk;

static bool next_byte(ByteWalk *walk)
{
    size_t index;
    while ((index = orb_character_find(walk->trace, walk->index, walk->setting)) <
           walk->trace->count) {
        const OrbCharacter character = orb_character_read(walk->trace, index, walk->setting);
        if (character.kind == ORB_CHARACTER_PENDING) {
            break;
        }
        walk->index = character.next;
        if (character.kind == ORB_CHARACTER_BYTE) {
            walk->time = walk->trace->edges[index].time;
            walk->value = character.value;
            return true;
        }
    }
    return false;
}

bool orb_uart_repeats(const OrbTrace *copy, const OrbUartSetting *copy_setting,
                      const OrbTrace *original, const OrbUartSetting *original_setting)
{
    ByteWalk copied = {copy, copy_setting, orb_uart_sync(copy, copy_setting).index, 0, 0};
    ByteWalk source = {original, original_setting, orb_uart_sync(original, original_setting).index,
                       0, 0};
    bool has_source = next_byte(&source);
    unsigned compared = 0;
    unsigned same = 0;
    for (; compared < BYTES_COMPARED && next_byte(&copied); compared++) {
        while (has_source && orb_ticks_between(source.time, copied.time) > copy_setting->bit) {
            has_source = next_byte(&source);
        }
        same += has_source && source.value == copied.value &&
                orb_ticks_between(copied.time, source.time) <= copy_setting->bit;
    }
    return 2 * same > compared && same >= floor(REPEAT_SHARE * compared);
}
