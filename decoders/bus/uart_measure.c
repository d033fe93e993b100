#include "decoders/bus/uart_measure.h"

#include "decoders/bus/baud.h"

#include <math.h>

enum {
    WINDOW_EDGES = 256,
    MIN_WINDOW_EDGES = 24,
    LEADING_WINDOWS = 6,
    SPREAD_WINDOWS = 4,
    MAX_CANDIDATES = 24,
    FEW_PULSES = 32,
    LONGEST_PULSE_BITS = 9,
    OTHER_FRAME_MIN_BYTES = 8,
    PARITY_MIN_VALUES = 10,
    EDGES_CUT_AT_THE_ENDS = 16,
};
#define CLUSTER_STEP 1.1
#define CLUSTER_SPAN 1.5
#define CLUSTER_MIN_SHARE 0.02
#define ON_GRID_TOLERANCE 0.27
#define ON_GRID_MIN_SHARE 0.6
#define SAME_CANDIDATE 0.01
#define CLEAN_QUALITY 0.95
#define TEXT_SHARE 0.9

/* Weights in a score whose unit is one clean edge. */
#define FAULT_WEIGHT 2.0
#define ERROR_WEIGHT 8.0
#define STANDARD_BONUS 1.0
#define PREFIX_BONUS 0.5
#define SLOWNESS_BONUS 0.05

typedef struct {
    double widths[WINDOW_EDGES]; /* rising */
    size_t count;
} Pulses;

typedef struct {
    double bits[MAX_CANDIDATES];
    size_t count;
} Candidates;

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

static void add_candidate(Candidates *candidates, double bit)
{
    bool wanted = bit >= 1 && candidates->count < MAX_CANDIDATES;
    for (size_t i = 0; wanted && i < candidates->count; i++) {
        wanted = fabs(candidates->bits[i] / bit - 1) > SAME_CANDIDATE;
    }
    if (wanted) {
        candidates->bits[candidates->count++] = bit;
    }
}

/* Each cluster of pulse widths may be one bit, or a few if no pulse is a single bit. */
static Candidates find_candidates(const OrbTrace *trace)
{
    Pulses pulses;
    pulses.count = orb_trace_sorted_widths(trace, pulses.widths, WINDOW_EDGES);
    Candidates candidates = {0};
    double next_anchor = 0;
    bool is_narrowest = true;
    for (size_t first = 0; first < pulses.count; first++) {
        if (pulses.widths[first] < next_anchor) {
            continue;
        }
        next_anchor = pulses.widths[first] * CLUSTER_STEP;
        double sum = 0;
        size_t last = first;
        for (; last < pulses.count && pulses.widths[last] <= pulses.widths[first] * CLUSTER_SPAN;
             last++) {
            sum += pulses.widths[last];
        }
        if ((double)(last - first) < CLUSTER_MIN_SHARE * (double)pulses.count) {
            continue;
        }
        const double mean = sum / (double)(last - first);
        const double bit = refine_on_pulses(&pulses, mean, 2);
        if (bit > 0) {
            add_candidate(&candidates, refine_on_pulses(&pulses, bit, 6));
        }
        if (pulses.count <= FEW_PULSES) {
            add_candidate(&candidates, mean);
        }
        for (unsigned bits = 2; is_narrowest && bits <= LONGEST_PULSE_BITS; bits++) {
            add_candidate(&candidates, refine_on_pulses(&pulses, mean / bits, LONGEST_PULSE_BITS));
        }
        is_narrowest = false;
    }
    return candidates;
}

static double net_edges(const OrbUartFit *fit)
{
    return fit->clean.edges - FAULT_WEIGHT * fit->faulty_edges;
}

