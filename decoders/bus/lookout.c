#include "decoders/bus/lookout.h"

#include "decoders/bus/uart_line.h"

enum {
    TRIAL_EDGES = 128,
    TRIAL_CHARACTERS = 48,
    QUIET_CHARACTERS = 2,   /* before a trial, so that a clock never has one */
    RESTLESS_EDGES = 65536, /* without such a pause */
    MAX_FAILURES = 16,
    ONE_PULSE = 3,           /* edges of a trial */
    EDGES_AFTER_FAILURE = 6, /* each failure makes chance likelier, so more is asked */
};

#define BURST_ERROR 0.08 /* as orb_clean_error gives it */

typedef struct {
    bool watched;
    OrbEdge last;
    unsigned restless, failures;
    GArray *trial; /* OrbEdge, from the one before the first change; NULL if not on trial */
} Spare;

struct OrbLookout {
    const OrbScene *scene;
    OrbUart *uart;
    OrbOutlet *outlet;
    OrbUartSetting link;
    Spare *spares;
    GQueue trials; /* Spare, oldest first */
    int64_t deadline;
    uint32_t found;
    bool ended;
};

OrbLookout *orb_lookout_new(const OrbScene *scene, OrbUart *uart, OrbOutlet *outlet,
                            const OrbUartSetting *link)
{
    OrbLookout *lookout = g_new(OrbLookout, 1);
    *lookout = (OrbLookout){.scene = scene,
                            .uart = uart,
                            .outlet = outlet,
                            .link = *link,
                            .spares = g_new0(Spare, scene->signal.channel_count),
                            .trials = G_QUEUE_INIT,
                            .deadline = INT64_MAX,
                            .found = ORB_NO_CHANNEL};
    return lookout;
}

static void drop_trial(gpointer spare)
{
    g_clear_pointer(&((Spare *)spare)->trial, g_array_unref);
}

void orb_lookout_free(OrbLookout *lookout)
{
    if (lookout) {
        g_queue_clear_full(&lookout->trials, drop_trial);
        g_free(lookout->spares);
        g_free(lookout);
    }
}

void orb_lookout_watch(OrbLookout *lookout, uint32_t channel)
{
    lookout->spares[channel] = (Spare){.watched = true, .last.level = ORB_LEVEL_UNKNOWN};
}

bool orb_lookout_is_watching(const OrbLookout *lookout, uint32_t channel)
{
    return lookout->found == ORB_NO_CHANNEL && lookout->spares[channel].watched;
}

uint32_t orb_lookout_found(const OrbLookout *lookout)
{
    return lookout->found;
}

static int64_t trial_start(const Spare *spare)
{
    return g_array_index(spare->trial, OrbEdge, 1).time;
}

static void hold_for_oldest(OrbLookout *lookout)
{
    const Spare *oldest = g_queue_peek_head(&lookout->trials);
    orb_uart_hold(lookout->uart, oldest ? trial_start(oldest) : INT64_MAX);
    lookout->deadline = oldest
                            ? orb_ticks_shift(trial_start(oldest),
                                              TRIAL_CHARACTERS * orb_character_span(&lookout->link))
                            : INT64_MAX;
}

static bool adopt(OrbLookout *lookout, const OrbTrace *trace, const OrbUartSetting *setting,
                  GError **error)
{
    const uint32_t channel = trace->edges[0].channel;
    OrbOutlet *outlet = lookout->outlet;
    lookout->found = channel;
    outlet->info.device = orb_outlet_line(outlet, lookout->scene->signal.channel_names[channel],
                                          channel, ORB_BASIS_MEASURED);
    outlet->info.device_present = true;
    bool ok = orb_outlet_describe(outlet, error);
    orb_uart_add_line(lookout->uart, ORB_FROM_DEVICE, setting);
    for (size_t i = 0; ok && i < trace->count; i++) {
        orb_outlet_edge(outlet, &trace->edges[i]);
        ok = orb_uart_push(lookout->uart, ORB_FROM_DEVICE, &trace->edges[i], error);
    }
    g_queue_clear_full(&lookout->trials, drop_trial);
    return ok;
}

