#include "decoders/bus/waveform.h"

#include "decoders/bus/backlog.h"
#include "decoders/bus/link.h"

#define LIVE_SURVEY_INTERVAL_S 0.25

enum {
    CHANNELS_LISTED = 8,
    EARLY_SURVEY_EDGES = 16 * 1024,
};

struct OrbWaveform {
    const OrbTrafficOptions *options;
    OrbOutlet *outlet;
    bool live;
    OrbScene scene;
    OrbBacklog *backlog; /* until there is a link */
    OrbLink *link;
    uint64_t edge_count;
    int64_t next_survey; /* if live; INT64_MAX while nothing new has come */
};

typedef enum {
    OCCASION_TIME,  /* of a live source */
    OCCASION_EARLY, /* a sure choice now saves holding many more edges */
    OCCASION_FULL,
    OCCASION_END,
} Occasion;

OrbWaveform *orb_waveform_new(const OrbTrafficOptions *options, bool live, OrbOutlet *outlet)
{
    OrbWaveform *waveform = g_new(OrbWaveform, 1);
    *waveform =
        (OrbWaveform){.options = options, .outlet = outlet, .live = live, .next_survey = INT64_MAX};
    return waveform;
}

void orb_waveform_free(OrbWaveform *waveform)
{
    if (waveform) {
        orb_link_free(waveform->link);
        orb_backlog_free(waveform->backlog);
        g_free(waveform);
    }
}

static const char *name_of(const OrbWaveform *waveform, uint32_t channel)
{
    return waveform->scene.signal.channel_names[channel];
}

static bool is_busy(const OrbWaveform *waveform, const OrbUartLine *line)
{
    return line && orb_backlog_is_busy(waveform->backlog, line->channel);
}

/* Waiting brings better evidence, so a choice is made only when it is sure or would lose edges. */
static bool is_uart_due(const OrbWaveform *waveform, const OrbUartSurvey *uart, Occasion occasion)
{
    const OrbUartLine *lead = uart->lead;
    if (occasion == OCCASION_END) {
        return true;
    }
    if (occasion == OCCASION_TIME) {
        return lead->convincing ||
               (lead->plausible && (lead->commands || waveform->options->baud > 0));
    }
    return (lead->convincing && lead->commands) ||
           (occasion == OCCASION_FULL && (lead->plausible || waveform->options->baud > 0) &&
            (is_busy(waveform, uart->host) || is_busy(waveform, uart->device)));
}

static bool is_i2c_due(const OrbWaveform *waveform, const OrbI2cSurvey *i2c, Occasion occasion)
{
    if (occasion == OCCASION_TIME) {
        return i2c->convincing || orb_i2c_commands(&i2c->tally);
    }
    if (occasion == OCCASION_EARLY) {
        const bool has_no_rival = waveform->scene.signal.channel_count == 2 ||
                                  (waveform->options->scl && waveform->options->sda);
        return i2c->convincing && (has_no_rival || orb_i2c_commands(&i2c->tally));
    }
    return occasion == OCCASION_END || orb_backlog_is_busy(waveform->backlog, i2c->scl) ||
           orb_backlog_is_busy(waveform->backlog, i2c->sda);
}

/* Where both are there, the display is on the one that carries its commands. */
static bool prefers_uart(const OrbUartLine *lead, const OrbI2cSurvey *i2c)
{
    if (orb_i2c_commands(&i2c->tally) &&
        !(lead->convincing && lead->commands > orb_i2c_commands(&i2c->tally))) {
        return false;
    }
    /* A clock in bursts reads cleanly as serial, but as the same few bytes. */
    const bool is_mere_clock = lead->channel == i2c->scl && !orb_uart_fit_is_varied(&lead->fit);
    return lead->commands || (lead->convincing && !is_mere_clock && !i2c->convincing);
}

/* Beside any line that moves, a serial line may clock in a byte by chance, but not flawlessly. */
static bool is_clock_certain(const OrbI2cSurvey *i2c)
{
    return i2c->convincing || (i2c->tally.whole_transfers > 0 && i2c->tally.unsound_clocks == 0);
}

