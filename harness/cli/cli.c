#include "harness/cli/cli.h"

#include "decoders/support/error.h"
#include "decoders/support/text.h"

#include <stdio.h>
#include <string.h>

static void suggest_option(const GOptionEntry *entries, char *const *arguments, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (const GOptionEntry *entry = entries; entry && entry->long_name; entry++) {
        g_ptr_array_add(names, (gpointer)entry->long_name);
    }
    g_ptr_array_add(names, NULL);
    const char *const *known = (const char *const *)names->pdata;

    for (; *arguments; arguments++) {
        if (!g_str_has_prefix(*arguments, "--")) {
            continue;
        }
        g_autofree char *name = g_strndup(*arguments + 2, strcspn(*arguments + 2, "="));
        const char *meant = g_strv_contains(known, name) ? NULL : orb_text_suggest(name, known);
        if (meant) {
            orb_fail(error, ORB_ERROR_INPUT, "unknown option --%s; did you mean --%s?", name,
                     meant);
            return;
        }
    }
}

bool orb_cli_parse(const OrbSubcommand *subcommand, const GOptionEntry *entries, int *argc,
                   char ***argv, GError **error)
{
    g_autofree char *program = g_strconcat("orbcheck ", subcommand->name, NULL);
    g_autofree char *examples = g_strconcat("Examples:\n", subcommand->examples, NULL);
    g_set_prgname(program);

    g_autoptr(GOptionContext) context = g_option_context_new(subcommand->operands);
    g_option_context_set_summary(context, subcommand->summary);
    g_option_context_set_description(context, examples);
    if (entries) {
        g_option_context_add_main_entries(context, entries, NULL);
    }
    g_autoptr(GError) problem = NULL;
    if (g_option_context_parse(context, argc, argv, &problem)) {
        return true;
    }
    if (problem->code == G_OPTION_ERROR_UNKNOWN_OPTION) {
        suggest_option(entries, *argv, error);
    }
    return !*error &&
           orb_fail(error, ORB_ERROR_INPUT, "%s; see '%s --help'", problem->message, program);
}

OrbExitStatus orb_cli_report(const GError *error)
{
    if (g_error_matches(error, ORB_ERROR, ORB_ERROR_CLOSED)) {
        return ORB_EXIT_OK;
    }
    /* What was decoded comes before the complaint, also when both go to one file. */
    fflush(stdout);
    g_autofree char *message = orb_text_printable(error->message);
    fprintf(stderr, "orbcheck: %s\n", message);
    const bool bench = g_error_matches(error, ORB_ERROR, ORB_ERROR_BENCH) ||
                       g_error_matches(error, ORB_ERROR, ORB_ERROR_NAK);
    return bench ? ORB_EXIT_BENCH : ORB_EXIT_USAGE;
}

OrbExitStatus orb_cli_usage_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autoptr(GError) error = g_error_new_valist(ORB_ERROR, ORB_ERROR_INPUT, format, arguments);
    va_end(arguments);
    return orb_cli_report(error);
}

bool orb_cli_address(const char *address8_text, const char *address7_text, int *address7,
                     GError **error)
{
    *address7 = -1;
    if (address8_text && address7_text) {
        return orb_fail(error, ORB_ERROR_INPUT, "give --address or --address7, not both");
    }
    const char *text = address8_text ? address8_text : address7_text;
    if (!text) {
        return true;
    }
    const char *flag = address8_text ? "--address" : "--address7";
    const guint64 limit = address8_text ? 0xFF : 0x7F;
    const bool is_hex = g_ascii_strncasecmp(text, "0x", 2) == 0;
    guint64 value;
    if (!g_ascii_string_to_unsigned(is_hex ? text + 2 : text, is_hex ? 16 : 10, 0, limit, &value,
                                    NULL)) {
        return orb_fail(error, ORB_ERROR_INPUT, "%s %s: expected a number from 0x00 to 0x%02X",
                        flag, text, (unsigned)limit);
    }
    if (address8_text && value % 2) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "--address %s: the 8-bit write address is even; for a 7-bit address use "
                        "--address7",
                        text);
    }
    *address7 = (int)(address8_text ? value / 2 : value);
    return true;
}