/* What fits one rate often fits its multiples, so the slowest wins a tie. */
static double score(const OrbUartMeasure *measure, const OrbUartKnown *known)
{
    const OrbUartFit *fit = &measure->fit;
    if (fit->bytes == 0) {
        return -INFINITY;
    }
    const bool standard = orb_baud_standard(known->ticks_per_second / measure->setting.bit) > 0;
    return net_edges(fit) - ERROR_WEIGHT * fit->clean.squared_error +
           (standard ? STANDARD_BONUS : 0) +
           (orb_uart_fit_has_value(fit, ORB_PREFIX) ? PREFIX_BONUS : 0) +
           SLOWNESS_BONUS * log2(measure->setting.bit);
}

static OrbUartMeasure try_setting(const OrbTrace *trace, OrbUartSetting setting,
                                  const OrbUartKnown *known)
{
    OrbUartFit fit = orb_uart_fit(trace, &setting);
    if (known->bit == 0 && fit.bit != setting.bit && fit.bit >= 1) {
        setting.bit = fit.bit;
        fit = orb_uart_fit(trace, &setting);
    }
    return (OrbUartMeasure){setting, fit};
}

/*
 * ASCII without pauses reads cleanly both ways up: the top bit passes for a stop bit and the stop
 * bit for a start bit. The wrong way up, though, every value is odd and few are text.
 */
static bool is_inverted(const OrbUartFit *normal, const OrbUartFit *inverted)
{
    const double gain = net_edges(inverted) - net_edges(normal);
    if (normal->bytes == 0 || inverted->bytes == 0) {
        return inverted->bytes > 0;
    }
    if (fabs(gain) > EDGES_CUT_AT_THE_ENDS || normal->faulty_edges != inverted->faulty_edges) {
        return gain > 0;
    }
    const double normal_sense = (normal->text_bytes + normal->even_bytes) / (double)normal->bytes;
    const double inverted_sense =
        (inverted->text_bytes + inverted->even_bytes) / (double)inverted->bytes;
    return inverted->bytes + 1 >= normal->bytes && inverted_sense > normal_sense;
}

static OrbUartMeasure try_polarities(const OrbTrace *trace, double bit, OrbFrame frame,
                                     const OrbUartKnown *known)
{
    const bool inverted = known->polarity == ORB_POLARITY_INVERTED;
    const OrbUartMeasure first = try_setting(trace, (OrbUartSetting){bit, frame, inverted}, known);
    if (known->polarity != ORB_POLARITY_DETECT) {
        return first;
    }
    const OrbUartMeasure second = try_setting(trace, (OrbUartSetting){bit, frame, true}, known);
    return is_inverted(&first.fit, &second.fit) ? second : first;
}

static OrbUartMeasure try_rates(const OrbTrace *trace, const Candidates *candidates, OrbFrame frame,
                                const OrbUartKnown *known)
{
    OrbUartMeasure best = {
        .setting = {known->bit, frame, known->polarity == ORB_POLARITY_INVERTED}};
    for (size_t i = 0; i < candidates->count; i++) {
        const OrbUartMeasure measure = try_polarities(trace, candidates->bits[i], frame, known);
        if (score(&measure, known) > score(&best, known)) {
            best = measure;
        }
    }
    return best;
}

/* Seven bits with parity are as long as 8N1. Only the values tell them apart. */
static OrbParity seven_bit_parity(const OrbUartFit *fit)
{
    unsigned by_parity[2] = {0};
    unsigned text = 0;
    for (unsigned value = 0; value <= UINT8_MAX; value++) {
        if (orb_uart_fit_has_value(fit, (uint8_t)value)) {
            by_parity[__builtin_parity(value)]++;
            text += g_ascii_isprint(value & 0x7F) || g_ascii_isspace(value & 0x7F);
        }
    }
    const unsigned values = by_parity[0] + by_parity[1];
    const bool has_top_bit = fit->values[2] || fit->values[3];
    if (values < PARITY_MIN_VALUES || (by_parity[0] && by_parity[1]) || !has_top_bit ||
        text < TEXT_SHARE * values || fit->clean.commands) {
        return ORB_PARITY_NONE;
    }
    return by_parity[0] ? ORB_PARITY_EVEN : ORB_PARITY_ODD;
}

