#include "decoders/bus/uart_measure.h"

#include "decoders/bus/baud.h"
#include "decoders/bus/uart_candidates.h"

#include <math.h>
#include <stdlib.h>

enum {
    MIN_WINDOW_EDGES = 24,
    LEADING_WINDOWS = 6,
    SPREAD_WINDOWS = 4,
    FEW_BYTES = 8,
    MANY_PAUSES_VOTE = 3,
    PARITY_MIN_VALUES = 10,
    EDGES_CUT_AT_THE_ENDS = 16,
    EDGES_SEARCHED_FOR_PAUSES = 8192,
};
#define CLEAN_QUALITY 0.95
#define DAMAGED_QUALITY 0.5
#define TEXT_SHARE 0.9
#define SENSE_MARGIN 0.05

/* Weights in a score whose unit is one clean edge. */
#define FAULT_WEIGHT 2.0
#define ERROR_WEIGHT 8.0
#define STANDARD_BONUS 1.0
#define PREFIX_BONUS 0.5
#define SLOWNESS_BONUS 0.05
#define NO_SINGLE_BITS_WEIGHT 0.15

typedef struct {
    const OrbTrace *whole;
    OrbTrace window;
    const OrbUartKnown *known;
    OrbBitCandidates candidates;
} Search;

static double net_edges(const OrbUartFit *fit)
{
    return fit->clean.edges - FAULT_WEIGHT * fit->faulty_edges;
}

