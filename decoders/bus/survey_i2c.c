#include "decoders/bus/survey_i2c.h"

enum {
    MIN_CLOCK_EDGES = 17,
    MIN_DATA_EDGES = 3,
    TRIAL_EDGES = 8192,
    WIDTHS_EXAMINED = 1024,
    MAX_CLOCKS_TRIED = 32,
    MAX_REFINED = 12,
    CONVINCING_CLOCKS = 6 * 9,
    SEVERAL_TRANSFERS = 2,
};
/* A clock phase is at least a third of the period, and a spike at most a third of that. */
#define SPIKES_PER_PERIOD 9.0
#define SPIKES_PER_PHASE 3.5
/* Below the shortest phase of a 1 MHz clock, in case a faster device speaks later. */
#define USUAL_SPIKE_S 250e-9

typedef struct {
    const OrbTrace *scl, *sda;
} Pair;

static size_t first_edge_from(const OrbTrace *trace, int64_t time)
{
    size_t index = 0;
    while (index + 1 < trace->count && trace->edges[index + 1].time <= time) {
        index++;
    }
    return index;
}

static OrbI2cTally try_from(const Pair *pair, OrbI2cFilter filter, size_t scl)
{
    OrbI2c i2c;
    orb_i2c_init(&i2c, filter, NULL);
    size_t sda = first_edge_from(pair->sda, pair->scl->edges[scl].time);
    for (size_t left = TRIAL_EDGES; left > 0; left--) {
        const bool has_scl = scl < pair->scl->count;
        const bool has_sda = sda < pair->sda->count;
        if (has_scl && (!has_sda || pair->scl->edges[scl].time <= pair->sda->edges[sda].time)) {
            orb_i2c_push(&i2c, ORB_I2C_SCL, &pair->scl->edges[scl++], NULL);
        } else if (has_sda) {
            orb_i2c_push(&i2c, ORB_I2C_SDA, &pair->sda->edges[sda++], NULL);
        } else {
            break;
        }
    }
    orb_i2c_end(&i2c, pair->scl->end, NULL);
    return i2c.tally;
}

static bool is_plausible(const OrbI2cTally *tally)
{
    /* The edges of a UART line can pass for a clock, but not an even one, and not for long. */
    if (2 * tally->even_clocks < tally->sound_clocks &&
        (tally->whole_transfers < SEVERAL_TRANSFERS ||
         tally->sound_clocks < 8 * tally->unsound_clocks)) {
        return false;
    }
    /* Noise, as at power-up, may outweigh the traffic, but does not make a long sound run. */
    const bool has_long_run = tally->longest_run >= CONVINCING_CLOCKS;
    return tally->sound_clocks > 0 &&
           (has_long_run ? tally->sound_clocks * 8 >= tally->unsound_clocks
                         : tally->sound_clocks >= 2 * tally->unsound_clocks);
}

static double score(const OrbI2cTally *tally)
{
    return is_plausible(tally) ? (double)tally->sound_clocks - (double)tally->unsound_clocks / 16
                               : 0;
}

static OrbI2cTally try_filter(const Pair *pair, OrbI2cFilter filter)
{
    const OrbI2cTally opening = try_from(pair, filter, 0);
    if (is_plausible(&opening) || pair->scl->count < TRIAL_EDGES) {
        return opening;
    }
    return try_from(pair, filter, pair->scl->count - TRIAL_EDGES / 2);
}

static bool is_sounder(const OrbI2cTally *one, const OrbI2cTally *other)
{
    return score(one) > score(other);
}

static void keep_if_sounder(const Pair *pair, OrbI2cFilter filter, OrbI2cSurvey *best)
{
    const OrbI2cTally tally = try_filter(pair, filter);
    if (is_sounder(&tally, &best->tally)) {
        best->filter = filter;
        best->tally = tally;
    }
}

/* Where edges bounce, most pulses are bounces, so the clock's phase may be at any quantile. */
static void try_filters(const Pair *pair, OrbI2cSurvey *best)
{
    static const double quantiles[] = {0.25, 0.6, 0.85, 0.97};
    double widths[WIDTHS_EXAMINED];
    const size_t count = orb_trace_sorted_widths(pair->scl, widths, WIDTHS_EXAMINED);
    double previous = 0;
    for (size_t i = 0; count > 0 && i < G_N_ELEMENTS(quantiles); i++) {
        const double spike = widths[(size_t)(quantiles[i] * (double)count)] / SPIKES_PER_PHASE;
        if (spike >= 1 && spike > 1.5 * previous) {
            keep_if_sounder(pair, (OrbI2cFilter){spike / 4, true}, best);
            keep_if_sounder(pair, (OrbI2cFilter){spike, false}, best);
            keep_if_sounder(pair, (OrbI2cFilter){spike, true}, best);
            previous = spike;
        }
    }
}

/* Spikes may come later although there were none so far, so some filter is kept if it is harmless.
 */
