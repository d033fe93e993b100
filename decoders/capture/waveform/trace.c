#include "decoders/capture/waveform/trace.h"

#include "decoders/capture/waveform/levels.h"

#include <math.h>

enum {
    WINDOW = 4096 /* samples */
};

static const float overrange_v = 1e30F;      /* SCPI instruments write 9.9e37 */
static const double hysteresis_share = 0.15; /* of the swing, to each side of the threshold */
static const double resting_threshold_v = 1.4;

struct OrbTrace {
    const char *name;
    uint32_t channel;
    OrbSpool *volts;
    int64_t count;
    float minimum;
    float maximum;

    const OrbSpool *ticks;
    float threshold;
    float rise_above;
    float fall_below;
    uint8_t level;
    int64_t window_start;
    size_t window_length;
    size_t next;
    float window[WINDOW];
    int64_t window_ticks[WINDOW];
};

OrbTrace *orb_trace_new(OrbEdgeWriter *writer, const char *name)
{
    OrbTrace *trace = g_new0(OrbTrace, 1);
    trace->channel = orb_edge_writer_add_channel(writer, name);
    trace->name = writer->names->pdata[trace->channel];
    trace->volts = orb_spool_new();
    trace->minimum = overrange_v;
    trace->maximum = -overrange_v;
    trace->level = ORB_LEVEL_UNKNOWN;
    return trace;
}

void orb_trace_free(void *trace)
{
    if (trace) {
        orb_spool_free(((OrbTrace *)trace)->volts);
        g_free(trace);
    }
}

static bool is_reading(float volts)
{
    return fabsf(volts) < overrange_v;
}

bool orb_trace_add(OrbTrace *trace, const float *volts, size_t count, GError **error)
{
    for (size_t i = 0; i < count; i++) {
        if (!(volts[i] >= trace->minimum && volts[i] <= trace->maximum) && is_reading(volts[i])) {
            trace->minimum = MIN(trace->minimum, volts[i]);
            trace->maximum = MAX(trace->maximum, volts[i]);
        }
    }
    trace->count += (int64_t)count;
    return orb_spool_write(trace->volts, volts, count * sizeof *volts, error);
}

int64_t orb_trace_count(const OrbTrace *trace)
{
    return trace->count;
}

/* False at the end, or with `error` set. */
static bool load_window(OrbTrace *trace, GError **error)
{
    trace->window_start += (int64_t)trace->window_length;
    trace->window_length = trace->next = 0;
    const uint64_t start = (uint64_t)trace->window_start;
    size_t length;
    size_t ticks_length;
    if (!orb_spool_read(trace->volts, start * sizeof(float), trace->window, sizeof trace->window,
                        &length, error) ||
        (trace->ticks && !orb_spool_read(trace->ticks, start * sizeof(int64_t), trace->window_ticks,
                                         sizeof trace->window_ticks, &ticks_length, error))) {
        return false;
    }
    trace->window_length = length / sizeof(float);
    if (trace->ticks) {
        trace->window_length = MIN(trace->window_length, ticks_length / sizeof(int64_t));
    }
    return trace->window_length > 0;
}

static bool find_levels(OrbTrace *trace, OrbLevels *levels)
{
    OrbHistogram histogram = {MIN(trace->minimum, trace->maximum), trace->maximum, {0}};
    const double range = histogram.maximum - histogram.minimum;
    const double bins_per_volt = range > 0 ? ORB_HISTOGRAM_BINS / range : 0;
    /* A spool that cannot be read is reported when the edges are taken from it. */
    while (load_window(trace, NULL)) {
        for (size_t i = 0; i < trace->window_length; i++) {
            if (is_reading(trace->window[i])) {
                const int bin = (int)((trace->window[i] - histogram.minimum) * bins_per_volt);
                histogram.counts[MIN(bin, ORB_HISTOGRAM_BINS - 1)]++;
            }
        }
    }
    trace->window_start = 0;
    return orb_levels_find(&histogram, levels);
}

/* The first sample from `trace->next` on that changes the level, or the window's length. */
static size_t find_crossing(const OrbTrace *trace)
{
    const float *window = trace->window;
    const float above = trace->level == ORB_LEVEL_HIGH  ? INFINITY
                        : trace->level == ORB_LEVEL_LOW ? trace->rise_above
                                                        : -INFINITY;
    const float below = trace->level == ORB_LEVEL_HIGH ? trace->fall_below : -INFINITY;
    size_t i = trace->next;
    while (i < trace->window_length &&
           !((window[i] > above || window[i] < below) && is_reading(window[i]))) {
        i++;
    }
    return i;
}

static bool next_edge(void *context, OrbEdge *edge, GError **error)
{
    OrbTrace *trace = context;
    while ((trace->next = find_crossing(trace)) == trace->window_length) {
        if (!load_window(trace, error)) {
            return false;
        }
    }
    const size_t i = trace->next++;
    trace->level = trace->window[i] > trace->threshold ? ORB_LEVEL_HIGH : ORB_LEVEL_LOW;
    *edge = (OrbEdge){trace->ticks ? trace->window_ticks[i] : trace->window_start + (int64_t)i,
                      trace->channel, trace->level};
    return true;
}

OrbEdgeSource orb_trace_slice(OrbTrace *trace, const OrbSpool *ticks, const OrbReadOptions *options,
                              const OrbNoteSink *notes)
{
    OrbLevels levels;
    const bool switches = find_levels(trace, &levels);
    double threshold = (levels.low + levels.high) / 2;
    double hysteresis = (levels.high - levels.low) * hysteresis_share;
    if (options->has_threshold) {
        threshold = CLAMP(options->threshold_v, -overrange_v, overrange_v);
        const double room = MIN(threshold - levels.low, levels.high - threshold);
        hysteresis = CLAMP(room / 2, 0, hysteresis);
    } else if (switches) {
        orb_note(notes, ORB_NOTE_DETECTED,
                 "%s is analog, from %.2f to %.2f V; threshold %.2f V, hysteresis %.2f V",
                 trace->name, levels.low, levels.high, threshold, 2 * hysteresis);
    } else {
        threshold = levels.low > resting_threshold_v ? -overrange_v : overrange_v;
        orb_note(notes, ORB_NOTE_DETECTED,
                 "%s is analog and shows no second level; --threshold VOLTS would slice it",
                 trace->name);
    }
    trace->ticks = ticks;
    trace->threshold = (float)threshold;
    trace->rise_above = (float)(threshold + hysteresis);
    trace->fall_below = (float)(threshold - hysteresis);
    return (OrbEdgeSource){trace, next_edge};
}
