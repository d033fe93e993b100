#include "harness/cli/run_options.h"

#include "decoders/support/error.h"
#include "decoders/support/hex.h"
#include "harness/runner/hazard.h"

#include <stddef.h>
#include <string.h>

enum {
    MOST_BAUD = 4000000,
    MOST_MS = 600000,
    MOST_ROUNDS = 1000000,
    MOST_WAIT_S = 7 * 24 * 3600,
};

typedef struct {
    const char *name;
    GOptionArg kind;
    size_t offset;
    const char *operand;
    const char *help;
} Flag;

#define TEXT(member) G_OPTION_ARG_FILENAME, offsetof(OrbRunFlags, member)
#define LIST(member) G_OPTION_ARG_FILENAME_ARRAY, offsetof(OrbRunFlags, member)
#define NUMBER(member) G_OPTION_ARG_INT, offsetof(OrbRunFlags, member)
#define SWITCH(member) G_OPTION_ARG_NONE, offsetof(OrbRunFlags, member), NULL

static const Flag table[] = {
    {"model", TEXT(model), "M", "The model (default: ask the unit; all on sim)"},
    {"target", LIST(targets), "T", "What to test; may be repeated (default: sim)"},
    {"unit", LIST(labels), "LABEL", "A label for each target (default: its name)"},
    {"scan", SWITCH(scan), "Ask for each label, for a barcode reader"},
    {"only", LIST(only), "GLOB", "Run only these vectors; may be repeated"},
    {"skip", LIST(skip), "GLOB", "Leave out these vectors; may be repeated"},
    {"vectors", LIST(vectors), "DIR", "Add your own vector files"},
    {"allow", LIST(allow), "CLASS,...", "outputs, nvm, link, permanent (default: none)"},
    {"serial-number", TEXT(serial_number), "HHHH", "What --allow permanent burns, in hex"},
    {"dry-run", SWITCH(dry_run), "Print the plan and the bytes; open nothing"},
    {"baud", NUMBER(baud), "N", "The unit's rate (default: 19200)"},
    {"find-baud", SWITCH(find_baud), "Try the other rates if that gets no answer"},
    {"address", TEXT(address8), "A", "8-bit I2C address (default: the model's)"},
    {"address7", TEXT(address7), "A", "The same in 7-bit form"},
    {"assume-model", SWITCH(assume_model), "Go on if the type is not --model's"},
    {"write-only", SWITCH(write_only), "The unit cannot answer; needs an observer"},
    {"operator", SWITCH(operator_present), "Ask a person to look, press and switch"},
    {"fixture", TEXT(fixture), "COMMAND", "A program that sees and works the unit"},
    {"fixture-timeout", NUMBER(fixture_timeout_ms), "MS", "Limit for its replies (default: 10000)"},
    {"timeout", NUMBER(timeout_ms), "MS", "Limit for the unit's replies (default: 500)"},
    {"max-latency", NUMBER(max_latency_ms), "MS", "Fail if the median reply is slower"},
    {"max-wait", G_OPTION_ARG_DOUBLE, offsetof(OrbRunFlags, max_wait_s), "S",
     "Skip vectors that wait longer (default: 2)"},
    {"repeat", NUMBER(repeat), "N", "Run the selection N times (default: 1)"},
    {"fail-fast", SWITCH(fail_fast), "Stop a unit at its first failure"},
    {"baseline", TEXT(baseline), "FILE", "An earlier result, or known failures"},
    {"random", NUMBER(random), "N", "Compare N random sequences with the simulator"},
    {"seed", G_OPTION_ARG_INT64, offsetof(OrbRunFlags, seed), "N", "For --random (default: 1)"},
    {"random-commands", TEXT(random_commands), "XX,...", "Draw only these opcodes"},
    {"save", TEXT(save), "FILE", "For a difference (default: random-SEED.json)"},
    {"fault", LIST(faults), "NAME", "Plant a fault in the simulator"},
    {"reading", LIST(readings), "Q=R", "Have the simulator follow another reading"},
    {"wire-only", SWITCH(wire_only), "Judge by the wire alone; look at no state"},
    {"station", TEXT(station), "NAME", "The bench's name (default: the host name)"},
};

static void *member_of(OrbRunFlags *flags, const Flag *flag)
{
    return (char *)flags + flag->offset;
}

OrbRunFlags orb_run_flags_default(void)
{
    const OrbRunOptions defaults = orb_run_options_default(NULL);
    return (OrbRunFlags){
        .baud = (int)defaults.baud,
        .fixture_timeout_ms = (int)defaults.fixture_timeout_ms,
        .timeout_ms = (int)defaults.timeout_ms,
        .max_wait_s = (double)defaults.max_wait_ms / 1000,
        .repeat = (int)defaults.rounds,
        .seed = defaults.random.seed,
    };
}

void orb_run_flags_clear(OrbRunFlags *flags)
{
    for (const Flag *flag = table; flag < table + G_N_ELEMENTS(table); flag++) {
        if (flag->kind == G_OPTION_ARG_FILENAME) {
            g_free(*(char **)member_of(flags, flag));
        } else if (flag->kind == G_OPTION_ARG_FILENAME_ARRAY) {
            g_strfreev(*(char ***)member_of(flags, flag));
        }
    }
    g_strfreev(flags->random_opcodes);
    g_free(flags->journal_folder);
    orb_report_options_clear(&flags->reports);
}