static OrbLink *choose_link(OrbWaveform *waveform, Occasion occasion)
{
    const OrbScene *scene = &waveform->scene;
    OrbOutlet *outlet = waveform->outlet;
    const OrbI2cSurvey i2c = orb_scene_allows(scene, ORB_BUS_I2C)
                                 ? orb_survey_i2c(scene)
                                 : (OrbI2cSurvey){.scl = ORB_NO_CHANNEL, .sda = ORB_NO_CHANNEL};
    const bool has_i2c = i2c.scl != ORB_NO_CHANNEL && i2c.sda != ORB_NO_CHANNEL;
    const uint32_t taken[] = {is_clock_certain(&i2c) ? i2c.scl : ORB_NO_CHANNEL,
                              i2c.convincing ? i2c.sda : ORB_NO_CHANNEL};
    g_auto(OrbUartSurvey) uart = orb_survey_uart(scene, taken);
    if (uart.lead && (!has_i2c || prefers_uart(uart.lead, &i2c))) {
        if (!is_uart_due(waveform, &uart, occasion)) {
            return NULL;
        }
        if (i2c.convincing) {
            orb_outlet_note(outlet, ORB_NOTE_OF(ORB_NOTE_REMARK),
                            "\"%s\" and \"%s\" carry I2C traffic; --scl and --sda select it",
                            name_of(waveform, i2c.scl), name_of(waveform, i2c.sda));
        }
        return orb_link_new_uart(scene, &uart, waveform->live, outlet);
    }
    if (!has_i2c || !is_i2c_due(waveform, &i2c, occasion)) {
        return NULL;
    }
    if (uart.lead && uart.lead->convincing && uart.lead->channel != i2c.scl) {
        orb_outlet_note(outlet, ORB_NOTE_OF(ORB_NOTE_REMARK),
                        "\"%s\" may carry UART traffic; --host selects it",
                        name_of(waveform, uart.lead->channel));
    }
    return orb_link_new_i2c(scene, &i2c, outlet);
}

static void note_dropped_edges(const OrbWaveform *waveform)
{
    const OrbTrafficInfo *info = &waveform->outlet->info;
    const OrbLine lines[] = {info->host, info->device, info->scl, info->sda};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        const uint64_t dropped =
            lines[i].name ? orb_backlog_dropped(waveform->backlog, lines[i].channel) : 0;
        if (dropped > 0) {
            orb_outlet_note(waveform->outlet, ORB_NOTE_OF(ORB_NOTE_WARNING),
                            "the first %" G_GUINT64_FORMAT
                            " edges of \"%s\" did not look like traffic and are left out; giving "
                            "its channel and rate by flags decodes them",
                            dropped, lines[i].name);
        }
    }
}

/* Starts decoding, if the backlog shows how to. */
static bool survey(OrbWaveform *waveform, Occasion occasion, int64_t now, GError **error)
{
    waveform->scene.traces = orb_backlog_traces(waveform->backlog, now, occasion == OCCASION_END);
    waveform->next_survey = INT64_MAX;
    waveform->link = choose_link(waveform, occasion);
    if (!waveform->link) {
        if (occasion == OCCASION_FULL) {
            orb_backlog_trim(waveform->backlog);
        }
        return true;
    }
    note_dropped_edges(waveform);
    size_t count;
    const OrbEdge *edges = orb_backlog_edges(waveform->backlog, &count);
    const bool ok = orb_outlet_describe(waveform->outlet, error) &&
                    orb_link_push(waveform->link, edges, count, now, error);
    waveform->scene.traces = NULL;
    g_clear_pointer(&waveform->backlog, orb_backlog_free);
    return ok;
}

static bool begin(void *context, const OrbSignalInfo *signal, GError **error)
{
    OrbWaveform *waveform = context;
    OrbOutlet *outlet = waveform->outlet;
    outlet->ticks_per_second = signal->ticks_per_second;
    outlet->origin_s = signal->origin_s;
    outlet->info.is_waveform = true;
    outlet->info.timed = signal->ticks_per_second > 0;
    waveform->backlog = orb_backlog_new(signal->channel_count);
    return orb_scene_init(&waveform->scene, waveform->options, signal, error);
}

