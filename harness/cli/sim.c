#include "decoders/support/document.h"
#include "decoders/support/error.h"
#include "harness/cli/cli.h"
#include "harness/cli/sim_session.h"
#include "harness/server/control_socket.h"

#include <string.h>

enum {
    MIN_BAUD = 300,
    MAX_BAUD = 4000000,
};

typedef struct {
    OrbSimFlags serving;
    char *model;
    char *baud;
    char *connect;
    char **faults;
    char **readings;
    char **devices;
} Flags;

extern const OrbSubcommand orb_cli_sim;

static void clear_flags(Flags *flags)
{
    char *strings[] = {flags->serving.pty,   flags->serving.listen, flags->serving.control,
                       flags->serving.state, flags->serving.dump,   flags->model,
                       flags->baud,          flags->connect};
    for (size_t i = 0; i < G_N_ELEMENTS(strings); i++) {
        g_free(strings[i]);
    }
    g_strfreev(flags->faults);
    g_strfreev(flags->readings);
    g_strfreev(flags->devices);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Flags, clear_flags)

static bool parse(Flags *flags, int *argc, char ***argv, GError **error)
{
    OrbSimFlags *serving = &flags->serving;
    const GOptionArg text = G_OPTION_ARG_FILENAME;
    const GOptionArg texts = G_OPTION_ARG_FILENAME_ARRAY;
    const GOptionArg flag = G_OPTION_ARG_NONE;
    const GOptionEntry entries[] = {
        {"model", 0, 0, text, &flags->model, "The display to be", "M"},
        {"pty", 0, 0, text, &serving->pty, "Serve a pseudo-terminal, linked at PATH", "PATH"},
        {"listen", 0, 0, text, &serving->listen, "Serve TCP (default address: 127.0.0.1)",
         "[ADDR:]PORT"},
        {"stdio", 0, 0, flag, &serving->stdio, "Serve standard input and output", NULL},
        {"state", 0, 0, text, &serving->state, "Keep non-volatile memory in FILE", "FILE"},
        {"dump", 0, 0, text, &serving->dump, "On exit, write a summary with the screen", "FILE"},
        {"baud", 0, 0, text, &flags->baud, "The factory's rate (default: 19200)", "N"},
        {"any-baud", 0, 0, flag, &serving->any_baud, "Take bytes at whatever rate a host sets",
         NULL},
        {"pace", 0, 0, flag, &serving->pace, "Let bytes take their wire time (default: none)",
         NULL},
        {"fault", 0, 0, texts, &flags->faults, "Plant a fault from 'orbcheck list faults'", "NAME"},
        {"reading", 0, 0, texts, &flags->readings,
         "Follow reading R of question Q (default: first)", "Q=R"},
        {"one-wire", 0, 0, texts, &flags->devices, "Add a 1-Wire device: hex ROM and scratchpad",
         "ROM[:DATA]"},
        {"control", 0, 0, text, &serving->control, "Offer the fixture protocol on a Unix socket",
         "PATH"},
        {"connect", 0, 0, text, &flags->connect, "Only join stdin and stdout to such a socket",
         "PATH"},
        {"no-view", 0, 0, flag, &serving->no_view, "Do not draw the display on a terminal", NULL},
        {"quiet", 0, 0, flag, &serving->quiet, "Print no diagnostics on standard error", NULL},
        {0},
    };
    return orb_cli_parse(&orb_cli_sim, entries, argc, argv, error);
}

static bool check(const Flags *flags, char *const *operands, GError **error)
{
    const OrbSimFlags *serving = &flags->serving;
    const int ports = (serving->pty != NULL) + (serving->listen != NULL) + serving->stdio;
    if (operands[0]) {
        return orb_fail(error, ORB_ERROR_INPUT, "unexpected '%s'; see 'orbcheck sim --help'",
                        operands[0]);
    }
    if (flags->connect) {
        return !(ports || serving->control || serving->state || serving->dump || flags->faults ||
                 flags->readings || flags->devices) ||
               orb_fail(error, ORB_ERROR_INPUT,
                        "--connect only reaches a simulator that is running; give the other "
                        "options to that one");
    }
    if (!flags->model) {
        return orb_fail(error, ORB_ERROR_INPUT, "--model is needed; see 'orbcheck list models'");
    }
    if (ports != 1) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "give one of --pty PATH, --listen [ADDRESS:]PORT and --stdio");
    }
    if (serving->state && g_strcmp0(serving->state, serving->dump) == 0) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s: --dump would overwrite --state",
                        serving->state);
    }
    return true;
}