static OrbTrace first_burst(const OrbTrace *trace, double span)
{
    size_t last = 1;
    while (last + 1 < trace->count && orb_trace_width(trace, last) <= span) {
        last++;
    }
    return orb_trace_part(trace, 0, last + 1);
}

static bool judge(OrbLookout *lookout, Spare *spare, int64_t end, GError **error)
{
    /* Any baud command before the trial counts. */
    if (!orb_uart_advance(lookout->uart, end, error)) {
        return false;
    }
    g_queue_remove(&lookout->trials, spare);
    g_autoptr(GArray) edges = g_steal_pointer(&spare->trial);
    const OrbTrace trace = {(const OrbEdge *)edges->data, edges->len, end, lookout->ended};
    const OrbUartSetting link = {.bit = orb_uart_expected_bit(lookout->uart),
                                 .frame = lookout->link.frame};
    OrbUartMeasure measure;
    bool ok = true;
    const OrbPolarity polarity = lookout->scene->options->polarity;
    /* A baud command may come between one reply and the next. */
    const OrbTrace burst = first_burst(&trace, orb_character_span(&link));
    if ((orb_uart_line_answers(&trace, &link, polarity, &measure) ||
         (burst.count > ONE_PULSE && orb_uart_line_answers(&burst, &link, polarity, &measure) &&
          measure.fit.faulty_edges == 0 && orb_clean_error(&measure.fit.clean) < BURST_ERROR)) &&
        measure.fit.clean.edges >= MIN(spare->failures, 3) * EDGES_AFTER_FAILURE) {
        ok = adopt(lookout, &trace, &measure.setting, error);
    } else if (edges->len > 2) {
        /* A single change is only a line coming up with its power. */
        spare->watched = ++spare->failures < MAX_FAILURES;
    }
    hold_for_oldest(lookout);
    return ok;
}

bool orb_lookout_advance(OrbLookout *lookout, int64_t now, GError **error)
{
    while (now >= lookout->deadline && !g_queue_is_empty(&lookout->trials)) {
        if (!judge(lookout, g_queue_peek_head(&lookout->trials), lookout->deadline, error)) {
            return false;
        }
    }
    return true;
}

bool orb_lookout_end(OrbLookout *lookout, int64_t time, GError **error)
{
    bool ok = orb_lookout_advance(lookout, time, error);
    lookout->ended = true;
    while (ok && !g_queue_is_empty(&lookout->trials)) {
        ok = judge(lookout, g_queue_peek_head(&lookout->trials), time, error);
    }
    return ok;
}

bool orb_lookout_push(OrbLookout *lookout, const OrbEdge *edge, GError **error)
{
    Spare *spare = &lookout->spares[edge->channel];
    if (!orb_lookout_is_watching(lookout, edge->channel)) {
        return true;
    }
    const OrbEdge last = spare->last;
    spare->last = *edge;
    if (spare->trial) {
        g_array_append_vals(spare->trial, edge, 1);
        return spare->trial->len < TRIAL_EDGES || judge(lookout, spare, edge->time, error);
    }
    if (last.level == ORB_LEVEL_UNKNOWN || edge->level == ORB_LEVEL_UNKNOWN ||
        orb_ticks_between(last.time, edge->time) <
            QUIET_CHARACTERS * orb_character_span(&lookout->link)) {
        spare->watched = ++spare->restless < RESTLESS_EDGES;
        return true;
    }
    spare->restless = 0;
    spare->trial = g_array_sized_new(false, false, sizeof(OrbEdge), TRIAL_EDGES);
    g_array_append_val(spare->trial, last);
    g_array_append_vals(spare->trial, edge, 1);
    g_queue_push_tail(&lookout->trials, spare);
    hold_for_oldest(lookout);
    return true;
}
