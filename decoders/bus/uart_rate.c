#include "decoders/bus/uart_rate.h"

#include "decoders/bus/baud.h"

enum {
    OPENING_EDGES = 128,
    MIN_RIVAL_EDGES = 4,
    COMMAND_EDGES = 8, /* enough if they hold a command */
    PLAIN_EDGES = 24,
    UNUSUAL_RATE_EDGES = 64,
    PLACES_TRIED = 32,
    FASTEST_USUAL_BAUD = 115200,
};
/* As orb_clean_error gives them. */
#define PLAIN_ERROR 0.13
#define COMMAND_ERROR 0.1
#define MULTIPLE 1.8
#define ERROR_MARGIN 0.02

/* Of openings to measure: from the longest, which measures best, down to one baud command. */
static const size_t LENGTHS[] = {OPENING_EDGES, 32, 14, 10};

static OrbCleanTally lead_at(const OrbTrace *trace, const OrbUartSetting *setting, double bit)
{
    const OrbTrace opening = orb_trace_part(trace, 0, OPENING_EDGES);
    const OrbUartSetting trial = {bit, setting->frame, setting->inverted};
    return orb_uart_fit_in_step(&opening, &trial).lead;
}

static bool is_strong(const OrbCleanTally *lead)
{
    const double error = lead->edges >= PLAIN_EDGES ? PLAIN_ERROR : COMMAND_ERROR;
    return lead->edges >= (lead->commands ? COMMAND_EDGES : PLAIN_EDGES) &&
           orb_clean_error(lead) <= error;
}

/* Slow traffic can read cleanly at a multiple of its rate, but hardly the other way round. */
static bool slower_is_right(const OrbCleanTally *slower, const OrbCleanTally *faster)
{
    return is_strong(slower) && (faster->edges == 0 ||
                                 orb_clean_error(slower) <= orb_clean_error(faster) + ERROR_MARGIN);
}

bool orb_uart_rate_prevails(const OrbTrace *trace, const OrbUartSetting *setting, double rival)
{
    if (orb_baud_agrees(setting->bit, rival)) {
        return false;
    }
    const OrbCleanTally own = lead_at(trace, setting, setting->bit);
    const OrbCleanTally other = lead_at(trace, setting, rival);
    if (rival > setting->bit ? slower_is_right(&other, &own) : slower_is_right(&own, &other)) {
        return rival > setting->bit;
    }

    return other.edges >= MIN_RIVAL_EDGES && other.edges > own.edges;
}

/* Traffic that is read out of step has faults, and may have none at twice its rate. */
static bool is_mere_multiple(const OrbTrace *trace, double own, double rival)
{
    const OrbTrace opening = orb_trace_part(trace, 0, PLAIN_EDGES);
    unsigned too_short = 0;
    for (size_t i = 1; i + 1 < opening.count; i++) {
        const double width = orb_trace_width(&opening, i);
        too_short += width > rival * 0.75 && width < own * 0.75;
    }
    return own >= MULTIPLE * rival && too_short < 2;
}

static bool is_usual(double bit, double ticks_per_second)
{
    const double baud = orb_baud_standard(ticks_per_second / bit);
    return baud > 0 && baud <= FASTEST_USUAL_BAUD;
}

double orb_uart_rate_at(const OrbTrace *trace, const OrbUartSetting *setting,
                        double ticks_per_second)
{

    const OrbUartKnown known = {.frame = setting->frame,
                                .polarity =
                                    setting->inverted ? ORB_POLARITY_INVERTED : ORB_POLARITY_NORMAL,
                                .ticks_per_second = ticks_per_second};
    OrbUartSetting best = *setting;
    for (size_t i = 0; i < G_N_ELEMENTS(LENGTHS); i++) {
        OrbTrace opening = orb_trace_part(trace, 0, LENGTHS[i]);
        opening.ended = true;
        const double bit = orb_uart_measure(&opening, &known).setting.bit;
        if (bit == 0 || orb_baud_agrees(bit, setting->bit) ||
            is_mere_multiple(trace, setting->bit, bit)) {
            continue;
        }
        const OrbCleanTally lead = lead_at(trace, setting, bit);
        /* Noise fits the sampling grid, so a rate that no display has needs more evidence. */
        const bool is_likely = is_usual(bit, ticks_per_second) || lead.edges >= UNUSUAL_RATE_EDGES;
        if (is_likely && is_strong(&lead) && orb_uart_rate_prevails(trace, &best, bit)) {
            best.bit = bit;
        }
    }
    return best.bit;
}

OrbUartMeasure orb_uart_opening(const OrbTrace *trace, const OrbUartKnown *known)
{
    for (size_t i = 1; i < G_N_ELEMENTS(LENGTHS); i++) {
        OrbTrace opening = orb_trace_part(trace, 0, LENGTHS[i]);
        opening.ended = true;
        OrbUartMeasure measure = orb_uart_measure(&opening, known);
        if (measure.fit.clean.bytes == 0 ||
            !is_usual(measure.setting.bit, known->ticks_per_second) ||
            is_mere_multiple(trace, 2 * measure.setting.bit, measure.setting.bit)) {
            continue;
        }
        const OrbTrace longer = orb_trace_part(trace, 0, OPENING_EDGES);
        measure.fit = orb_uart_fit_in_step(&longer, &measure.setting);
        if (measure.fit.lead.commands && is_strong(&measure.fit.lead)) {
            return measure;
        }
    }
    return (OrbUartMeasure){0};
}

double orb_uart_first_rate(const OrbTrace *trace, const OrbUartSetting *setting,
                           double ticks_per_second)
{
    /* Noise may come first, so each burst is tried until one reads well at some rate. */
    size_t index = orb_character_find(trace, 1, setting);
    for (unsigned i = 0; i < PLACES_TRIED && index < trace->count; i++) {
        const OrbTrace burst = orb_trace_part(trace, index - 1, SIZE_MAX);
        const double bit = orb_uart_rate_at(&burst, setting, ticks_per_second);
        const OrbCleanTally lead = lead_at(&burst, setting, bit);
        if (is_strong(&lead)) {
            return bit;
        }
        do {
            index = orb_character_find(trace, index + 1, setting);
        } while (index < trace->count &&
                 orb_trace_width(trace, index - 1) < orb_character_span(setting));
    }
    return setting->bit;
}
