#include "decoders/bus/survey_uart.h"

#include "decoders/bus/baud.h"

enum {
    MIN_EDGES = 3,
};

static const char *name_of(const OrbScene *scene, const OrbUartLine *line)
{
    return scene->signal.channel_names[line->channel];
}

static OrbUartLine *line_at(const OrbUartSurvey *survey, guint index)
{
    return &g_array_index(survey->lines, OrbUartLine, index);
}

static OrbUartLine *find_line(const OrbUartSurvey *survey, uint32_t channel)
{
    for (guint i = 0; i < survey->lines->len; i++) {
        if (line_at(survey, i)->channel == channel) {
            return line_at(survey, i);
        }
    }
    return NULL;
}

/* A gated clock reads well too, as the same byte or two over and over. */
static bool is_lively(const OrbUartLine *line)
{
    return line->convincing && orb_uart_fit_is_varied(&line->fit);
}

static bool is_named_serial(const OrbScene *scene, const OrbUartLine *line)
{
    return orb_name_hints(name_of(scene, line), ORB_HINT_SERIAL);
}

static bool is_credible(const OrbScene *scene, const OrbUartLine *line)
{
    return is_lively(line) || is_named_serial(scene, line) || !orb_scene_is_crowded(scene);
}

static bool outranks(const OrbScene *scene, const OrbUartLine *one, const OrbUartLine *other)
{
    const unsigned ranks[][2] = {
        {!one->defies_baud_flag, !other->defies_baud_flag},
        {one->commands, other->commands},
        {is_lively(one), is_lively(other)},
        {!is_lively(one) && is_named_serial(scene, one),
         !is_lively(other) && is_named_serial(scene, other)},
        {one->fit.clean.bytes, other->fit.clean.bytes},
        {other->fit.faulty_edges, one->fit.faulty_edges},
        {!one->setting.inverted, !other->setting.inverted},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(ranks); i++) {
        if (ranks[i][0] != ranks[i][1]) {
            return ranks[i][0] > ranks[i][1];
        }
    }
    return false;
}

static OrbUartLine *choose_lead(const OrbScene *scene, const OrbUartSurvey *survey)
{
    OrbUartLine *host = find_line(survey, scene->host);
    OrbUartLine *device = find_line(survey, scene->device);
    if (host && (host->plausible || !device || !device->plausible)) {
        return host;
    }
    if (device && device->plausible) {
        return device;
    }
    OrbUartLine *best = NULL;
    for (guint i = 0; i < survey->lines->len; i++) {
        OrbUartLine *line = line_at(survey, i);
        if (line->plausible && !line->periodic && is_credible(scene, line) &&
            (!best || outranks(scene, line, best))) {
            best = line;
        }
    }
    return best;
}

/* A line with little traffic is better read at the lead's setting than at its own best fit. */
static bool fit_to_lead(const OrbScene *scene, const OrbUartLine *lead, OrbUartLine *line)
{
    const double bits[] = {lead->defies_baud_flag ? lead->measured_bit : lead->setting.bit,
                           lead->main_bit};
    for (size_t i = 0; i < G_N_ELEMENTS(bits); i++) {
        if (line->convincing && !line->periodic && orb_baud_agrees(line->main_bit, bits[i])) {
            line->setting.frame = lead->setting.frame;
            return true;
        }
        OrbUartMeasure measure;
        if (bits[i] > 0 &&
            orb_uart_line_answers(&scene->traces[line->channel],
                                  &(OrbUartSetting){.bit = bits[i], .frame = lead->setting.frame},
                                  scene->options->polarity, &measure)) {
            line->setting = measure.setting;
            line->main_bit = bits[i];
            orb_uart_line_set_fit(line, &measure.fit);
            return true;
        }
    }
    return false;
}

/* Either way up, whatever the flags say, since a level shifter inverts. */
static bool repeats(const OrbScene *scene, const OrbUartLine *copy, const OrbUartLine *original)
{
    const OrbUartSetting same = {original->main_bit, original->setting.frame,
                                 original->setting.inverted};
    const OrbUartSetting opposite = {same.bit, same.frame, !same.inverted};
    const OrbTrace *trace = &scene->traces[copy->channel];
    const OrbTrace *source = &scene->traces[original->channel];
    return orb_uart_repeats(trace, &same, source, &same) ||
           orb_uart_repeats(trace, &opposite, source, &same);
}

/* Two ends at different rates are the commonest fault, but only names can pair them. */
static bool is_paired_by_name(const OrbScene *scene, const OrbUartLine *lead,
                              const OrbUartLine *line)
{
    return line->convincing && !line->periodic &&
           (scene->signal.channel_count == 2 ||
            (is_named_serial(scene, lead) && is_named_serial(scene, line)));
}