/* The fixture protocol wants "28 FF 4C", but people also write "28FF4C" and "28-ff-4c". */
static json_t *spaced_hex(const char *text)
{
    g_autoptr(GString) pairs = g_string_new(NULL);
    for (size_t digits = 0; *text; text++) {
        if (!strchr(" -.", *text)) {
            g_string_append(pairs, digits && digits % 2 == 0 ? " " : "");
            g_string_append_c(pairs, *text);
            digits++;
        }
    }
    return orb_json_text(pairs->str);
}

static bool attach_devices(OrbSimulator *simulator, const OrbModel *model, char **specs,
                           GError **error)
{
    if (!orb_model_action(model, ORB_ACTION_ONE_WIRE)) {
        return orb_fail(error, ORB_ERROR_INPUT, "--one-wire: the %s has no 1-Wire bridge",
                        model->name);
    }
    json_t *devices = json_array();
    json_auto_t *request = json_pack("{ssso}", "op", "one_wire", "devices", devices);
    for (; *specs; specs++) {
        g_autofree char *rom = g_strndup(*specs, strcspn(*specs, ":"));
        const char *colon = strchr(*specs, ':');
        json_array_append_new(devices, json_pack("{soso}", "rom", spaced_hex(rom), "scratchpad",
                                                 spaced_hex(colon ? colon + 1 : "")));
        json_auto_t *reply = orb_simulator_control(simulator, request);
        if (orb_json_string(reply, "error")) {
            return orb_fail(error, ORB_ERROR_INPUT, "--one-wire %s: %s", *specs,
                            orb_json_string(reply, "error"));
        }
    }
    return true;
}

static bool serve(const Flags *flags, GError **error)
{
    guint64 baud = 0;
    if (flags->baud &&
        !g_ascii_string_to_unsigned(flags->baud, 10, MIN_BAUD, MAX_BAUD, &baud, NULL)) {
        return orb_fail(error, ORB_ERROR_INPUT, "--baud %s: expected a number from %d to %d",
                        flags->baud, MIN_BAUD, MAX_BAUD);
    }
    const OrbSimulatorOptions options = {
        .model = orb_model_find(flags->model, error),
        .interface = ORB_INTERFACE_SERIAL,
        .readings = (const char *const *)flags->readings,
        .faults = (const char *const *)flags->faults,
        .baud = (uint32_t)baud,
    };
    g_autoptr(OrbSimulator) simulator = options.model ? orb_simulator_new(&options, error) : NULL;
    return simulator &&
           (!flags->devices || attach_devices(simulator, options.model, flags->devices, error)) &&
           orb_sim_session_run(simulator, options.model, &flags->serving, error);
}

static OrbExitStatus sim_main(int argc, char **argv)
{
    g_auto(Flags) flags = {0};
    g_autoptr(GError) error = NULL;
    const bool done =
        parse(&flags, &argc, &argv, &error) && check(&flags, argv + 1, &error) &&
        (flags.connect ? orb_control_socket_bridge(flags.connect, &error) : serve(&flags, &error));
    return done ? ORB_EXIT_OK : orb_cli_report(error);
}

const OrbSubcommand orb_cli_sim = {
    .name = "sim",
    .operands = "",
    .summary = "Serve a simulated display to a host program\n"
               "On a terminal it draws the display, and takes key presses from the keyboard.",
    .examples = "  orbcheck sim --model LK204-7T-1U --pty /tmp/lcd --state lcd.json\n"
                "  orbcheck sim --model VK162-12 --listen 5000 --pace\n"
                "  printf 'Hello' | orbcheck sim --model VK204-25 --stdio --dump screen.json\n"
                "  orbcheck sim --model VK162-12 --pty /tmp/lcd --control /tmp/lcd.sock &\n"
                "  orbcheck run --target /tmp/lcd \\\n"
                "      --fixture 'orbcheck sim --connect /tmp/lcd.sock'\n",
    .main = sim_main,
};
