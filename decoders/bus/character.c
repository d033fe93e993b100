#include "decoders/bus/character.h"

#include "decoders/capture/wire.h"

#include <math.h>

/* All in bits. */
#define WINDOW_START 0.25
#define WINDOW_END 0.75
#define SPIKE_WIDTH 0.25
#define BOUNCE_WIDTH 0.1 /* of the gaps within one slow edge */
#define SPIKE_TOTAL 0.6
#define GRID_TOLERANCE 0.3
#define COARSE_GRID_TOLERANCE 0.4

/* Walks forward through a character. Times are in ticks from its start edge. */
typedef struct {
    const OrbTrace *trace;
    OrbLevel idle;
    int64_t start;
    size_t index; /* the edge in force */
    double until; /* when its level ends */
} Cursor;

typedef enum {
    VOTE_SPACE,
    VOTE_MARK,
    VOTE_UNSEEN,
} Vote;

static void move_to(Cursor *cursor, size_t index)
{
    const OrbTrace *trace = cursor->trace;
    cursor->index = index;
    cursor->until = orb_ticks_between(
        cursor->start, index + 1 < trace->count ? trace->edges[index + 1].time : trace->end);
}

static bool is_last_known(const Cursor *cursor)
{
    return cursor->index + 1 == cursor->trace->count ||
           cursor->trace->edges[cursor->index + 1].level == ORB_LEVEL_UNKNOWN;
}

static Vote vote(Cursor *cursor, double from, double to)
{
    double balance = 0;
    bool seen = false;
    for (;;) {
        if (cursor->until > from) {
            const bool mark = cursor->trace->edges[cursor->index].level == cursor->idle;
            const double share = MIN(cursor->until, to) - from;
            balance += mark ? share : -share;
            from = cursor->until;
            seen = true;
        }
        if (cursor->until >= to || is_last_known(cursor)) {
            break;
        }
        move_to(cursor, cursor->index + 1);
    }
    if (!seen) {
        return VOTE_UNSEEN;
    }
    return balance > 0 ? VOTE_MARK : VOTE_SPACE;
}

static Vote vote_on_bit(Cursor *cursor, unsigned position, double bit)
{
    return vote(cursor, (position + WINDOW_START) * bit, (position + WINDOW_END) * bit);
}

double orb_character_span(const OrbUartSetting *setting)
{
    return (orb_frame_stop_position(setting->frame) + 1) * setting->bit;
}

bool orb_character_starts_at(const OrbTrace *trace, size_t index, const OrbUartSetting *setting)
{
    const OrbEdge *edge = &trace->edges[index];
    if (edge[-1].level != orb_uart_idle_level(setting) || edge->level == ORB_LEVEL_UNKNOWN) {
        return false;
    }
    /* The end of a spike in a break is no start. */
    return index < 2 || edge[-2].level != edge->level ||
           orb_trace_width(trace, index - 1) >= SPIKE_WIDTH * setting->bit ||
           orb_trace_width(trace, index - 2) < setting->bit;
}

size_t orb_character_find(const OrbTrace *trace, size_t index, const OrbUartSetting *setting)
{
    index = MAX(index, 1);
    while (index < trace->count && !orb_character_starts_at(trace, index, setting)) {
        index++;
    }
    return MIN(index, trace->count);
}

/* A spike just before a real start bit would pass the vote, and shift every later one. */
static bool is_lone_spike(const OrbTrace *trace, size_t index, double bit)
{
    const double width = orb_trace_width(trace, index);
    return index + 1 < trace->count && width < SPIKE_WIDTH * bit &&
           orb_trace_width(trace, index + 1) > MAX(width, BOUNCE_WIDTH * bit);
}

static unsigned check_parity(Vote parity_bit, uint8_t value, OrbParity parity)
{
    const bool odd = __builtin_parity(value) != (parity_bit == VOTE_MARK);
    return parity_bit != VOTE_UNSEEN && odd != (parity == ORB_PARITY_ODD) ? ORB_LINE_PARITY : 0;
}

/* A receiver looks for the next start from the middle of the stop bit. */
static size_t first_edge_after(const Cursor *cursor, size_t start_index, double ticks)
{
    size_t next = cursor->index + 1;
    while (next > start_index + 1 &&
           orb_ticks_between(cursor->start, cursor->trace->edges[next - 1].time) > ticks) {
        next--;
    }
    return next;
}