static OrbUartLine *choose_partner(const OrbScene *scene, OrbUartSurvey *survey)
{
    const OrbUartLine *lead = survey->lead;
    const uint32_t given =
        lead->channel == scene->host || scene->host == ORB_NO_CHANNEL ? scene->device : scene->host;
    OrbUartLine *best = given == lead->channel ? NULL : find_line(survey, given);
    if (best) {
        if (!fit_to_lead(scene, lead, best) && !best->plausible) {
            best->setting = lead->setting;
        }
        return best;
    }
    OrbUartLine *by_name = NULL;
    for (guint i = 0; i < survey->lines->len; i++) {
        OrbUartLine *line = line_at(survey, i);
        if (line == lead || !is_credible(scene, line)) {
            continue;
        }
        if (repeats(scene, line, lead) || (best && repeats(scene, line, best))) {
            g_array_append_val(survey->repeats, line->channel);
        } else if (!fit_to_lead(scene, lead, line)) {
            by_name = is_paired_by_name(scene, lead, line) ? line : by_name;
        } else if (!best || outranks(scene, line, best)) {
            best = line;
        }
    }
    return best ? best : by_name;
}

/* By commands, then by volume, then by name, then by who speaks first. */
static bool is_host_of(const OrbScene *scene, const OrbUartLine *line, const OrbUartLine *other)
{
    if (line->commands != other->commands) {
        return line->commands > other->commands;
    }
    if (line->fit.clean.bytes > 2 * other->fit.clean.bytes ||
        other->fit.clean.bytes > 2 * line->fit.clean.bytes) {
        return line->fit.clean.bytes > other->fit.clean.bytes;
    }
    const int vote = orb_name_hints(name_of(scene, line), ORB_HINT_HOST) +
                     orb_name_hints(name_of(scene, other), ORB_HINT_DEVICE) -
                     orb_name_hints(name_of(scene, other), ORB_HINT_HOST) -
                     orb_name_hints(name_of(scene, line), ORB_HINT_DEVICE);
    return vote ? vote > 0 : line->fit.first_time <= other->fit.first_time;
}

static void assign_roles(const OrbScene *scene, OrbUartSurvey *survey, OrbUartLine *partner)
{
    OrbUartLine *lead = survey->lead;
    bool lead_is_host = lead->channel != scene->device;
    if (partner && scene->host == ORB_NO_CHANNEL && scene->device == ORB_NO_CHANNEL) {
        lead_is_host = is_host_of(scene, lead, partner);
        survey->roles_guessed = lead->commands == partner->commands;
    }
    survey->host = lead_is_host ? lead : partner;
    survey->device = lead_is_host ? partner : lead;
}

OrbUartSurvey orb_survey_uart(const OrbScene *scene, const uint32_t taken[2])
{
    OrbUartSurvey survey = {.lines = g_array_new(false, false, sizeof(OrbUartLine)),
                            .repeats = g_array_new(false, false, sizeof(uint32_t))};
    for (uint32_t channel = 0;
         orb_scene_allows(scene, ORB_BUS_UART) && channel < scene->signal.channel_count;
         channel++) {
        if (orb_scene_is_given(scene, channel) || (scene->traces[channel].count >= MIN_EDGES &&
                                                   channel != taken[0] && channel != taken[1])) {
            const OrbUartLine line = orb_uart_line_examine(scene, channel);
            g_array_append_val(survey.lines, line);
        }
    }
    survey.lead = choose_lead(scene, &survey);
    if (survey.lead && survey.lead->setting.bit == 0) {
        survey.lead = NULL;
    }
    if (survey.lead) {
        assign_roles(scene, &survey, choose_partner(scene, &survey));
    }
    return survey;
}

void orb_survey_uart_clear(OrbUartSurvey *survey)
{
    g_clear_pointer(&survey->lines, g_array_unref);
    g_clear_pointer(&survey->repeats, g_array_unref);
}

static bool is_repeat(const OrbUartSurvey *survey, uint32_t channel)
{
    for (guint i = 0; i < survey->repeats->len; i++) {
        if (g_array_index(survey->repeats, uint32_t, i) == channel) {
            return true;
        }
    }
    return false;
}

bool orb_survey_uart_rules_out(const OrbUartSurvey *survey, const OrbScene *scene, uint32_t channel)
{
    const OrbUartLine *line = find_line(survey, channel);
    return line && (line == survey->host || line->periodic || is_lively(line) ||
                    is_repeat(survey, channel) || !is_credible(scene, line));
}

static OrbLine describe_line(const OrbUartSurvey *survey, const OrbScene *scene,
                             const OrbUartLine *line, OrbOutlet *outlet)
{
    if (!line) {
        return (OrbLine){0};
    }
    const bool sure =
        (survey->lead->convincing || survey->lead->commands) && !survey->roles_guessed;
    const OrbBasis basis = sure ? ORB_BASIS_MEASURED : ORB_BASIS_GUESS;
    return orb_outlet_line(outlet, name_of(scene, line), line->channel,
                           orb_scene_is_given(scene, line->channel) ? ORB_BASIS_GIVEN : basis);
}

