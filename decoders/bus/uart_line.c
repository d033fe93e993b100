#include "decoders/bus/uart_line.h"

#include "decoders/bus/baud.h"
#include "decoders/bus/uart_rate.h"

enum {
    EDGES_TALLIED = 4096,
    MIN_EDGES = 4,
    BOUNCING_BYTES = 8, /* fewer could be bursts of anything */
    COMMAND_EDGES = 6,
};
#define PLAUSIBLE_SHARE 0.55
#define MIN_TICKS_PER_BIT 2.5
#define EXPLAINED_SHARE 0.8

static OrbUartFit tally(const OrbTrace *trace, const OrbUartSetting *setting)
{
    const OrbTrace opening = orb_trace_part(trace, 0, EDGES_TALLIED);
    return orb_uart_fit(&opening, setting);
}

void orb_uart_line_set_fit(OrbUartLine *line, const OrbUartFit *fit)
{

    line->fit = *fit;
    line->commands = fit->clean.edges >= COMMAND_EDGES
                         ? (unsigned)orb_commands_beyond_chance(fit->clean.commands,
                                                                fit->clean.bytes - fit->low_bytes)
                         : 0;
}

static bool explains_most(const OrbTrace *trace, const OrbUartFit *fit)
{
    const unsigned explained =
        fit->clean.edges + (fit->clean.bytes >= BOUNCING_BYTES ? fit->bounces : 0);
    return explained >= PLAUSIBLE_SHARE * (double)(MIN(trace->count, EDGES_TALLIED) - 1) &&
           orb_uart_fit_quality(fit) >= PLAUSIBLE_SHARE;
}

static OrbUartLine measure_line(const OrbScene *scene, uint32_t channel, double bit)
{
    const OrbTrace *trace = &scene->traces[channel];
    const OrbUartKnown known = {bit, scene->options->frame, scene->options->polarity,
                                scene->signal.ticks_per_second};
    const OrbUartMeasure measure = orb_uart_measure_anywhere(trace, &known);
    OrbUartLine line = {.channel = channel,
                        .setting = measure.setting,
                        .main_bit = measure.setting.bit,
                        .polarity_guessed = measure.polarity_guessed};
    if (measure.fit.clean.bytes == 0) {
        return line;
    }
    const OrbUartFit fit = tally(trace, &measure.setting);
    orb_uart_line_set_fit(&line, &fit);
    /* Any signal lies on a grid as fine as its samples, so that alone is no evidence. */
    if (measure.setting.bit < MIN_TICKS_PER_BIT && bit == 0 && !line.commands &&
        !orb_scene_is_given(scene, channel)) {
        return line;
    }
    line.convincing = orb_uart_fit_is_convincing(&measure.fit);

    line.plausible = line.convincing ||
                     (fit.clean.edges >= (bit > 0 ? 2 : MIN_EDGES) && explains_most(trace, &fit));
    return line;
}

static void find_first_rate(const OrbScene *scene, OrbUartLine *line)
{
    const OrbTrace *trace = &scene->traces[line->channel];
    const double bit = orb_uart_first_rate(trace, &line->setting, scene->signal.ticks_per_second);
    const OrbUartSetting first = {bit, line->setting.frame, line->setting.inverted};
    const OrbUartFit opening = tally(trace, &first);
    /* Somewhere in noise, a few edges always fit some rate. */
    const bool explained =
        opening.lead.edges + line->fit.clean.edges >= EXPLAINED_SHARE * (double)trace->count;
    if (bit != line->setting.bit && (line->plausible || explained)) {
        line->setting = first;
        line->plausible = true;
        line->commands += opening.lead.commands;
        line->fit.first_time = opening.first_time;
    }
}

static bool take_opening(const OrbScene *scene, OrbUartLine *line)
{
    const OrbUartKnown known = {0, scene->options->frame, scene->options->polarity,
                                scene->signal.ticks_per_second};
    const OrbTrace *trace = &scene->traces[line->channel];
    const OrbUartMeasure opening = orb_uart_opening(trace, &known);
    if (opening.setting.bit == 0 ||
        (line->convincing && line->setting.inverted == opening.setting.inverted)) {
        return false;
    }
    const OrbUartFit fit = tally(trace, &opening.setting);

    orb_uart_line_set_fit(line, &fit);
    line->commands = MAX(line->commands, opening.fit.lead.commands);
    line->setting = opening.setting;
    line->main_bit = line->plausible ? line->main_bit : opening.setting.bit;
    line->plausible = true;
    line->convincing = orb_uart_fit_is_convincing(&(OrbUartFit){.clean = opening.fit.lead});
    return true;
}

/* What was measured stands, unless it is too weak to overrule the flag. */
static OrbUartLine apply_baud_flag(const OrbScene *scene, OrbUartLine measured, double bit)
{
    if (measured.plausible && orb_baud_agrees(measured.setting.bit, bit)) {
        measured.setting.bit = measured.convincing ? measured.setting.bit : bit;
        return measured;
    }
    OrbUartLine given = measure_line(scene, measured.channel, bit);
    const OrbTrace *trace = &scene->traces[measured.channel];
    const size_t start = orb_character_find(trace, 1, &given.setting);
    const OrbTrace opening = orb_trace_part(trace, start - 1, SIZE_MAX);
    const bool is_weak =
        !measured.plausible ||
        (!measured.convincing && measured.fit.clean.edges < given.fit.clean.edges + MIN_EDGES);
    if (is_weak || (given.fit.lead.edges >= COMMAND_EDGES &&
                    !orb_uart_rate_prevails(&opening, &given.setting, measured.setting.bit))) {
        given.plausible |= measured.convincing;
        return given;
    }
    measured.setting.bit = bit;
    measured.defies_baud_flag = true;
    return measured;
}

OrbUartLine orb_uart_line_examine(const OrbScene *scene, uint32_t channel)
{
    const OrbTrace *trace = &scene->traces[channel];
    OrbUartLine line = measure_line(scene, channel, 0);
    const bool is_uniform = line.plausible && orb_uart_fit_quality(&line.fit) >= EXPLAINED_SHARE;
    if ((is_uniform || !take_opening(scene, &line)) && line.setting.bit > 0) {
        find_first_rate(scene, &line);
    }
    line.measured_bit = line.plausible ? line.setting.bit : 0;
    if (scene->options->baud > 0 && scene->signal.ticks_per_second > 0) {
        line = apply_baud_flag(scene, line, scene->signal.ticks_per_second / scene->options->baud);
    }
    const bool has_content = line.commands || orb_uart_fit_is_varied(&line.fit);
    line.periodic = !(line.convincing && has_content) && orb_trace_is_periodic(trace);
    return line;
}

bool orb_uart_line_answers(const OrbTrace *trace, const OrbUartSetting *link, OrbPolarity polarity,
                           OrbUartMeasure *measure)
{
    *measure =
        orb_uart_measure_anywhere(trace, &(OrbUartKnown){link->bit, link->frame, polarity, 0});
    const bool convincing = orb_uart_fit_is_convincing(&measure->fit);
    measure->fit = tally(trace, &measure->setting);
    return orb_uart_fit_is_reply(trace, &measure->fit) ||
           (convincing && !orb_trace_is_periodic(trace));
}