/* Another frame is believed only where 8N1 has faults and it has next to none. */
static OrbUartMeasure try_frames(const OrbTrace *trace, const Candidates *candidates,
                                 const OrbUartKnown *known)
{
    static const OrbFrame others[] = {{8, ORB_PARITY_EVEN, 1},
                                      {8, ORB_PARITY_ODD, 1},
                                      {7, ORB_PARITY_NONE, 1},
                                      {6, ORB_PARITY_NONE, 1},
                                      {5, ORB_PARITY_NONE, 1}};
    OrbUartMeasure usual = try_rates(trace, candidates, ORB_FRAME_8N1, known);
    const OrbParity parity = seven_bit_parity(&usual.fit);
    if (parity != ORB_PARITY_NONE && orb_uart_fit_quality(&usual.fit) >= CLEAN_QUALITY) {
        usual.setting.frame = (OrbFrame){7, parity, 1};
        return usual;
    }
    const bool has_faults = orb_uart_fit_quality(&usual.fit) < CLEAN_QUALITY;
    for (size_t i = 0; has_faults && i < G_N_ELEMENTS(others); i++) {
        const OrbUartMeasure other = try_rates(trace, candidates, others[i], known);
        if (other.fit.bytes >= OTHER_FRAME_MIN_BYTES && orb_uart_fit_is_convincing(&other.fit) &&
            other.fit.faulty_edges * 4 < usual.fit.faulty_edges &&
            other.fit.clean.edges > usual.fit.clean.edges &&
            orb_uart_fit_quality(&other.fit) >= CLEAN_QUALITY) {
            return other;
        }
    }
    return usual;
}

OrbUartMeasure orb_uart_measure(const OrbTrace *trace, const OrbUartKnown *known)
{
    const OrbTrace window = orb_trace_part(trace, 0, WINDOW_EDGES);
    const Candidates candidates =
        known->bit > 0 ? (Candidates){{known->bit}, 1} : find_candidates(&window);
    return known->frame.data_bits ? try_rates(&window, &candidates, known->frame, known)
                                  : try_frames(&window, &candidates, known);
}

/* The edge in this range that begins the longest level: traffic follows noise after a pause. */
static size_t longest_pause(const OrbTrace *trace, size_t first, size_t limit)
{
    size_t longest = first;
    for (size_t i = first; i < limit; i++) {
        longest = orb_trace_width(trace, i) > orb_trace_width(trace, longest) ? i : longest;
    }
    return longest;
}

OrbUartMeasure orb_uart_measure_anywhere(const OrbTrace *trace, const OrbUartKnown *known)
{
    OrbUartMeasure best = orb_uart_measure(trace, known);
    const size_t limit = trace->count > MIN_WINDOW_EDGES ? trace->count - MIN_WINDOW_EDGES : 0;
    size_t first = 1;
    for (size_t i = 0; i < LEADING_WINDOWS + SPREAD_WINDOWS; i++) {
        if (first >= limit || orb_uart_fit_is_convincing(&best.fit)) {
            break;
        }
        const size_t even_share =
            i < LEADING_WINDOWS ? 0 : (limit - first) / (LEADING_WINDOWS + SPREAD_WINDOWS - i);
        const size_t next = MIN(first + MAX(even_share, WINDOW_EDGES), limit);
        const OrbTrace rest = orb_trace_part(trace, longest_pause(trace, first, next), SIZE_MAX);
        const OrbUartMeasure measure = orb_uart_measure(&rest, known);
        /* Leaving out a fault or two is no gain. */
        if (orb_uart_fit_is_convincing(&measure.fit) ||
            (trace->count > WINDOW_EDGES && score(&measure, known) > score(&best, known))) {
            best = measure;
        }
        first = next;
    }
    return best;
}
