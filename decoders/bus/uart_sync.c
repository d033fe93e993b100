#include "decoders/bus/uart_sync.h"

#include <math.h>

enum {
    EDGES_EXAMINED = 128,
    MAX_CANDIDATES = 16,
    EVEN_SPACINGS = 3,
    MIN_CLEAN_CHARACTERS = 3,
};
#define SLACK_BITS 0.4

/* The characters that follow if a given edge is taken for a start. */
typedef struct {
    size_t index;
    size_t second; /* the first edge after its first character */
    unsigned characters, faults;
    double spacing; /* in ticks, if the first characters follow each other evenly; else 0 */
} Chain;

static double even_spacing(const int64_t starts[EVEN_SPACINGS + 1], const OrbUartSetting *setting)
{
    const double spacing = orb_ticks_between(starts[0], starts[1]);
    for (size_t i = 1; i < EVEN_SPACINGS; i++) {
        if (fabs(orb_ticks_between(starts[i], starts[i + 1]) - spacing) >
            SLACK_BITS * setting->bit) {
            return 0;
        }
    }
    return spacing < 2 * orb_character_span(setting) ? spacing : 0;
}

static Chain follow(const OrbTrace *trace, size_t index, const OrbUartSetting *setting)
{
    Chain chain = {.index = index};
    int64_t starts[EVEN_SPACINGS + 1];
    size_t count = 0;
    while (index < trace->count) {
        const OrbCharacter character = orb_character_read(trace, index, setting);
        if (character.kind == ORB_CHARACTER_PENDING) {
            break;
        }
        if (character.kind == ORB_CHARACTER_BYTE || character.kind == ORB_CHARACTER_BREAK) {
            chain.faults +=
                character.errors || orb_character_time(trace, index, &character, setting).ragged;
            chain.second = chain.characters++ == 0 ? character.next : chain.second;
            if (count < G_N_ELEMENTS(starts)) {
                starts[count++] = trace->edges[index].time;
            }
        }
        index = orb_character_find(trace, character.next, setting);
    }
    chain.spacing = count == G_N_ELEMENTS(starts) ? even_spacing(starts, setting) : 0;
    return chain;
}

/* A trace that begins idle most likely begins between characters, so it needs more to skip any. */
static bool is_likelier(const OrbTrace *trace, const Chain *later, const Chain *earlier,
                        const OrbUartSetting *setting)
{
    const bool begins_busy = trace->edges[0].level != orb_uart_idle_level(setting);
    if (later->faults != earlier->faults) {
        return later->faults < earlier->faults &&
               (begins_busy || (later->faults == 0 && later->characters >= MIN_CLEAN_CHARACTERS));
    }
    if (earlier->spacing > 0) {
        return false;
    }
    if (later->spacing > 0) {
        return begins_busy || later->index < earlier->second;
    }
    return begins_busy && later->index >= earlier->second;
}

/* Whether the line goes idle before edge `index` soon enough for that to be a cut stop bit. */
static bool may_follow_cut_character(const OrbTrace *trace, size_t index,
                                     const OrbUartSetting *setting)
{
    return orb_ticks_between(trace->edges[0].time, trace->edges[index - 1].time) <
           (orb_frame_stop_position(setting->frame) + SLACK_BITS) * setting->bit;
}

/* Only the place of the stop bit, or of the next start, proves that no data bit was lost. */
static void look_for_start_bit(const OrbTrace *trace, const Chain *chain,
                               const OrbUartSetting *setting, OrbUartSync *sync)
{
    const double slack = SLACK_BITS * setting->bit;
    const double bits = ceil(orb_trace_width(trace, 0) / setting->bit - SLACK_BITS / 2);
    const int64_t start = orb_ticks_shift(trace->edges[1].time, -MAX(bits, 1) * setting->bit);
    const double to_last_edge = orb_ticks_between(start, trace->edges[chain->index - 1].time);
    const bool stop_fits =
        fabs(to_last_edge - orb_frame_stop_position(setting->frame) * setting->bit) < slack;
    const bool spacing_fits =
        chain->spacing > 0 &&
        fabs(orb_ticks_between(start, trace->edges[chain->index].time) - chain->spacing) < slack;
    if (stop_fits || spacing_fits) {
        sync->partial = false;
        sync->in_start_bit = true;
        sync->start = MIN(start, trace->edges[0].time);
    }
}

OrbUartSync orb_uart_sync(const OrbTrace *whole, const OrbUartSetting *setting)
{
    const OrbTrace trace = orb_trace_part(whole, 0, EDGES_EXAMINED);
    const size_t first = orb_character_find(&trace, 1, setting);
    if (trace.count < 2 || !may_follow_cut_character(&trace, 2, setting)) {
        return (OrbUartSync){.index = first};
    }
    Chain best = follow(&trace, first, setting);
    size_t index = first;
    for (unsigned i = 0; i < MAX_CANDIDATES && index < trace.count; i++) {
        index = orb_character_find(&trace, index + 1, setting);
        /* To skip everything leaves no faults, which proves nothing. */
        if (index == trace.count || !may_follow_cut_character(&trace, index, setting)) {
            break;
        }
        const Chain chain = follow(&trace, index, setting);
        if (is_likelier(&trace, &chain, &best, setting)) {
            best = chain;
        }
    }
    const bool begins_busy = trace.edges[0].level != orb_uart_idle_level(setting);
    OrbUartSync sync = {.index = best.index, .partial = begins_busy || best.index != first};
    if (begins_busy) {
        look_for_start_bit(&trace, &best, setting, &sync);
    }
    return sync;
}