bool orb_run_flags_parse(OrbRunFlags *flags, const OrbSubcommand *subcommand, int argc, char **argv,
                         GError **error)
{
    GOptionEntry own[G_N_ELEMENTS(table) + 1] = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(table); i++) {
        own[i] = (GOptionEntry){.long_name = table[i].name,
                                .arg = table[i].kind,
                                .arg_data = member_of(flags, &table[i]),
                                .description = table[i].help,
                                .arg_description = table[i].operand};
    }
    g_autofree GOptionEntry *entries = orb_report_options_entries(&flags->reports, own);
    return orb_cli_parse(subcommand, entries, &argc, &argv, error) &&
           (argc == 1 || orb_fail(error, ORB_ERROR_INPUT,
                                  "unexpected '%s'; each port needs its own --target", argv[1]));
}

static bool in_range(const char *flag, double value, double least, double most, GError **error)
{
    return (value >= least && value <= most) ||
           orb_fail(error, ORB_ERROR_INPUT, "%s %.10g: expected %.10g to %.10g", flag, value, least,
                    most);
}

static bool check_numbers(const OrbRunFlags *flags, GError **error)
{
    return in_range("--baud", flags->baud, 50, MOST_BAUD, error) &&
           in_range("--timeout", flags->timeout_ms, 1, MOST_MS, error) &&
           in_range("--fixture-timeout", flags->fixture_timeout_ms, 1, MOST_MS, error) &&
           in_range("--max-latency", flags->max_latency_ms, 0, MOST_MS, error) &&
           in_range("--max-wait", flags->max_wait_s, 0, MOST_WAIT_S, error) &&
           in_range("--repeat", flags->repeat, 1, MOST_ROUNDS, error) &&
           in_range("--random", flags->random, 0, MOST_ROUNDS, error) &&
           in_range("--seed", (double)flags->seed, 0, UINT32_MAX, error);
}

static bool check_combinations(const OrbRunFlags *flags, GError **error)
{
    const struct {
        bool wrong;
        const char *message;
    } rules[] = {
        {(flags->assume_model || flags->write_only) && !flags->model,
         "--assume-model and --write-only need --model"},
        {flags->write_only && flags->find_baud, "--find-baud needs a unit that answers"},
        {flags->wire_only && (flags->write_only || flags->operator_present),
         "--wire-only cannot go with --write-only or --operator"},
        {flags->scan && flags->labels, "give --unit or --scan, not both"},
        {flags->random && (flags->operator_present || flags->only || flags->skip ||
                           flags->repeat > 1 || flags->dry_run),
         "--random cannot go with --operator, --only, --skip, --repeat or --dry-run"},
        {!flags->random && (flags->random_commands || flags->save),
         "--random-commands and --save need --random"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++) {
        if (rules[i].wrong) {
            return orb_fail(error, ORB_ERROR_INPUT, "%s", rules[i].message);
        }
    }
    return true;
}

static bool read_serial_number(const char *text, OrbRunOptions *options, GError **error)
{
    const char *digits = g_ascii_strncasecmp(text, "0x", 2) == 0 ? text + 2 : text;
    g_autofree char *spaced =
        strlen(digits) == 4 ? g_strdup_printf("%.2s %s", digits, digits + 2) : g_strdup(digits);
    options->has_serial = orb_hex_parse_exact(spaced, options->serial, ORB_SERIAL_LENGTH);
    return options->has_serial ||
           orb_fail(error, ORB_ERROR_INPUT,
                    "--serial-number %s: expected four hex digits, such as 01A7", text);
}

static bool read_hazards(const OrbRunFlags *flags, OrbRunOptions *options, GError **error)
{
    for (char **list = flags->allow; list && *list; list++) {
        if (!orb_hazards_parse(*list, &options->allow, error)) {
            return false;
        }
    }
    return !flags->serial_number || read_serial_number(flags->serial_number, options, error);
}

static bool read_random_commands(OrbRunFlags *flags, GError **error)
{
    if (!flags->random_commands) {
        return true;
    }
    g_autofree char *upper = g_ascii_strup(flags->random_commands, -1);
    flags->random_opcodes = g_strsplit(upper, ",", -1);
    for (char **opcode = flags->random_opcodes; *opcode; opcode++) {
        uint8_t value;
        if (!orb_hex_parse_exact(g_strstrip(*opcode), &value, 1)) {
            return orb_fail(error, ORB_ERROR_INPUT,
                            "--random-commands: '%s' is not an opcode such as 47", *opcode);
        }
    }
    return true;
}

bool orb_run_flags_apply(OrbRunFlags *flags, OrbRunOptions *options, GError **error)
{
    if (!check_numbers(flags, error) || !check_combinations(flags, error) ||
        !read_hazards(flags, options, error) || !read_random_commands(flags, error) ||
        !orb_cli_address(flags->address8, flags->address7, &options->address7, error)) {
        return false;
    }
    flags->journal_folder = g_build_filename(g_get_user_state_dir(), "orbcheck", "recovery", NULL);
    options->journal_folder = flags->journal_folder;
    options->only = (const char *const *)flags->only;
    options->skip = (const char *const *)flags->skip;
    options->rounds = (unsigned)flags->repeat;
    options->fail_fast = flags->fail_fast;
    options->random = (OrbRandomOptions){(unsigned)flags->random, (uint32_t)flags->seed,
                                         (const char *const *)flags->random_opcodes};
    options->baud = (uint32_t)flags->baud;
    options->find_baud = flags->find_baud;
    options->assume_model = flags->assume_model;
    options->write_only = flags->write_only;
    options->timeout_ms = (unsigned)flags->timeout_ms;
    options->max_latency_ms = (unsigned)flags->max_latency_ms;
    options->max_wait_ms = (uint64_t)(flags->max_wait_s * 1000);
    options->fixture_command = flags->fixture;
    options->fixture_timeout_ms = (unsigned)flags->fixture_timeout_ms;
    options->wire_only = flags->wire_only;
    options->readings = (const char *const *)flags->readings;
    options->faults = (const char *const *)flags->faults;
    return true;
}