static void add_margin(const Pair *pair, double ticks_per_second, OrbI2cSurvey *best)
{
    const double usual = MAX(USUAL_SPIKE_S * ticks_per_second, 1);
    const OrbI2cFilter filter = {MIN(usual, best->tally.period / SPIKES_PER_PERIOD),
                                 best->filter.skewed};
    const OrbI2cTally tally = try_filter(pair, filter);
    if (filter.spike > best->filter.spike && !is_sounder(&best->tally, &tally)) {
        best->filter = filter;
        best->tally = tally;
    }
}

static unsigned hint_count(const OrbScene *scene, const OrbI2cSurvey *survey)
{
    return (unsigned)orb_name_hints(scene->signal.channel_names[survey->scl], ORB_HINT_SCL) +
           (unsigned)orb_name_hints(scene->signal.channel_names[survey->sda], ORB_HINT_SDA);
}

static int compare_surveys(gconstpointer left, gconstpointer right, gpointer scene)
{
    const OrbI2cSurvey *a = left;
    const OrbI2cSurvey *b = right;
    const bool a_commands = is_plausible(&a->tally) && orb_i2c_commands(&a->tally) > 0;
    const bool b_commands = is_plausible(&b->tally) && orb_i2c_commands(&b->tally) > 0;
    if (a_commands != b_commands) {
        return a_commands ? -1 : 1;
    }
    if (score(&a->tally) != score(&b->tally)) {
        return is_sounder(&a->tally, &b->tally) ? -1 : 1;
    }
    return (int)hint_count(scene, b) - (int)hint_count(scene, a);
}

static bool may_play(const OrbScene *scene, uint32_t channel, uint32_t given, size_t min_edges)
{
    return (given == ORB_NO_CHANNEL ? !orb_scene_is_given(scene, channel) : channel == given) &&
           scene->traces[channel].count >= min_edges;
}

/* A simulation has too many signals to try them all as the clock: those named like one go first. */
static GArray *list_clocks(const OrbScene *scene)
{
    GArray *clocks = g_array_new(false, false, sizeof(uint32_t));
    for (int hinted = 1; hinted >= 0; hinted--) {
        for (uint32_t channel = 0; channel < scene->signal.channel_count; channel++) {
            if (clocks->len < MAX_CLOCKS_TRIED &&
                may_play(scene, channel, scene->scl, MIN_CLOCK_EDGES) &&
                orb_name_hints(scene->signal.channel_names[channel], ORB_HINT_SCL) == hinted) {
                g_array_append_val(clocks, channel);
            }
        }
    }
    return clocks;
}

static GArray *try_pairs(const OrbScene *scene)
{
    g_autoptr(GArray) clocks = list_clocks(scene);
    const bool crowded = orb_scene_is_crowded(scene);
    GArray *surveys = g_array_new(false, false, sizeof(OrbI2cSurvey));
    for (guint i = 0; i < clocks->len; i++) {
        const uint32_t scl = g_array_index(clocks, uint32_t, i);
        for (uint32_t sda = 0; sda < scene->signal.channel_count; sda++) {
            if (sda != scl && may_play(scene, sda, scene->sda, MIN_DATA_EDGES)) {
                const Pair pair = {&scene->traces[scl], &scene->traces[sda]};
                const OrbI2cSurvey survey = {
                    .scl = scl, .sda = sda, .tally = try_filter(&pair, (OrbI2cFilter){0})};
                if (!crowded || hint_count(scene, &survey) > 0 || orb_scene_is_given(scene, scl) ||
                    orb_scene_is_given(scene, sda) ||
                    (survey.tally.whole_transfers >= SEVERAL_TRANSFERS &&
                     survey.tally.sound_clocks >= CONVINCING_CLOCKS)) {
                    g_array_append_val(surveys, survey);
                }
            }
        }
    }
    g_array_sort_with_data(surveys, compare_surveys, (gpointer)scene);
    return surveys;
}

OrbI2cSurvey orb_survey_i2c(const OrbScene *scene)
{
    g_autoptr(GArray) surveys = try_pairs(scene);
    for (guint i = 0; i < MIN(surveys->len, MAX_REFINED); i++) {
        OrbI2cSurvey *survey = &g_array_index(surveys, OrbI2cSurvey, i);
        const Pair pair = {&scene->traces[survey->scl], &scene->traces[survey->sda]};
        if (survey->tally.unsound_clocks > 0 || !is_plausible(&survey->tally)) {
            try_filters(&pair, survey);
        }
    }
    g_array_sort_with_data(surveys, compare_surveys, (gpointer)scene);
    OrbI2cSurvey *best = surveys->len ? &g_array_index(surveys, OrbI2cSurvey, 0) : NULL;
    if (!best || !is_plausible(&best->tally)) {
        return (OrbI2cSurvey){.scl = scene->scl, .sda = scene->sda};
    }
    add_margin(&(Pair){&scene->traces[best->scl], &scene->traces[best->sda]},
               scene->signal.ticks_per_second, best);
    best->plausible = true;
    best->convincing = best->tally.sound_clocks >= CONVINCING_CLOCKS;
    return *best;
}