/* Reads what follows the data bits. */
static void read_tail(Cursor *cursor, size_t index, const OrbUartSetting *setting,
                      OrbCharacter *character)
{
    const unsigned stop = orb_frame_stop_position(setting->frame);
    bool all_space = character->value == 0;
    if (setting->frame.parity != ORB_PARITY_NONE) {
        const Vote parity_bit = vote_on_bit(cursor, stop - 1, setting->bit);
        character->errors |= check_parity(parity_bit, character->value, setting->frame.parity);
        all_space = all_space && parity_bit == VOTE_SPACE;
    }
    const bool unframed = vote_on_bit(cursor, stop, setting->bit) == VOTE_SPACE;
    character->next = first_edge_after(cursor, index, (stop + 0.5) * setting->bit);
    if (unframed) {
        character->errors |= ORB_LINE_FRAMING;
    }
    if (unframed && all_space &&
        vote(cursor, (stop + WINDOW_END) * setting->bit, (stop + 1) * setting->bit) != VOTE_MARK) {
        character->kind = ORB_CHARACTER_BREAK;
    }
}

OrbCharacter orb_character_read(const OrbTrace *trace, size_t index, const OrbUartSetting *setting)
{
    Cursor cursor = {
        .trace = trace, .idle = orb_uart_idle_level(setting), .start = trace->edges[index].time};
    if (!trace->ended &&
        orb_ticks_between(cursor.start, trace->end) <= orb_character_span(setting)) {
        return (OrbCharacter){.kind = ORB_CHARACTER_PENDING};
    }
    move_to(&cursor, index);
    if (is_lone_spike(trace, index, setting->bit) ||
        vote_on_bit(&cursor, 0, setting->bit) == VOTE_MARK) {
        return (OrbCharacter){.kind = ORB_CHARACTER_NOISE, .next = index + 1};
    }
    OrbCharacter character = {.kind = ORB_CHARACTER_BYTE};
    for (unsigned i = 0; i < setting->frame.data_bits; i++) {
        const Vote data_bit = vote_on_bit(&cursor, 1 + i, setting->bit);
        character.value |= (uint8_t)((data_bit == VOTE_MARK) << i);
    }
    if (is_last_known(&cursor) && cursor.until <= (setting->frame.data_bits + 0.5) * setting->bit) {
        return (OrbCharacter){.kind = ORB_CHARACTER_CUT, .next = cursor.index + 1};
    }
    read_tail(&cursor, index, setting, &character);
    return character;
}

static double grid_error(double bits)
{
    return bits - (int)(bits + 0.5);
}

/* Edges with only spikes between them are one change of level, or none. */
typedef struct {
    size_t next;
    double spread; /* in bits */
    double bits;   /* from the start edge to the member that lies nearest to a bit boundary */
} Cluster;

static Cluster find_cluster(const OrbTrace *trace, size_t first, int64_t start,
                            const OrbUartSetting *setting)
{
    const double per_tick = 1 / setting->bit;
    const double from = orb_ticks_between(start, trace->edges[first].time) * per_tick;
    Cluster cluster = {.next = first + 1, .bits = from};
    for (; cluster.next < trace->count; cluster.next++) {
        const double bits = orb_ticks_between(start, trace->edges[cluster.next].time) * per_tick;
        if (bits - from - cluster.spread >= SPIKE_WIDTH ||
            bits > orb_frame_stop_position(setting->frame) + 1) {
            break;
        }
        cluster.spread = bits - from;
        cluster.bits =
            fabs(grid_error(bits)) < fabs(grid_error(cluster.bits)) ? bits : cluster.bits;
    }
    return cluster;
}

OrbCharacterTiming orb_character_time(const OrbTrace *trace, size_t index,
                                      const OrbCharacter *character, const OrbUartSetting *setting)
{
    const double tolerance = CLAMP(1 / setting->bit, GRID_TOLERANCE, COARSE_GRID_TOLERANCE);
    OrbCharacterTiming timing = {.edges = 1};
    double spike_total = 0;
    for (size_t i = index; i < character->next;) {
        const Cluster cluster = find_cluster(trace, i, trace->edges[index].time, setting);
        spike_total += cluster.spread;
        if (i > index && (cluster.next - i) % 2 == 1) {
            const double error = grid_error(cluster.bits);
            const double whole = cluster.bits - error;
            const size_t unlike_start = (i - index) % 2;
            timing.ragged |= fabs(error) > tolerance;
            timing.edges++;
            timing.squared_error += error * error;
            timing.ticks_by_bits[unlike_start] += cluster.bits * setting->bit * whole;
            timing.bits_squared[unlike_start] += whole * whole;
        }
        i = cluster.next;
    }
    timing.ragged |= spike_total > SPIKE_TOTAL;
    return timing;
}
