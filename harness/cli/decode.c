#include "harness/cli/capture_options.h"
#include "harness/cli/decoding.h"

extern const OrbSubcommand orb_cli_decode;

static OrbExitStatus decode_main(int argc, char **argv)
{
    g_auto(OrbDecodeFlags) flags = {0};
    g_auto(OrbCaptureFlags) capture_flags = {0};
    g_autofree GOptionEntry *own = orb_decode_flags_entries(&flags, NULL);
    g_autofree GOptionEntry *entries = orb_capture_flags_entries(&capture_flags, own);
    g_autoptr(GError) error = NULL;
    OrbTrafficOptions traffic;
    if (!orb_cli_parse(&orb_cli_decode, entries, &argc, &argv, &error) ||
        !orb_capture_flags_resolve(&capture_flags, &traffic, &error)) {
        return orb_cli_report(error);
    }
    const char *path = orb_decode_operand(&orb_cli_decode, argc, argv, &flags, &error);
    const char *source = g_strcmp0(path, "-") == 0 ? "standard input" : path;
    g_autoptr(OrbDecoding) decoding =
        path ? orb_decoding_new(&flags, &traffic, source, false, &error) : NULL;
    if (!decoding) {
        return orb_cli_report(error);
    }
    orb_traffic_read(orb_decoding_traffic(decoding), path, &error);
    return orb_decoding_finish(decoding, error);
}

const OrbSubcommand orb_cli_decode = {
    .name = "decode",
    .operands = "FILE",
    .summary = "Explain a capture: its commands, what is wrong, and the screen\n\n"
               "FILE is a logic-analyzer capture, an export or a log ('list formats'), or - for\n"
               "standard input. What is not given is detected, and a guess is called one.",
    .examples = "  orbcheck decode capture.sr\n"
                "  orbcheck decode host.bin --model MOS-AL-162A --summary --strict\n"
                "  orbcheck decode capture.vcd --from 1.5 --to 2 --screens\n"
                "  orbcheck decode bus.csv --layer bytes --format jsonl\n"
                "  orbcheck decode capture.sr --format html --output report.html\n",
    .main = decode_main,
};