static void describe(const OrbUartSurvey *survey, const OrbScene *scene, OrbOutlet *outlet)
{
    const OrbTrafficOptions *options = scene->options;
    const OrbUartLine *first = survey->host ? survey->host : survey->lead;
    const OrbBasis basis = survey->lead->convincing ? ORB_BASIS_MEASURED : ORB_BASIS_GUESS;
    const double rate = scene->signal.ticks_per_second;
    OrbTrafficInfo *info = &outlet->info;
    info->bus = ORB_BUS_UART;
    info->bus_basis = orb_scene_allows(scene, ORB_BUS_I2C) ? basis : ORB_BASIS_GIVEN;
    info->host = describe_line(survey, scene, survey->host, outlet);
    info->device = describe_line(survey, scene, survey->device, outlet);
    info->device_present = survey->device != NULL;
    info->measured_baud = first->measured_bit > 0 ? rate / first->measured_bit : 0;
    info->baud = options->baud > 0 ? options->baud : orb_baud_nominal(rate / first->setting.bit);
    info->baud_basis = options->baud > 0 ? ORB_BASIS_GIVEN : rate > 0 ? basis : ORB_BASIS_NONE;
    info->frame = first->setting.frame;
    const bool told_by_values = info->frame.data_bits == 7 && info->frame.parity != ORB_PARITY_NONE;
    info->frame_basis = options->frame.data_bits ? ORB_BASIS_GIVEN
                        : told_by_values         ? ORB_BASIS_GUESS
                                                 : basis;
    info->inverted = first->setting.inverted;
    info->polarity_basis = options->polarity != ORB_POLARITY_DETECT ? ORB_BASIS_GIVEN
                           : first->polarity_guessed                ? ORB_BASIS_GUESS
                                                                    : basis;
}

static void note_doubts(const OrbUartSurvey *survey, const OrbScene *scene, OrbOutlet *outlet)
{
    const OrbTrafficInfo *info = &outlet->info;
    if (survey->lead->defies_baud_flag) {
        const double measured =
            orb_baud_nominal(scene->signal.ticks_per_second / survey->lead->measured_bit);
        const OrbTrafficNote note = {.kind = ORB_NOTE_BAUD_MISMATCH,
                                     .from = survey->lead == survey->host ? ORB_FROM_HOST
                                                                          : ORB_FROM_DEVICE,
                                     .expected_baud = info->baud,
                                     .measured_baud = measured};
        orb_outlet_note(outlet, note, "--baud says %.0f, but \"%s\" runs at %.0f baud", info->baud,
                        name_of(scene, survey->lead), measured);
    }
    if (scene->signal.ticks_per_second == 0) {
        orb_outlet_note(outlet, ORB_NOTE_OF(ORB_NOTE_REMARK),
                        "the file has no sample rate, so the bit time is measured in samples; "
                        "--sample-rate gives times and the baud rate");
    }
    if (info->baud_basis == ORB_BASIS_GUESS) {
        orb_outlet_note(
            outlet, ORB_NOTE_OF(ORB_NOTE_DOUBT),
            "there is too little clean traffic to be sure of %.0f baud; --baud settles it",
            info->baud);
    }
    if (survey->lead->convincing && info->frame_basis == ORB_BASIS_GUESS) {
        orb_outlet_note(outlet, ORB_NOTE_OF(ORB_NOTE_DOUBT),
                        "the top bit of every byte is the parity of the rest, so the frame is "
                        "taken to be %s; --frame 8n1 keeps that bit",
                        orb_frame_name(info->frame).text);
    }
    if (survey->roles_guessed) {
        orb_outlet_note(outlet, ORB_NOTE_OF(ORB_NOTE_DOUBT),
                        "display commands do not show which line is the host's, and \"%s\" is "
                        "taken for it; --host settles it",
                        info->host.name);
    }
}

void orb_survey_uart_report(const OrbUartSurvey *survey, const OrbScene *scene, OrbOutlet *outlet)
{
    describe(survey, scene, outlet);
    note_doubts(survey, scene, outlet);
    for (guint i = 0; i < survey->lines->len; i++) {
        const OrbUartLine *line = line_at(survey, i);
        if (is_repeat(survey, line->channel)) {
            orb_outlet_note(outlet, ORB_NOTE_OF(ORB_NOTE_REMARK),
                            "\"%s\" repeats a line that is decoded, and is left out",
                            name_of(scene, line));
        } else if (line != survey->host && line != survey->device && is_lively(line)) {
            orb_outlet_note(outlet, ORB_NOTE_OF(ORB_NOTE_REMARK),
                            "\"%s\" carries other UART traffic; --host or --device selects it",
                            name_of(scene, line));
        }
    }
}
