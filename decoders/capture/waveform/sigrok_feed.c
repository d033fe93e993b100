#include "decoders/capture/waveform/sigrok_feed.h"

#include "decoders/capture/waveform/sampler.h"
#include "decoders/capture/waveform/trace.h"
#include "decoders/support/error.h"

struct OrbSigrokFeed {
    const char *name;
    uint64_t sample_limit;
    const OrbReadOptions *options;
    const OrbCaptureSink *sink;
    OrbEdgeWriter *writer;
    uint64_t sample_rate;
    bool started;
    GError *failure;

    OrbSampler *sampler;
    size_t unit_size;
    GPtrArray *traces;
    GHashTable *trace_of_channel;

    /* Where the logic edges wait for the analog channels. */
    OrbEdgeWriter *waiting_writer;
    OrbSpool *waiting;
    uint64_t waiting_offset;
    size_t window_next;
    size_t window_length;
    OrbEdge window[ORB_EDGE_BATCH];
};

static bool spool_edges(void *context, const OrbEdge *edges, size_t count,
                        int64_t now G_GNUC_UNUSED, GError **error)
{
    return orb_spool_write(context, edges, count * sizeof *edges, error);
}

static bool next_waiting_edge(void *context, OrbEdge *edge, GError **error)
{
    OrbSigrokFeed *feed = context;
    if (feed->window_next == feed->window_length) {
        size_t length;
        if (!orb_spool_read(feed->waiting, feed->waiting_offset, feed->window, sizeof feed->window,
                            &length, error) ||
            length == 0) {
            return false;
        }
        feed->waiting_offset += length;
        feed->window_length = length / sizeof *edge;
        feed->window_next = 0;
    }
    *edge = feed->window[feed->window_next++];
    return true;
}

OrbSigrokFeed *orb_sigrok_feed_new(const char *name, uint64_t sample_limit,
                                   const OrbReadOptions *options, const OrbCaptureSink *sink)
{
    OrbSigrokFeed *feed = g_new0(OrbSigrokFeed, 1);
    feed->name = name;
    feed->sample_limit = sample_limit;
    feed->options = options;
    feed->sink = sink;
    feed->writer = orb_edge_writer_new(&sink->edges);
    feed->traces = g_ptr_array_new_with_free_func(orb_trace_free);
    feed->trace_of_channel = g_hash_table_new(NULL, NULL);
    feed->waiting = orb_spool_new();
    feed->waiting_writer =
        orb_edge_writer_new(&(OrbEdgeSink){.context = feed->waiting, .edges = spool_edges});
    return feed;
}

void orb_sigrok_feed_free(OrbSigrokFeed *feed)
{
    if (!feed) {
        return;
    }
    orb_edge_writer_free(feed->waiting_writer);
    orb_spool_free(feed->waiting);
    g_hash_table_unref(feed->trace_of_channel);
    g_ptr_array_unref(feed->traces);
    orb_sampler_free(feed->sampler);
    orb_edge_writer_free(feed->writer);
    g_clear_error(&feed->failure);
    g_free(feed);
}

uint64_t orb_sigrok_sample_rate(const struct sr_dev_inst *device)
{
    const struct sr_dev_driver *driver = sr_dev_inst_driver_get(device);
    g_autoptr(GVariant) rate = NULL;
    return driver && sr_config_get(driver, device, NULL, SR_CONF_SAMPLERATE, &rate) == SR_OK
               ? g_variant_get_uint64(rate)
               : 0;
}

static bool begin(OrbSigrokFeed *feed)
{
    const double given = feed->options->sample_rate;
    return orb_edge_writer_begin(feed->writer, given > 0 ? given : (double)feed->sample_rate, 0);
}

/* The logic channels come first, in the device's order. */
static bool add_channels(OrbSigrokFeed *feed, const struct sr_dev_inst *device, int type)
{
    for (const GSList *item = sr_dev_inst_channels_get(device); item; item = item->next) {
        struct sr_channel *channel = item->data;
        if (!channel->enabled || channel->type != type) {
            continue;
        }
        const uint32_t index = feed->writer->names->len;
        if (index == ORB_CHANNEL_LIMIT || feed->traces->len == ORB_TRACE_LIMIT) {
            return orb_fail(&feed->failure, ORB_ERROR_INPUT,
                            "%s: more channels than the limit of %d, or %d analog ones", feed->name,
                            ORB_CHANNEL_LIMIT, ORB_TRACE_LIMIT);
        }
        const char *name = channel->name ? channel->name : "";
        if (type == SR_CHANNEL_LOGIC) {
            orb_edge_writer_add_channel(feed->writer, name);
        } else {
            OrbTrace *trace = orb_trace_new(feed->writer, name);
            g_ptr_array_add(feed->traces, trace);
            g_hash_table_insert(feed->trace_of_channel, channel, trace);
        }
        orb_edge_writer_add_number(feed->writer, index, (unsigned)channel->index);
    }
    return true;
}

static bool start(OrbSigrokFeed *feed, const struct sr_dev_inst *device)
{
    if (feed->started) {
        return true;
    }
    feed->started = true;
    feed->sample_rate = feed->sample_rate ? feed->sample_rate : orb_sigrok_sample_rate(device);
    return add_channels(feed, device, SR_CHANNEL_LOGIC) &&
           add_channels(feed, device, SR_CHANNEL_ANALOG) && (feed->traces->len > 0 || begin(feed));
}

