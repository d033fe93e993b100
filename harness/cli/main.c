#include "harness/cli/cli.h"

#include "decoders/support/output.h"
#include "decoders/support/text.h"

#include <locale.h>
#include <signal.h>
#include <string.h>

#define SUBCOMMAND(name) extern const OrbSubcommand orb_cli_##name;
#include "harness/cli/subcommands.def"
#undef SUBCOMMAND

static const OrbSubcommand *const subcommands[] = {
#define SUBCOMMAND(name) &orb_cli_##name,
#include "harness/cli/subcommands.def" // NOLINT(readability-duplicate-include)
#undef SUBCOMMAND
    NULL,
};

static void print_overview(FILE *stream)
{
    fputs("Usage: orbcheck COMMAND [OPTION...]\n\n"
          "Conformance tests and bus analyzer for Matrix Orbital character displays.\n\n"
          "Commands:\n",
          stream);
    for (const OrbSubcommand *const *entry = subcommands; *entry; entry++) {
        const char *summary = (*entry)->summary;
        fprintf(stream, "  %-8s %.*s\n", (*entry)->name, (int)strcspn(summary, "\n"), summary);
    }
    fputs("\nExit status: 0 nothing failed, 1 something failed, 2 bad usage or input,\n"
          "3 the bench failed or nothing could be checked.\n\n"
          "'orbcheck COMMAND --help' shows a command's options and examples.\n",
          stream);
}

static OrbExitStatus dispatch(int argc, char **argv)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (const OrbSubcommand *const *entry = subcommands; *entry; entry++) {
        if (strcmp(argv[0], (*entry)->name) == 0) {
            return (*entry)->main(argc, argv);
        }
        g_ptr_array_add(names, (gpointer)(*entry)->name);
    }
    g_ptr_array_add(names, NULL);

    const bool wants_help =
        g_strv_contains((const char *const[]){"help", "--help", "-h", NULL}, argv[0]);
    if (wants_help && argc > 1) {
        return dispatch(2, (char *[]){argv[1], "--help", NULL});
    }
    if (wants_help) {
        print_overview(stdout);
        return ORB_EXIT_OK;
    }
    if (strcmp(argv[0], "--version") == 0) {
        puts("orbcheck " ORB_VERSION);
        return ORB_EXIT_OK;
    }
    const char *meant = orb_text_suggest(argv[0], (const char *const *)names->pdata);
    return meant ? orb_cli_usage_error("unknown command '%s'; did you mean '%s'?", argv[0], meant)
                 : orb_cli_usage_error("unknown command '%s'; see 'orbcheck --help'", argv[0]);
}

int main(int argc, char **argv)
{
    /* Only the character set: numbers keep their decimal point in every locale. */
    setlocale(LC_CTYPE, "");
    /* A closed pipe or a size limit must not kill us before a unit is put back as it was. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    if (argc < 2) {
        print_overview(stderr);
        return ORB_EXIT_USAGE;
    }
    const OrbExitStatus status = dispatch(argc - 1, argv + 1);

    g_autoptr(GError) error = NULL;
    g_autoptr(OrbOutput) output = orb_output_open("-", NULL);
    if (status != ORB_EXIT_USAGE && !orb_output_commit(output, &error)) {
        const OrbExitStatus write_status = orb_cli_report(error);
        return (int)(write_status == ORB_EXIT_OK ? status : write_status);
    }
    return (int)status;
}
