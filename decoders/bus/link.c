#include "decoders/bus/link.h"

#include "decoders/bus/baud.h"
#include "decoders/bus/lookout.h"

#define FILE_PATIENCE_S 60.0
#define LIVE_PATIENCE_S 0.25
#define MIN_PATIENCE_BITS 1024.0

struct OrbLink {
    OrbOutlet *outlet;
    uint32_t channels[2]; /* by OrbDirection or OrbI2cLine; may be ORB_NO_CHANNEL */
    OrbUart *uart;        /* NULL on I2C */
    OrbLookout *lookout;  /* NULL unless the display's line is yet to be found */
    OrbI2c i2c;
};

OrbLink *orb_link_new_i2c(const OrbScene *scene, const OrbI2cSurvey *survey, OrbOutlet *outlet)
{
    OrbLink *link = g_new0(OrbLink, 1);
    link->outlet = outlet;
    link->channels[ORB_I2C_SCL] = survey->scl;
    link->channels[ORB_I2C_SDA] = survey->sda;
    orb_i2c_init(&link->i2c, survey->filter, outlet);

    const OrbBasis basis = survey->convincing ? ORB_BASIS_MEASURED : ORB_BASIS_GUESS;
    const char *const *names = scene->signal.channel_names;
    OrbTrafficInfo *info = &outlet->info;
    info->bus = ORB_BUS_I2C;
    info->bus_basis = orb_scene_allows(scene, ORB_BUS_UART) ? basis : ORB_BASIS_GIVEN;
    info->scl = orb_outlet_line(outlet, names[survey->scl], survey->scl,
                                scene->options->scl ? ORB_BASIS_GIVEN : basis);
    info->sda = orb_outlet_line(outlet, names[survey->sda], survey->sda,
                                scene->options->sda ? ORB_BASIS_GIVEN : basis);
    info->device_present = true;
    info->clock_hz = survey->tally.period > 0 ? outlet->ticks_per_second / survey->tally.period : 0;
    return link;
}

/* A display that never answers leaves its line idle. So does a loose probe, hence a guess. */
static void presume_silent_device(const OrbScene *scene, const OrbUartLine *host, OrbOutlet *outlet)
{
    uint32_t silent = ORB_NO_CHANNEL;
    for (uint32_t channel = 0; channel < scene->signal.channel_count; channel++) {
        const OrbTrace *trace = &scene->traces[channel];
        const char *name = scene->signal.channel_names[channel];
        if (channel != host->channel && trace->count == 1 &&
            trace->edges[0].level == orb_uart_idle_level(&host->setting) &&
            (scene->signal.channel_count == 2 || orb_name_hints(name, ORB_HINT_SERIAL) ||
             orb_name_hints(name, ORB_HINT_DEVICE))) {
            if (silent != ORB_NO_CHANNEL) {
                return;
            }
            silent = channel;
        }
    }
    if (silent != ORB_NO_CHANNEL) {
        outlet->info.device =
            orb_outlet_line(outlet, scene->signal.channel_names[silent], silent, ORB_BASIS_GUESS);
        outlet->info.device_present = true;
    }
}

static void post_lookout(OrbLink *link, const OrbScene *scene, const OrbUartSurvey *survey)
{
    presume_silent_device(scene, survey->host, link->outlet);
    link->lookout = orb_lookout_new(scene, link->uart, link->outlet, &survey->host->setting);
    for (uint32_t channel = 0; channel < scene->signal.channel_count; channel++) {
        if (!orb_survey_uart_rules_out(survey, scene, channel)) {
            orb_lookout_watch(link->lookout, channel);
        }
    }
}

