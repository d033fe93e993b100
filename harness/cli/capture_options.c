#include "harness/cli/capture_options.h"

#include "decoders/capture/number.h"
#include "decoders/support/error.h"
#include "harness/cli/decode_options.h"

#include <string.h>

#define MIN_BAUD 1.0
#define MAX_BAUD 1e10

void orb_capture_flags_clear(OrbCaptureFlags *flags)
{
    char *const texts[] = {flags->host,      flags->device, flags->scl,          flags->sda,
                           flags->baud,      flags->frame,  flags->input_format, flags->sample_rate,
                           flags->threshold, flags->radix,  flags->address_bits};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_free(texts[i]);
    }
    *flags = (OrbCaptureFlags){0};
}

GOptionEntry *orb_capture_flags_line_entries(OrbCaptureFlags *flags, const GOptionEntry *own)
{
    const GOptionEntry entries[] = {
        {"host", 0, 0, G_OPTION_ARG_FILENAME, &flags->host, "The host's line (default: detect)",
         "CHANNEL"},
        {"device", 0, 0, G_OPTION_ARG_FILENAME, &flags->device,
         "The display's line (default: detect)", "CHANNEL"},
        {"baud", 0, 0, G_OPTION_ARG_FILENAME, &flags->baud, "The first rate (default: measure)",
         "N"},
        {"frame", 0, 0, G_OPTION_ARG_FILENAME, &flags->frame,
         "Bits, parity, stop bits (default: detect)", "8n1"},
        {"invert", 0, 0, G_OPTION_ARG_NONE, &flags->invert, "The lines idle low (default: detect)",
         NULL},
        {"no-invert", 0, 0, G_OPTION_ARG_NONE, &flags->no_invert, "The lines idle high", NULL},
        {"scl", 0, 0, G_OPTION_ARG_FILENAME, &flags->scl, "The I2C clock (default: detect)",
         "CHANNEL"},
        {"sda", 0, 0, G_OPTION_ARG_FILENAME, &flags->sda, "The I2C data line (default: detect)",
         "CHANNEL"},
        G_OPTION_ENTRY_NULL,
    };
    return orb_option_entries_join(own, entries);
}

GOptionEntry *orb_capture_flags_entries(OrbCaptureFlags *flags, const GOptionEntry *own)
{
    const GOptionEntry entries[] = {
        {"input-format", 0, 0, G_OPTION_ARG_FILENAME, &flags->input_format,
         "One of 'list formats' (default: detect)", "NAME"},
        {"sample-rate", 0, 0, G_OPTION_ARG_FILENAME, &flags->sample_rate,
         "Such as 24M (default: the file's)", "HZ"},
        {"threshold", 0, 0, G_OPTION_ARG_FILENAME, &flags->threshold,
         "For analog traces (default: measure)", "VOLTS"},
        {"radix", 0, 0, G_OPTION_ARG_FILENAME, &flags->radix,
         "hex, decimal, binary, ascii (default: detect)", "NAME"},
        {"address-bits", 0, 0, G_OPTION_ARG_FILENAME, &flags->address_bits,
         "An export's I2C addresses (default: detect)", "7|8"},
        G_OPTION_ENTRY_NULL,
    };
    g_autofree GOptionEntry *lines = orb_capture_flags_line_entries(flags, own);
    return orb_option_entries_join(lines, entries);
}

static bool parse_baud(const char *text, double *baud, GError **error)
{
    char *rest;
    *baud = g_ascii_strtod(text, &rest);
    if (*rest || !(*baud >= MIN_BAUD && *baud <= MAX_BAUD)) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "--baud %s: expected bits per second from %.0f to %.0f, such as 19200",
                        text, MIN_BAUD, MAX_BAUD);
    }
    return true;
}

static bool parse_radix(const char *text, OrbRadix *radix, GError **error)
{
    static const struct {
        const char *name;
        OrbRadix radix;
    } radixes[] = {
        {"hex", ORB_RADIX_HEX},       {"decimal", ORB_RADIX_DECIMAL}, {"dec", ORB_RADIX_DECIMAL},
        {"binary", ORB_RADIX_BINARY}, {"bin", ORB_RADIX_BINARY},      {"ascii", ORB_RADIX_ASCII},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(radixes); i++) {
        if (g_ascii_strcasecmp(text, radixes[i].name) == 0) {
            *radix = radixes[i].radix;
            return true;
        }
    }
    return orb_fail(error, ORB_ERROR_INPUT, "--radix %s: expected hex, decimal, binary or ascii",
                    text);
}

static bool resolve_file_flags(const OrbCaptureFlags *flags, OrbTrafficOptions *options,
                               GError **error)
{
    OrbReadOptions *read = &options->read;
    read->format = flags->input_format;
    if (flags->sample_rate && !orb_rate_parse(flags->sample_rate, &read->sample_rate)) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "--sample-rate %s: expected hertz, such as 1000000 or 24M",
                        flags->sample_rate);
    }
    read->has_threshold = flags->threshold != NULL;
    if (flags->threshold &&
        !orb_number_parse(flags->threshold, strlen(flags->threshold), &read->threshold_v)) {
        return orb_fail(error, ORB_ERROR_INPUT, "--threshold %s: expected volts, such as 1.65",
                        flags->threshold);
    }
    guint64 bits = 0;
    if (flags->address_bits &&
        !g_ascii_string_to_unsigned(flags->address_bits, 10, 7, 8, &bits, NULL)) {
        return orb_fail(error, ORB_ERROR_INPUT, "--address-bits %s: expected 7 or 8",
                        flags->address_bits);
    }
    options->address_bits = (unsigned)bits;
    return !flags->radix || parse_radix(flags->radix, &read->radix, error);
}

bool orb_capture_flags_resolve(const OrbCaptureFlags *flags, OrbTrafficOptions *options,
                               GError **error)
{
    *options = (OrbTrafficOptions){
        .host = flags->host, .device = flags->device, .scl = flags->scl, .sda = flags->sda};
    const bool uart = flags->host || flags->device || flags->baud || flags->frame || flags->invert;
    if (uart && (flags->scl || flags->sda)) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "--scl and --sda are for I2C; --host, --device, --baud, --frame and "
                        "--invert are for a UART: give one kind");
    }
    if (flags->invert && flags->no_invert) {
        return orb_fail(error, ORB_ERROR_INPUT, "give --invert or --no-invert, not both");
    }
    if (flags->invert || flags->no_invert) {
        options->polarity = flags->invert ? ORB_POLARITY_INVERTED : ORB_POLARITY_NORMAL;
    }
    if (flags->frame && !orb_frame_parse(flags->frame, &options->frame)) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "--frame %s: expected 5 to 8 data bits, parity n, e or o, and 1 or 2 stop "
                        "bits, such as 8n1",
                        flags->frame);
    }
    return (!flags->baud || parse_baud(flags->baud, &options->baud, error)) &&
           resolve_file_flags(flags, options, error);
}
