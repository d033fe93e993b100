#include "decoders/capture/acquire.h"

#include "decoders/capture/waveform/logic_analyzer.h"
#include "decoders/capture/waveform/sigrok_feed.h"
#include "decoders/capture/waveform/sr_recorder.h"
#include "decoders/support/error.h"

#include <math.h>

enum {
    STOP_POLL_MS = 100
};

typedef struct {
    const OrbAcquireOptions *options;
    OrbSigrok *sigrok;
    struct sr_dev_inst *device;
    OrbSigrokFeed *feed;
    OrbRecorder *recorder;
    uint64_t limit; /* samples */
    bool stopping;
    GError *failure;
} Acquisition;

static void stop(Acquisition *acquisition)
{
    if (!acquisition->stopping) {
        acquisition->stopping = true;
        sr_session_stop(acquisition->sigrok->session);
    }
}

/* Not from the packet callback: a driver does not expect to be stopped while it sends. */
static gboolean poll_stop(void *context)
{
    Acquisition *acquisition = context;
    const OrbAcquireOptions *options = acquisition->options;
    if (acquisition->failure || orb_sigrok_feed_has_failed(acquisition->feed) ||
        orb_sigrok_feed_count(acquisition->feed) >= acquisition->limit ||
        (options->should_stop && options->should_stop(options->stop_context))) {
        stop(acquisition);
    }
    return G_SOURCE_CONTINUE;
}

static void take_packet(const struct sr_dev_inst *device, const struct sr_datafeed_packet *packet,
                        void *context)
{
    Acquisition *acquisition = context;
    const uint64_t before = orb_sigrok_feed_count(acquisition->feed);
    orb_sigrok_feed_packet(device, packet, acquisition->feed);
    const uint64_t taken = orb_sigrok_feed_count(acquisition->feed) - before;
    if (acquisition->recorder && packet->type == SR_DF_LOGIC && taken > 0 &&
        !acquisition->failure) {
        struct sr_datafeed_logic logic = *(const struct sr_datafeed_logic *)packet->payload;
        logic.length = taken * logic.unitsize;
        orb_recorder_add(acquisition->recorder, &logic, &acquisition->failure);
    }
}

static bool set_limit(Acquisition *acquisition, GError **error)
{
    const OrbAcquireOptions *options = acquisition->options;
    const struct sr_dev_inst *device = acquisition->device;
    acquisition->limit = options->sample_limit ? options->sample_limit : UINT64_MAX;
    if (options->time_limit_s > 0) {
        const double samples =
            round(options->time_limit_s * (double)orb_sigrok_sample_rate(device));
        if (samples < 1) {
            return orb_fail(error, ORB_ERROR_INPUT,
                            "the time limit is less than a sample, or the sample rate is not set");
        }
        acquisition->limit =
            samples < (double)acquisition->limit ? (uint64_t)samples : acquisition->limit;
    }
    const bool streams = sr_dev_has_option(device, SR_CONF_CONTINUOUS);
    if (acquisition->limit == UINT64_MAX) {
        return streams || orb_fail(error, ORB_ERROR_INPUT,
                                   "this analyzer cannot stream; give a time or a sample limit");
    }
    const int status = sr_config_set(device, NULL, SR_CONF_LIMIT_SAMPLES,
                                     g_variant_new_uint64(acquisition->limit));
    return status == SR_OK || streams ||
           orb_fail(error, ORB_ERROR_INPUT, "the analyzer refuses the limit: %s",
                    orb_sigrok_reason(acquisition->sigrok, status));
}

static int run_session(Acquisition *acquisition)
{
    OrbSigrok *sigrok = acquisition->sigrok;
    /* libsigrok runs in the thread's context, so our timer must be there too. */
    g_autoptr(GMainContext) context = g_main_context_new();
    g_main_context_push_thread_default(context);
    g_autoptr(GSource) timer = g_timeout_source_new(STOP_POLL_MS);
    g_source_set_callback(timer, poll_stop, acquisition, NULL);
    g_source_attach(timer, context);

    sr_session_new(sigrok->context, &sigrok->session);
    sr_session_datafeed_callback_add(sigrok->session, take_packet, acquisition);
    int status = sr_session_dev_add(sigrok->session, acquisition->device);
    status = status == SR_OK ? sr_session_start(sigrok->session) : status;
    status = status == SR_OK ? sr_session_run(sigrok->session) : status;

    g_source_destroy(timer);
    g_main_context_pop_thread_default(context);
    return status;
}

/* An analyzer that is unplugged, or that the computer falls behind, just ends its session. */
static void judge_ending(Acquisition *acquisition, int status)
{
    const uint64_t count = orb_sigrok_feed_count(acquisition->feed);
    if (!acquisition->failure && (status != SR_OK || !acquisition->stopping || count == 0) &&
        count < acquisition->limit) {
        const bool is_explained = status != SR_OK || acquisition->sigrok->complaint->len > 0;
        orb_fail(&acquisition->failure, ORB_ERROR_BENCH,
                 "the analyzer stopped after %" G_GUINT64_FORMAT " samples: %s", count,
                 is_explained ? orb_sigrok_reason(acquisition->sigrok, status)
                              : "check its cable, or lower the sample rate");
    }
}

static bool acquire(Acquisition *acquisition, const OrbCaptureSink *sink, GError **error)
{
    const OrbAcquireOptions *options = acquisition->options;
    g_autoptr(OrbRecorder) recorder = NULL;
    if (!set_limit(acquisition, error) ||
        (options->save_path &&
         !(recorder = orb_recorder_new(options->save_path, acquisition->sigrok, acquisition->device,
                                       error)))) {
        return false;
    }
    const OrbReadOptions read_options = {0};
    g_autoptr(OrbSigrokFeed) feed =
        orb_sigrok_feed_new("the analyzer", acquisition->limit, &read_options, sink);
    acquisition->feed = feed;
    acquisition->recorder = recorder;
    const int status = run_session(acquisition);
    if (recorder && !acquisition->failure) {
        orb_recorder_commit(recorder, &acquisition->failure);
    }
    judge_ending(acquisition, status);
    return orb_sigrok_feed_end(feed, g_steal_pointer(&acquisition->failure), error);
}

bool orb_acquire(const OrbAcquireOptions *options, const OrbCaptureSink *sink, GError **error)
{
    g_autoptr(OrbSigrok) sigrok = orb_sigrok_open(error);
    if (!sigrok) {
        return false;
    }
    orb_sigrok_enter();
    Acquisition acquisition = {.options = options,
                               .sigrok = sigrok,
                               .device = orb_logic_analyzer_open(sigrok, options, error)};
    const bool acquired = acquisition.device && acquire(&acquisition, sink, error);
    if (acquisition.device) {
        g_clear_pointer(&sigrok->session, sr_session_destroy);
        sr_dev_close(acquisition.device);
    }
    orb_sigrok_leave();
    return acquired;
}