/* What fits one rate often fits its multiples, so the slowest wins a tie. */
static double score(const OrbUartMeasure *measure, const OrbUartKnown *known)
{
    const OrbUartFit *fit = &measure->fit;
    if (fit->clean.bytes == 0) {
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
    return (OrbUartMeasure){.setting = setting, .fit = fit};
}

/* Above 0 if the line mostly rests high. Its first level counts less: the power may be off. */
static int resting_vote(const OrbTrace *trace, double span)
{
    int vote = 0;
    for (size_t i = 0; i < MIN(trace->count, EDGES_SEARCHED_FOR_PAUSES); i++) {
        if (orb_trace_width(trace, i) > span && trace->edges[i].level != ORB_LEVEL_UNKNOWN) {
            vote += (trace->edges[i].level == ORB_LEVEL_HIGH ? 1 : -1) * (i == 0 ? 1 : 2);
        }
    }
    return vote;
}

/*
 * ASCII without pauses reads cleanly both ways up: the top bit passes for a stop bit and the stop
 * bit for a start bit. The wrong way up, though, every value is odd and some have the top bit set.
 */
static double sense(const OrbUartFit *fit)
{
    return (fit->low_bytes + fit->even_bytes) / (double)fit->clean.bytes;
}

static bool is_like_text(const OrbUartFit *fit)
{
    return fit->low_bytes == fit->clean.bytes && fit->even_bytes > 0 &&
           fit->even_bytes < fit->clean.bytes;
}

/* Pauses outweigh line errors, which can make the wrong way up fit better. */
static OrbUartMeasure choose_by_pauses(const OrbUartMeasure *rested, const OrbUartMeasure *other,
                                       bool many_pauses)
{
    const double gain = net_edges(&other->fit) - net_edges(&rested->fit);
    const bool is_far_better = gain > MAX(EDGES_CUT_AT_THE_ENDS, rested->fit.clean.edges);
    if (many_pauses) {
        return is_far_better && orb_uart_fit_is_convincing(&other->fit) ? *other : *rested;
    }
    return is_far_better || rested->fit.clean.bytes == 0 ? *other : *rested;
}

static OrbUartMeasure choose_without_pauses(const Search *search, OrbUartMeasure normal,
                                            OrbUartMeasure inverted)
{
    if (normal.fit.clean.bytes == 0 || inverted.fit.clean.bytes == 0) {
        return inverted.fit.clean.bytes > 0 ? inverted : normal;
    }
    if (orb_uart_fit_quality(&inverted.fit) < CLEAN_QUALITY &&
        orb_uart_fit_quality(&normal.fit) > DAMAGED_QUALITY) {
        return normal;
    }
    const double gain = net_edges(&inverted.fit) - net_edges(&normal.fit);
    if (fabs(gain) > EDGES_CUT_AT_THE_ENDS) {
        return gain > 0 ? inverted : normal;
    }
    if (normal.fit.faulty_edges != inverted.fit.faulty_edges) {
        return gain > 0 && inverted.fit.faulty_edges < normal.fit.faulty_edges ? inverted : normal;
    }
    normal.polarity_guessed = inverted.polarity_guessed = true;
    if (normal.fit.clean.bytes < FEW_BYTES) {
        return gain > 0 && search->window.edges[0].level == ORB_LEVEL_LOW ? inverted : normal;
    }
    if (is_like_text(&normal.fit) || is_like_text(&inverted.fit)) {
        return is_like_text(&normal.fit) ? normal : inverted;
    }
    return sense(&inverted.fit) > sense(&normal.fit) + SENSE_MARGIN ? inverted : normal;
}

static OrbUartMeasure choose_polarity(const Search *search, OrbUartMeasure normal,
                                      OrbUartMeasure inverted)
{
    if (normal.fit.clean.bytes == 0 && inverted.fit.clean.bytes == 0) {
        return normal;
    }
    const int vote = resting_vote(search->whole, orb_character_span(&normal.setting));
    if (vote == 0) {
        return choose_without_pauses(search, normal, inverted);
    }
    return choose_by_pauses(vote > 0 ? &normal : &inverted, vote > 0 ? &inverted : &normal,
                            abs(vote) >= MANY_PAUSES_VOTE);
}

static OrbUartMeasure try_polarities(const Search *search, double bit, OrbFrame frame)
{
    const OrbUartKnown *known = search->known;
    const OrbUartSetting setting = {bit, frame, known->polarity == ORB_POLARITY_INVERTED};
    const OrbUartMeasure first = try_setting(&search->window, setting, known);
    if (known->polarity != ORB_POLARITY_DETECT) {
        return first;
    }
    return choose_polarity(search, first,
                           try_setting(&search->window, (OrbUartSetting){bit, frame, true}, known));
}

/* Traffic at half the rate can pass for an unusual frame, so those need pulses of one bit. */
static OrbUartMeasure try_rates(const Search *search, OrbFrame frame, bool needs_single_bits)
{
    const OrbUartKnown *known = search->known;
    OrbUartMeasure best = {
        .setting = {known->bit, frame, known->polarity == ORB_POLARITY_INVERTED}};
    double best_score = -INFINITY;
    for (size_t i = 0; i < search->candidates.count; i++) {
        const OrbBitCandidate *candidate = &search->candidates.items[i];
        if (needs_single_bits && !candidate->has_single_bits) {
            continue;
        }
        const OrbUartMeasure measure = try_polarities(search, candidate->bit, frame);
        const double penalty =
            candidate->has_single_bits ? 0 : NO_SINGLE_BITS_WEIGHT * measure.fit.clean.edges;
        if (score(&measure, known) - penalty > best_score) {
            best = measure;
            best_score = score(&measure, known) - penalty;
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
static OrbUartMeasure try_frames(const Search *search)
{
    static const OrbFrame others[] = {{8, ORB_PARITY_EVEN, 1},
                                      {8, ORB_PARITY_ODD, 1},
                                      {7, ORB_PARITY_NONE, 1},
                                      {6, ORB_PARITY_NONE, 1},
                                      {5, ORB_PARITY_NONE, 1}};
    OrbUartMeasure usual = try_rates(search, ORB_FRAME_8N1, false);
    const OrbParity parity = seven_bit_parity(&usual.fit);
    if (parity != ORB_PARITY_NONE && orb_uart_fit_quality(&usual.fit) >= CLEAN_QUALITY) {
        usual.setting.frame = (OrbFrame){7, parity, 1};
        return usual;
    }

    const bool has_faults = orb_uart_fit_quality(&usual.fit) < CLEAN_QUALITY;
    for (size_t i = 0; has_faults && i < G_N_ELEMENTS(others); i++) {
        const OrbUartMeasure other = try_rates(search, others[i], true);
        if (other.fit.clean.bytes >= FEW_BYTES && orb_uart_fit_is_convincing(&other.fit) &&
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
    const Search search = {.whole = trace,
                           .window = orb_trace_part(trace, 0, ORB_MEASURED_EDGES),
                           .known = known,
                           .candidates = known->bit > 0
                                             ? (OrbBitCandidates){{{known->bit, true}}, 1}
                                             : orb_uart_candidates(trace)};
    return known->frame.data_bits ? try_rates(&search, known->frame, false) : try_frames(&search);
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
        const size_t next = MIN(first + MAX(even_share, ORB_MEASURED_EDGES), limit);
        const OrbTrace rest = orb_trace_part(trace, longest_pause(trace, first, next), SIZE_MAX);
        const OrbUartMeasure measure = orb_uart_measure(&rest, known);
        /* Leaving out a fault or two is no gain. */
        if (orb_uart_fit_is_convincing(&measure.fit) ||
            (trace->count > ORB_MEASURED_EDGES && score(&measure, known) > score(&best, known))) {
            best = measure;
        }
        first = next;
    }
    return best;
}