static bool wants(void *context, uint32_t channel)
{
    const OrbWaveform *waveform = context;
    const OrbTrafficOptions *options = waveform->options;
    if (waveform->link) {
        return orb_link_wants(waveform->link, channel);
    }
    const bool all_given = (options->host && options->device) || (options->scl && options->sda);
    return !waveform->backlog || orb_scene_is_given(&waveform->scene, channel) ||
           (!all_given && !orb_backlog_is_clock(waveform->backlog, channel));
}

static bool hold(OrbWaveform *waveform, const OrbEdge *edge, GError **error)
{
    if (!orb_backlog_add(waveform->backlog, edge)) {
        return survey(waveform, OCCASION_FULL, edge->time, error);
    }
    return ++waveform->edge_count != EARLY_SURVEY_EDGES ||
           survey(waveform, OCCASION_EARLY, edge->time, error);
}

static bool take_edges(void *context, const OrbEdge *edges, size_t count, int64_t now,
                       GError **error)
{
    OrbWaveform *waveform = context;
    for (; count > 0 && !waveform->link; edges++, count--) {
        if (waveform->live && waveform->next_survey == INT64_MAX) {
            waveform->next_survey = orb_ticks_shift(
                edges->time, LIVE_SURVEY_INTERVAL_S * waveform->outlet->ticks_per_second);
        }
        if (wants(waveform, edges->channel) && !hold(waveform, edges, error)) {
            return false;
        }
    }
    if (waveform->link) {
        return orb_link_push(waveform->link, edges, count, now, error) &&
               orb_outlet_flush(waveform->outlet, error);
    }
    return !waveform->live || now < waveform->next_survey ||
           survey(waveform, OCCASION_TIME, now, error);
}

static void note_nothing_found(const OrbWaveform *waveform)
{
    const OrbScene *scene = &waveform->scene;
    const bool named =
        waveform->options->host || (waveform->options->scl && waveform->options->sda);
    g_autoptr(GString) moving = g_string_new(NULL);
    unsigned count = 0;
    for (uint32_t channel = 0; channel < scene->signal.channel_count; channel++) {
        if ((!named || orb_scene_is_given(scene, channel)) &&
            scene->traces[channel].count + orb_backlog_dropped(waveform->backlog, channel) > 2 &&
            count++ < CHANNELS_LISTED) {
            g_string_append_printf(moving, "%s\"%s\"", count > 1 ? ", " : "",
                                   name_of(waveform, channel));
        }
    }
    const OrbTrafficNote note = ORB_NOTE_OF(ORB_NOTE_NO_TRAFFIC);
    if (count == 0) {
        orb_outlet_note(waveform->outlet, note, "no bus activity: there is no pulse on %s",
                        named ? "the given channels" : "any channel");
    } else {
        orb_outlet_note(
            waveform->outlet, note,
            "no whole byte of UART or I2C traffic was found, though there are pulses on %s%s; "
            "if they are a bus, name it with --host and --baud, or with --scl and --sda",
            moving->str, count > CHANNELS_LISTED ? " and others" : "");
    }
}

static bool end(void *context, int64_t time, GError **error)
{
    OrbWaveform *waveform = context;
    OrbOutlet *outlet = waveform->outlet;
    if (!waveform->link && !survey(waveform, OCCASION_END, time, error)) {
        return false;
    }
    if (!waveform->link) {
        note_nothing_found(waveform);
    } else if (!orb_link_end(waveform->link, time, error)) {
        return false;
    } else if (!outlet->has_bytes) {
        orb_outlet_note(outlet, ORB_NOTE_OF(ORB_NOTE_NO_TRAFFIC),
                        "no bus activity: the chosen channels hold no whole byte; check %s",
                        outlet->info.bus == ORB_BUS_I2C ? "--scl and --sda" : "--host and --baud");
    }
    return orb_outlet_flush(outlet, error);
}

OrbEdgeSink orb_waveform_sink(OrbWaveform *waveform)
{
    return (OrbEdgeSink){
        .context = waveform, .begin = begin, .edges = take_edges, .end = end, .wants = wants};
}

void orb_waveform_follow_baud(OrbWaveform *waveform, double baud)
{
    if (waveform->link) {
        orb_link_follow_baud(waveform->link, baud);
    }
}
