#include "harness/cli/decode_options.h"

#include "decoders/capture/number.h"
#include "decoders/support/error.h"

#include <string.h>
#include <sys/stat.h>

void orb_decode_flags_clear(OrbDecodeFlags *flags)
{
    char *const texts[] = {flags->model, flags->address, flags->address7, flags->from,
                           flags->to,    flags->output,  flags->layer,    flags->format};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_free(texts[i]);
    }
    g_strfreev(flags->ignore);
    g_strfreev(flags->only);
    *flags = (OrbDecodeFlags){0};
}

static size_t count_entries(const GOptionEntry *entries)
{
    size_t count = 0;
    while (entries && entries[count].long_name) {
        count++;
    }
    return count;
}

GOptionEntry *orb_option_entries_join(const GOptionEntry *first, const GOptionEntry *second)
{
    GArray *all = g_array_new(TRUE, TRUE, sizeof(GOptionEntry));
    g_array_append_vals(all, first, (guint)count_entries(first));
    g_array_append_vals(all, second, (guint)count_entries(second));
    return (GOptionEntry *)g_array_free(all, FALSE);
}

GOptionEntry *orb_decode_flags_basic_entries(OrbDecodeFlags *flags, const GOptionEntry *own)
{
    const GOptionEntry entries[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &flags->output,
         "Write here (default: standard output)", "FILE"},
        {"model", 0, 0, G_OPTION_ARG_FILENAME, &flags->model, "The display (default: detect)", "M"},
        {"from", 0, 0, G_OPTION_ARG_FILENAME, &flags->from,
         "Report from here on (default: the start)", "SECONDS"},
        {"to", 0, 0, G_OPTION_ARG_FILENAME, &flags->to, "Stop here (default: the end)", "SECONDS"},
        {"address", 0, 0, G_OPTION_ARG_FILENAME, &flags->address,
         "8-bit I2C address, as 0x50 (default: detect)", "A"},
        {"address7", 0, 0, G_OPTION_ARG_FILENAME, &flags->address7, "The same in 7 bits, as 0x28",
         "A"},
        G_OPTION_ENTRY_NULL,
    };
    return orb_option_entries_join(own, entries);
}

GOptionEntry *orb_decode_flags_entries(OrbDecodeFlags *flags, const GOptionEntry *own)
{
    const GOptionEntry entries[] = {
        {"layer", 0, 0, G_OPTION_ARG_FILENAME, &flags->layer, "commands (default) or bytes",
         "NAME"},
        {"format", 0, 0, G_OPTION_ARG_FILENAME, &flags->format,
         "text (default), jsonl, csv or html", "NAME"},
        {"summary", 0, 0, G_OPTION_ARG_NONE, &flags->summary,
         "Only the findings and the final state", NULL},
        {"screens", 0, 0, G_OPTION_ARG_NONE, &flags->screens, "Show the screen after each update",
         NULL},
        {"only", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags->only,
         "List only these, as 47,brightness,text,key", "LIST"},
        {"ignore", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags->ignore,
         "Silence these of 'list diagnostics'", "CODES"},
        {"strict", 0, 0, G_OPTION_ARG_NONE, &flags->strict, "Exit 1 if an error is diagnosed",
         NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autofree GOptionEntry *first = orb_option_entries_join(own, entries);
    return orb_decode_flags_basic_entries(flags, first);
}

char **orb_decode_flags_split(char *const *lists)
{
    g_autofree char *joined = lists ? g_strjoinv(",", (char **)lists) : g_strdup("");
    char **words = g_strsplit(joined, ",", -1);
    for (char **word = words; *word; word++) {
        g_strstrip(*word);
    }
    return words;
}

/* Seconds, or a number with the unit s, ms or us. */
static bool parse_time(const char *flag, const char *text, bool *given, double *t, GError **error)
{
    *given = text != NULL;
    if (!text) {
        return true;
    }
    const double unit_s = g_str_has_suffix(text, "ms")   ? 1e-3
                          : g_str_has_suffix(text, "us") ? 1e-6
                                                         : 1;
    const size_t unit_length = unit_s < 1 ? 2U : g_str_has_suffix(text, "s") ? 1U : 0U;
    if (!orb_number_parse(text, strlen(text) - unit_length, t)) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s %s: expected a time such as 1.5 or 20ms", flag,
                        text);
    }
    *t *= unit_s;
    return true;
}

static bool resolve_window(const OrbDecodeFlags *flags, OrbAnalyzerOptions *options, GError **error)
{
    if (!parse_time("--from", flags->from, &options->has_from, &options->from_t, error) ||
        !parse_time("--to", flags->to, &options->has_to, &options->to_t, error)) {
        return false;
    }
    return !options->has_from || !options->has_to || options->from_t <= options->to_t ||
           orb_fail(error, ORB_ERROR_INPUT, "--from %s is later than --to %s", flags->from,
                    flags->to);
}

static bool resolve_layer(const OrbDecodeFlags *flags, OrbAnalyzerOptions *options, GError **error)
{
    if (!flags->layer || g_ascii_strcasecmp(flags->layer, "commands") == 0) {
        return true;
    }
    if (g_ascii_strcasecmp(flags->layer, "bytes") != 0) {
        return orb_fail(error, ORB_ERROR_INPUT, "--layer %s: expected commands or bytes",
                        flags->layer);
    }
    options->layer = ORB_LAYER_BYTES;
    return (!flags->screens && !flags->only) ||
           orb_fail(error, ORB_ERROR_INPUT, "%s needs the commands layer, not --layer bytes",
                    flags->screens ? "--screens" : "--only");
}

bool orb_decode_flags_resolve(const OrbDecodeFlags *flags, OrbAnalyzerOptions *options,
                              GError **error)
{
    *options = (OrbAnalyzerOptions){.findings_only = flags->summary && !flags->screens};
    int address7;
    if (!orb_cli_address(flags->address, flags->address7, &address7, error)) {
        return false;
    }
    options->address_given = address7 >= 0;
    options->address7 = (uint8_t)MAX(address7, 0);
    options->model = flags->model ? orb_model_find(flags->model, error) : NULL;
    if (flags->model && !options->model) {
        return false;
    }
    g_auto(GStrv) names = orb_decode_flags_split(flags->ignore);
    for (char **name = names; *name; name++) {
        OrbCode code;
        if (!orb_code_find(*name, &code, error)) {
            return false;
        }
        options->silenced[code] = true;
    }
    return resolve_layer(flags, options, error) && resolve_window(flags, options, error);
}

static bool is_same_file(const char *path, const char *other_path)
{
    struct stat file;
    struct stat other;
    return stat(path, &file) == 0 && stat(other_path, &other) == 0 && S_ISREG(file.st_mode) &&
           file.st_dev == other.st_dev && file.st_ino == other.st_ino;
}

const char *orb_decode_operand(const OrbSubcommand *subcommand, int argc, char *const *argv,
                               const OrbDecodeFlags *flags, GError **error)
{
    /* GLib leaves the "--" in when what follows it looks like an option. */
    const int first = argc == 3 && strcmp(argv[1], "--") == 0 ? 2 : 1;
    if (argc != first + 1) {
        orb_fail(error, ORB_ERROR_INPUT,
                 "%s takes one capture, or - for standard input; see "
                 "'orbcheck %s --help'",
                 subcommand->name, subcommand->name);
        return NULL;
    }
    if (flags->output && is_same_file(argv[first], flags->output)) {
        orb_fail(error, ORB_ERROR_INPUT, "--output %s would replace the capture", flags->output);
        return NULL;
    }
    return argv[first];
}
