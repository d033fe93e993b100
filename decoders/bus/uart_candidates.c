#include "decoders/bus/uart_candidates.h"

#include "decoders/bus/baud.h"

#include <math.h>

enum {
    FEW_PULSES = 32,
    LONGEST_PULSE_BITS = 9,
};
#define CLUSTER_STEP 1.1
#define CLUSTER_SPAN 1.6
#define CLUSTER_MIN_SHARE 0.02
#define ON_GRID_TOLERANCE 0.27
#define ON_GRID_MIN_SHARE 0.6
#define SINGLE_BIT_SHARE 0.1
#define SAME_CANDIDATE 0.01

typedef struct {
    double widths[ORB_MEASURED_EDGES]; /* rising */
    size_t count;
} Pulses;

/* Refits `bit` to the pulses of up to `longest` bits. Gives 0 if too few are whole bits. */
static double refine_on_pulses(const Pulses *pulses, double bit, double longest)
{
    double ticks = 0;
    double bits = 0;
    unsigned examined = 0;
    unsigned on_grid = 0;
    const double tolerance = MAX(ON_GRID_TOLERANCE, MIN(0.8 / bit, 0.45));
    for (size_t i = 0; i < pulses->count && pulses->widths[i] < (longest + 0.5) * bit; i++) {
        const double exact = pulses->widths[i] / bit;
        const double whole = round(exact);
        examined += whole > 0;
        if (whole > 0 && fabs(exact - whole) <= tolerance) {
            on_grid++;
            ticks += pulses->widths[i];
            bits += whole;
        }
    }
    return on_grid > 0 && on_grid >= ON_GRID_MIN_SHARE * examined ? ticks / bits : 0;
}

/* Short pulses first: a rough bit time miscounts the bits of long ones. */
static double refine_in_steps(const Pulses *pulses, double rough_bit)
{
    const double bit = refine_on_pulses(pulses, rough_bit, 2);
    return bit > 0 ? refine_on_pulses(pulses, bit, 6) : 0;
}

static void add_candidate(OrbBitCandidates *candidates, double bit)
{
    bool wanted = bit >= 1 && candidates->count < ORB_MAX_CANDIDATES;
    for (size_t i = 0; wanted && i < candidates->count; i++) {
        wanted = fabs(candidates->items[i].bit / bit - 1) > SAME_CANDIDATE;
    }
    if (wanted) {
        candidates->items[candidates->count++].bit = bit;
    }
}

/* If pulses of many lengths all fit `bit`, it is no multiple of the true bit. */
static bool is_varied(const Pulses *pulses, double bit)
{
    unsigned lengths = 0;
    for (size_t i = 0; i < pulses->count && pulses->widths[i] < LONGEST_PULSE_BITS * bit; i++) {
        lengths |= 1U << (unsigned)round(pulses->widths[i] / bit);
    }
    return pulses->count > FEW_PULSES / 2 && __builtin_popcount(lengths >> 1) > 2;
}

/* Each cluster of pulse widths may be one bit, or a few if no pulse is a single bit. */
static OrbBitCandidates find_candidates(const Pulses *pulses)
{
    OrbBitCandidates candidates = {0};
    double next_anchor = 0;
    bool is_narrowest = true;
    for (size_t first = 0; first < pulses->count; first++) {
        if (pulses->widths[first] < next_anchor) {
            continue;
        }
        next_anchor = pulses->widths[first] * CLUSTER_STEP;
        double sum = 0;
        size_t last = first;
        for (; last < pulses->count && pulses->widths[last] <= pulses->widths[first] * CLUSTER_SPAN;
             last++) {
            sum += pulses->widths[last];
        }
        if ((double)(last - first) < CLUSTER_MIN_SHARE * (double)pulses->count) {
            continue;
        }
        const double mean = sum / (double)(last - first);
        /* A stop bit and a short pause make a pulse of 1.5 bits, which pulls the mean up. */
        const double lower_quartile = pulses->widths[first + (last - first) / 4];
        const double from_mean = refine_in_steps(pulses, mean);
        add_candidate(&candidates, from_mean);
        if (is_narrowest && !orb_baud_agrees(from_mean, lower_quartile)) {
            add_candidate(&candidates, refine_in_steps(pulses, lower_quartile));
        }
        if (pulses->count <= FEW_PULSES) {
            add_candidate(&candidates, mean);
        }
        const bool may_be_multiple = is_narrowest && !is_varied(pulses, mean);
        for (unsigned bits = 2; may_be_multiple && bits <= LONGEST_PULSE_BITS; bits++) {
            add_candidate(&candidates, refine_on_pulses(pulses, mean / bits, LONGEST_PULSE_BITS));
        }
        is_narrowest = false;
    }
    return candidates;
}

static bool has_single_bits(const Pulses *pulses, double bit)
{
    double singles = 0;
    for (size_t i = 0; i < pulses->count && pulses->widths[i] < 1.5 * bit; i++) {
        singles += pulses->widths[i] > bit / 2;
    }
    return singles >= SINGLE_BIT_SHARE * (double)pulses->count;
}

OrbBitCandidates orb_uart_candidates(const OrbTrace *trace)
{
    Pulses pulses;
    pulses.count = orb_trace_sorted_widths(trace, pulses.widths, ORB_MEASURED_EDGES);
    OrbBitCandidates candidates = find_candidates(&pulses);
    for (size_t i = 0; i < candidates.count; i++) {
        candidates.items[i].has_single_bits = has_single_bits(&pulses, candidates.items[i].bit);
    }
    return candidates;
}
