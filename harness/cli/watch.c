#include "harness/cli/watch.h"

#include "decoders/capture/acquire.h"
#include "decoders/capture/number.h"
#include "decoders/support/error.h"
#include "harness/cli/stop_signal.h"

#include <math.h>
#include <string.h>

enum {
    QUIET_US = 100000
};
#define LONGEST_TIME_S 1e9
#define LARGEST_COUNT 1e18

extern const OrbSubcommand orb_cli_watch;

static void clear_flags(OrbWatchFlags *flags)
{
    char *const texts[] = {flags->driver, flags->channels, flags->sample_rate, flags->samples,
                           flags->pty,    flags->target,   flags->save,        flags->time};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_free(texts[i]);
    }
    g_strfreev(flags->settings);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbWatchFlags, clear_flags)

static bool parse(OrbWatchFlags *flags, OrbDecodeFlags *decode_flags,
                  OrbCaptureFlags *capture_flags, int *argc, char ***argv, GError **error)
{
    const GOptionArg text = G_OPTION_ARG_FILENAME;
    const GOptionEntry own[] = {
        {"driver", 0, 0, text, &flags->driver, "Acquire with this libsigrok driver", "NAME"},
        {"channels", 0, 0, text, &flags->channels, "The channels to acquire (default: all)",
         "LIST"},
        {"sample-rate", 0, 0, text, &flags->sample_rate, "Such as 4M (default: the analyzer's)",
         "HZ"},
        {"samples", 0, 0, text, &flags->samples, "Stop after so many (default: never)", "N"},
        {"setting", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags->settings,
         "An option of the analyzer", "KEY=VALUE"},
        {"pty", 0, 0, text, &flags->pty, "Offer the host a terminal, linked at PATH", "PATH"},
        {"target", 0, 0, text, &flags->target, "The display behind it, as for run", "T"},
        {"save", 0, 0, text, &flags->save, "Keep an .sr file, or with --pty a log", "FILE"},
        {"time", 0, 0, text, &flags->time, "Stop after so long (default: at Ctrl-C)", "SECONDS"},
        G_OPTION_ENTRY_NULL,
    };
    g_autofree GOptionEntry *with_decode = orb_decode_flags_entries(decode_flags, own);
    g_autofree GOptionEntry *entries = orb_capture_flags_line_entries(capture_flags, with_decode);
    return orb_cli_parse(&orb_cli_watch, entries, argc, argv, error);
}

static bool check(const OrbWatchFlags *flags, const OrbCaptureFlags *lines, const char *output,
                  char *const *operands, GError **error)
{
    if (operands[0]) {
        return orb_fail(error, ORB_ERROR_INPUT, "unexpected '%s'; 'orbcheck decode' reads files",
                        operands[0]);
    }
    if (flags->driver ? flags->pty || flags->target : !flags->pty || !flags->target) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "give either --driver NAME, or --pty PATH with --target T; see 'orbcheck "
                        "watch --help'");
    }
    if (flags->pty && (flags->channels || flags->sample_rate || flags->samples || flags->settings ||
                       lines->host || lines->device || lines->scl || lines->sda || lines->frame ||
                       lines->invert || lines->no_invert)) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "flags for channels, samples, frame and polarity need --driver; with --pty "
                        "the link is 8N1");
    }
    const char *const taken[] = {"-", output, flags->pty, flags->target};
    for (size_t i = 0; flags->save && i < G_N_ELEMENTS(taken); i++) {
        if (g_strcmp0(flags->save, taken[i]) == 0) {
            return orb_fail(error, ORB_ERROR_INPUT, "--save %s: give it a file of its own",
                            flags->save);
        }
    }
    return true;
}

static bool parse_time_limit(const char *text, double *seconds, GError **error)
{
    return !text ||
           (orb_number_parse(text, strlen(text), seconds) && *seconds > 0 &&
            *seconds <= LONGEST_TIME_S) ||
           orb_fail(error, ORB_ERROR_INPUT, "--time %s: expected seconds, such as 2.5", text);
}