static void connect_sampler(OrbSigrokFeed *feed, const struct sr_dev_inst *device)
{
    feed->sampler =
        orb_sampler_new(feed->unit_size, feed->traces->len ? feed->waiting_writer : feed->writer);
    uint32_t index = 0;
    for (const GSList *item = sr_dev_inst_channels_get(device); item; item = item->next) {
        const struct sr_channel *channel = item->data;
        if (channel->enabled && channel->type == SR_CHANNEL_LOGIC) {
            orb_sampler_connect(feed->sampler, (size_t)channel->index, index++);
        }
    }
}

static void take_logic(OrbSigrokFeed *feed, const struct sr_dev_inst *device,
                       const struct sr_datafeed_logic *logic)
{
    if (!feed->sampler && logic->unitsize >= 1 && logic->unitsize <= ORB_UNIT_SIZE_LIMIT) {
        feed->unit_size = logic->unitsize;
        connect_sampler(feed, device);
    }
    if (!feed->sampler || logic->unitsize != feed->unit_size) {
        orb_fail(&feed->failure, ORB_ERROR_INPUT, "%s: cannot take logic samples of %u bytes",
                 feed->name, logic->unitsize);
        return;
    }
    const uint64_t room = feed->sample_limit - (uint64_t)orb_sampler_count(feed->sampler);
    const uint64_t count = MIN(logic->length / logic->unitsize, room);
    if (!orb_sampler_feed(feed->sampler, logic->data, (size_t)count * logic->unitsize)) {
        feed->failure = g_steal_pointer(&feed->waiting_writer->failure);
    }
}

/* The samples of a packet's channels are interleaved. */
static void take_analog(OrbSigrokFeed *feed, const struct sr_datafeed_analog *analog)
{
    const size_t width = g_slist_length(analog->meaning->channels);
    g_autofree float *volts = g_new(float, analog->num_samples *width + 1);
    g_autofree float *column = width > 1 ? g_new(float, analog->num_samples) : NULL;
    if (sr_analog_to_float(analog, volts) != SR_OK) {
        orb_fail(&feed->failure, ORB_ERROR_INPUT, "%s: libsigrok cannot convert the samples",
                 feed->name);
    }
    size_t lane = 0;
    for (const GSList *item = analog->meaning->channels; item && !feed->failure;
         item = item->next, lane++) {
        OrbTrace *trace = g_hash_table_lookup(feed->trace_of_channel, item->data);
        if (!trace) {
            continue;
        }
        const size_t count =
            (size_t)MIN(analog->num_samples, feed->sample_limit - (uint64_t)orb_trace_count(trace));
        for (size_t i = 0; column && i < count; i++) {
            column[i] = volts[i * width + lane];
        }
        orb_trace_add(trace, column ? column : volts, count, &feed->failure);
    }
}

static void take_settings(OrbSigrokFeed *feed, const struct sr_datafeed_meta *meta)
{
    for (const GSList *item = meta->config; item; item = item->next) {
        const struct sr_config *setting = item->data;
        if (setting->key == SR_CONF_SAMPLERATE) {
            feed->sample_rate = g_variant_get_uint64(setting->data);
        }
    }
}

void orb_sigrok_feed_packet(const struct sr_dev_inst *device,
                            const struct sr_datafeed_packet *packet, void *context)
{
    OrbSigrokFeed *feed = context;
    if (orb_sigrok_feed_has_failed(feed)) {
        return;
    }
    orb_sigrok_leave();
    if (packet->type == SR_DF_META) {
        take_settings(feed, packet->payload);
    } else if (packet->type == SR_DF_LOGIC && start(feed, device)) {
        take_logic(feed, device, packet->payload);
    } else if (packet->type == SR_DF_ANALOG && start(feed, device)) {
        take_analog(feed, packet->payload);
    }
    orb_sigrok_enter();
}

bool orb_sigrok_feed_has_failed(const OrbSigrokFeed *feed)
{
    return feed->failure || feed->writer->failure;
}

uint64_t orb_sigrok_feed_count(const OrbSigrokFeed *feed)
{
    int64_t count = feed->sampler ? orb_sampler_count(feed->sampler) : 0;
    for (guint i = 0; i < feed->traces->len; i++) {
        count = MAX(count, orb_trace_count(feed->traces->pdata[i]));
    }
    return (uint64_t)count;
}

bool orb_sigrok_feed_end(OrbSigrokFeed *feed, GError *damage, GError **error)
{
    if (feed->traces->len > 0 && !feed->failure) {
        OrbEdgeSource sources[ORB_TRACE_LIMIT + 1] = {{feed, next_waiting_edge}};
        for (guint i = 0; i < feed->traces->len; i++) {
            sources[i + 1] =
                orb_trace_slice(feed->traces->pdata[i], NULL, feed->options, &feed->sink->notes);
        }
        if (begin(feed)) {
            orb_edges_merge(sources, feed->traces->len + 1, feed->writer, &feed->failure);
        }
    }
    if (feed->failure) {
        g_clear_error(&damage);
        damage = g_steal_pointer(&feed->failure);
    } else if (!feed->started && !damage) {
        orb_fail(&damage, ORB_ERROR_INPUT, "%s: there are no samples", feed->name);
    }
    return orb_edge_writer_end(feed->writer, (int64_t)orb_sigrok_feed_count(feed), damage, error);
}
