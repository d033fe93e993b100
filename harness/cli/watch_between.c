#include "harness/cli/watch.h"

#include "decoders/capture/watch_log.h"
#include "decoders/support/error.h"
#include "decoders/support/text.h"
#include "harness/runner/options.h"
#include "harness/target/simulated.h"
#include "harness/watch/go_between.h"

#include <errno.h>
#include <stdio.h>

enum {
    DEFAULT_BAUD = 19200,
    MAX_BAUD = 4000000,
    DEFAULT_ADDRESS7 = 0x28,
    TIME_DIGITS = 12,
};

typedef struct {
    OrbSimulator *simulator;
    OrbTarget *display;
    OrbServedPty *host;
    const char *log_path;
    FILE *log;
    OrbStreamSink decoder;
} Between;

static void clear_between(Between *between)
{
    g_clear_pointer(&between->host, orb_served_pty_close);
    g_clear_pointer(&between->display, orb_target_close);
    g_clear_pointer(&between->simulator, orb_simulator_free);
    g_clear_pointer(&between->log, fclose);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Between, clear_between)

static bool open_simulator(Between *between, const char *target, const char *model_name,
                           uint32_t baud, GError **error)
{
    if (!model_name) {
        orb_fail(error, ORB_ERROR_INPUT, "--target %s needs --model; see 'orbcheck list models'",
                 target);
        return false;
    }
    OrbSimulatorOptions options = {.model = orb_model_find(model_name, error), .baud = baud};
    if (!options.model || !orb_target_interface(target, &options.interface, error)) {
        return false;
    }
    between->simulator = orb_simulator_new(&options, error);
    if (!between->simulator) {
        return false;
    }
    between->display = orb_target_simulated(between->simulator);
    const OrbTargetOps *ops = between->display->ops;
    return !ops->set_baud || ops->set_baud(between->display, baud, error);
}

static bool open_display(Between *between, const OrbWatch *watch, uint32_t baud, GError **error)
{
    const OrbDecodeFlags *flags = watch->decode_flags;
    const char *target = watch->flags->target;
    if (orb_target_is_simulated(target)) {
        return open_simulator(between, target, flags->model, baud, error);
    }
    int address7;
    if (!orb_cli_address(flags->address, flags->address7, &address7, error)) {
        return false;
    }
    const OrbTargetOptions options = {baud, (uint8_t)(address7 < 0 ? DEFAULT_ADDRESS7 : address7)};
    between->display = orb_target_open(target, &options, error);
    return between->display != NULL;
}

static bool fail_log(const Between *between, GError **error)
{
    return orb_fail(error, ORB_ERROR_INPUT, "%s: %s", between->log_path, g_strerror(errno));
}

/* Takes `line`. Each is flushed, so that the log outlives a crash. */
static bool write_log(const Between *between, json_t *line, GError **error)
{
    const bool written = json_dumpf(line, between->log, JSON_REAL_PRECISION(TIME_DIGITS)) == 0 &&
                         fputc('\n', between->log) != EOF && fflush(between->log) == 0;
    const bool ok = written || fail_log(between, error);
    json_decref(line);
    return ok;
}

static bool open_log(Between *between, const OrbWatchFlags *flags, GError **error)
{
    between->log_path = flags->save;
    between->log = fopen(flags->save, "we");
    if (!between->log) {
        return fail_log(between, error);
    }
    return write_log(between, orb_watch_log_header(flags->target, !between->display->ops->is_i2c),
                     error);
}

static bool take_event(void *context, const OrbWireEvent *event, GError **error)
{
    const Between *between = context;
    return (!between->log || write_log(between, orb_watch_log_record(event), error)) &&
           between->decoder.event(between->decoder.context, 0, event, error);
}

static void announce(const OrbWatchFlags *flags, bool is_i2c)
{
    g_autofree char *pty = orb_text_printable(flags->pty);
    fprintf(stderr, "Point the host program at %s. Ctrl-C ends with the summary.\n", pty);
    if (is_i2c) {
        fputs("On I2C the host's bytes are passed on, but no reply is fetched.\n", stderr);
    }
}

bool orb_watch_between(OrbWatch *watch, GError **error)
{
    const OrbWatchFlags *flags = watch->flags;
    const double given_baud = watch->traffic_options->baud;
    if (given_baud > MAX_BAUD) {
        return orb_fail(error, ORB_ERROR_INPUT, "--baud: a port goes up to %d", MAX_BAUD);
    }
    const uint32_t baud = given_baud > 0 ? (uint32_t)given_baud : DEFAULT_BAUD;
    g_auto(Between) between = {0};
    if (!open_display(&between, watch, baud, error)) {
        return false;
    }
    between.host = orb_served_pty_open(flags->pty, baud, error);
    if (!between.host || (flags->save && !open_log(&between, flags, error))) {
        return false;
    }
    const bool is_i2c = between.display->ops->is_i2c;
    announce(flags, is_i2c);
    OrbTraffic *traffic = orb_decoding_traffic(watch->decoding);
    between.decoder = orb_traffic_capture_sink(traffic, true).streams;
    const OrbStreamInfo stream = {.name = "", .directed = true, .has_both_ends = !is_i2c};
    const OrbGoBetween options = {.host = between.host,
                                  .display = between.display,
                                  .baud = baud,
                                  .sink = {&between, take_event},
                                  .should_stop = orb_watch_should_stop,
                                  .stop_context = watch};
    if (watch->time_limit_s > 0) {
        watch->deadline_us =
            g_get_monotonic_time() + (int64_t)(watch->time_limit_s * G_TIME_SPAN_SECOND);
    }
    return between.decoder.stream(between.decoder.context, &stream, error) &&
           orb_go_between_run(&options, error);
}