OrbLink *orb_link_new_uart(const OrbScene *scene, const OrbUartSurvey *survey, bool live,
                           OrbOutlet *outlet)
{
    orb_survey_uart_report(survey, scene, outlet);
    const double bit = (survey->host ? survey->host : survey->lead)->setting.bit;
    const double rate = outlet->ticks_per_second;
    const OrbUartOptions options = {
        .bit = survey->lead->defies_baud_flag ? survey->lead->setting.bit : bit,
        /* Without a sample rate, --baud gives the scale that baud commands need. */
        .ticks_per_second = rate > 0 ? rate : bit * scene->options->baud,
        .patience = MAX(rate * (live ? LIVE_PATIENCE_S : FILE_PATIENCE_S), MIN_PATIENCE_BITS * bit),
        .pinned = survey->lead->defies_baud_flag};
    OrbLink *link = g_new0(OrbLink, 1);
    link->outlet = outlet;
    link->uart = orb_uart_new(&options, outlet);
    const OrbUartLine *lines[] = {
        [ORB_FROM_HOST] = survey->host, [ORB_FROM_DEVICE] = survey->device};
    for (OrbDirection from = ORB_FROM_HOST; from <= ORB_FROM_DEVICE; from++) {
        link->channels[from] = lines[from] ? lines[from]->channel : ORB_NO_CHANNEL;
        if (lines[from]) {
            /* A line at another rate starts at the link's, so that the decoder reports it. */
            OrbUartSetting setting = lines[from]->setting;
            setting.bit = orb_baud_agrees(setting.bit, options.bit) ? setting.bit : options.bit;
            orb_uart_add_line(link->uart, from, &setting);
        }
    }
    if (survey->host && !survey->device) {
        post_lookout(link, scene, survey);
    }
    return link;
}

void orb_link_free(OrbLink *link)
{
    if (link) {
        orb_lookout_free(link->lookout);
        orb_uart_free(link->uart);
        g_free(link);
    }
}

static void take_lookout_result(OrbLink *link)
{
    link->channels[ORB_FROM_DEVICE] = orb_lookout_found(link->lookout);
    if (link->channels[ORB_FROM_DEVICE] != ORB_NO_CHANNEL) {
        g_clear_pointer(&link->lookout, orb_lookout_free);
    }
}

static bool advance_lookout(OrbLink *link, int64_t now, GError **error)
{
    if (!link->lookout) {
        return true;
    }
    const bool ok = orb_lookout_advance(link->lookout, now, error);
    take_lookout_result(link);
    return ok;
}

static bool push_edge(OrbLink *link, const OrbEdge *edge, GError **error)
{
    if (!advance_lookout(link, edge->time, error)) {
        return false;
    }
    if (edge->channel != link->channels[0] && edge->channel != link->channels[1]) {
        return !link->lookout || orb_lookout_push(link->lookout, edge, error);
    }
    const bool is_second = edge->channel == link->channels[1];
    orb_outlet_edge(link->outlet, edge);
    return link->uart
               ? orb_uart_push(link->uart, is_second ? ORB_FROM_DEVICE : ORB_FROM_HOST, edge, error)
               : orb_i2c_push(&link->i2c, is_second ? ORB_I2C_SDA : ORB_I2C_SCL, edge, error);
}

bool orb_link_push(OrbLink *link, const OrbEdge *edges, size_t count, int64_t now, GError **error)
{
    for (size_t i = 0; i < count; i++) {
        if (!push_edge(link, &edges[i], error)) {
            return false;
        }
    }
    if (!link->uart) {
        return orb_i2c_advance(&link->i2c, now, error);
    }
    return advance_lookout(link, now, error) && orb_uart_advance(link->uart, now, error);
}

bool orb_link_end(OrbLink *link, int64_t time, GError **error)
{
    if (!link->uart) {
        return orb_i2c_end(&link->i2c, time, error);
    }
    return (!link->lookout || orb_lookout_end(link->lookout, time, error)) &&
           orb_uart_end(link->uart, time, error);
}

bool orb_link_wants(const OrbLink *link, uint32_t channel)
{
    return channel == link->channels[0] || channel == link->channels[1] ||
           (link->lookout && orb_lookout_is_watching(link->lookout, channel));
}

void orb_link_follow_baud(OrbLink *link, double baud)
{
    if (link->uart) {
        orb_uart_follow_baud(link->uart, baud);
    }
}