static bool parse_count(const char *flag, const char *text, uint64_t *count, GError **error)
{
    double value = 0;
    if (text && !(orb_rate_parse(text, &value) && value >= 1 && value <= LARGEST_COUNT)) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s %s: expected a number such as 1000000 or 4M",
                        flag, text);
    }
    *count = (uint64_t)llround(value);
    return true;
}

bool orb_watch_should_stop(void *context)
{
    OrbWatch *watch = context;
    const int64_t now_us = g_get_monotonic_time();
    if (now_us >= watch->next_flush_us && !watch->output_error) {
        const uint64_t event_count = orb_traffic_event_count(orb_decoding_traffic(watch->decoding));
        if (event_count > 0 && event_count == watch->event_count) {
            orb_decoding_flush(watch->decoding, &watch->output_error);
        }
        watch->event_count = event_count;
        watch->next_flush_us = now_us + QUIET_US;
    }
    return atomic_load(watch->stop_requested) || watch->output_error ||
           (watch->deadline_us && now_us >= watch->deadline_us);
}

static bool watch_analyzer(OrbWatch *watch, GError **error)
{
    const OrbWatchFlags *flags = watch->flags;
    g_auto(GStrv) channels =
        flags->channels ? orb_decode_flags_split((char *[]){flags->channels, NULL}) : NULL;
    OrbAcquireOptions options = {.driver = flags->driver,
                                 .settings = (const char *const *)flags->settings,
                                 .channels = (const char *const *)channels,
                                 .time_limit_s = watch->time_limit_s,
                                 .save_path = flags->save,
                                 .should_stop = orb_watch_should_stop,
                                 .stop_context = watch};
    const OrbCaptureSink sink =
        orb_traffic_capture_sink(orb_decoding_traffic(watch->decoding), true);
    return parse_count("--sample-rate", flags->sample_rate, &options.sample_rate, error) &&
           parse_count("--samples", flags->samples, &options.sample_limit, error) &&
           orb_acquire(&options, &sink, error);
}

static OrbExitStatus watch_main(int argc, char **argv)
{
    g_auto(OrbWatchFlags) flags = {0};
    g_auto(OrbDecodeFlags) decode_flags = {0};
    g_auto(OrbCaptureFlags) capture_flags = {0};
    g_autoptr(GError) error = NULL;
    OrbTrafficOptions traffic;
    OrbWatch watch = {.flags = &flags, .decode_flags = &decode_flags, .traffic_options = &traffic};
    if (!parse(&flags, &decode_flags, &capture_flags, &argc, &argv, &error) ||
        !check(&flags, &capture_flags, decode_flags.output, argv + 1, &error) ||
        !parse_time_limit(flags.time, &watch.time_limit_s, &error) ||
        !orb_capture_flags_resolve(&capture_flags, &traffic, &error)) {
        return orb_cli_report(error);
    }
    const char *source = flags.driver ? flags.driver : flags.target;
    g_autoptr(OrbDecoding) decoding =
        orb_decoding_new(&decode_flags, &traffic, source, true, &error);
    if (!decoding) {
        return orb_cli_report(error);
    }
    watch.decoding = decoding;
    watch.stop_requested = orb_stop_signal_catch();
    const bool ended_well = (flags.driver ? watch_analyzer : orb_watch_between)(&watch, &error);
    g_autoptr(GError) output_error = watch.output_error;
    if (ended_well && !output_error) {
        orb_traffic_end(orb_decoding_traffic(decoding), &error);
    }
    return orb_decoding_finish(decoding, output_error ? output_error : error);
}

const OrbSubcommand orb_cli_watch = {
    .name = "watch",
    .operands = "",
    .summary = "Decode live, from a logic analyzer or between a host and a display\n\n"
               "Ctrl-C ends with the findings and the screen. 'orbcheck decode' reads what\n"
               "--save keeps. With --pty, the port starts at --baud or else at 19200, and\n"
               "follows the rate that the host sets.",
    .examples = "  orbcheck watch --driver fx2lafw --sample-rate 4M --save capture.sr\n"
                "  orbcheck watch --driver demo --time 1 --layer bytes\n"
                "  orbcheck watch --pty /tmp/lcd --target /dev/ttyUSB0 --save session.jsonl\n"
                "  orbcheck watch --pty /tmp/lcd --target sim --model VK204-25 --screens\n",
    .main = watch_main,
};
