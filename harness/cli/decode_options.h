/* The flags that say what to make of traffic, shared by decode, record and watch. */
#pragma once

#include "decoders/analysis/analyzer.h"
#include "harness/cli/cli.h"

/* As typed. Start from all zero. */
typedef struct {
    char *model, *address, *address7, *from, *to, *output;
    char *layer, *format;
    char **ignore, **only;
    gboolean summary, strict, screens;
} OrbDecodeFlags;

void orb_decode_flags_clear(OrbDecodeFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbDecodeFlags, orb_decode_flags_clear)

/* A new list of both, either of which may be NULL. The caller g_frees it. */
GOptionEntry *orb_option_entries_join(const GOptionEntry *first, const GOptionEntry *second);

/* A list for orb_cli_parse: `own`, which may be NULL, then every flag. The caller g_frees it. */
GOptionEntry *orb_decode_flags_entries(OrbDecodeFlags *flags, const GOptionEntry *own);

/* The same with only the model, the address, the time window and the output file. */
GOptionEntry *orb_decode_flags_basic_entries(OrbDecodeFlags *flags, const GOptionEntry *own);

/* Checks the flags that concern the analyzer, and fills `options` from them. */
bool orb_decode_flags_resolve(const OrbDecodeFlags *flags, OrbAnalyzerOptions *options,
                              GError **error);

/* The words of a flag that may be repeated and holds commas. `lists` may be NULL. g_strfreev it. */
char **orb_decode_flags_split(char *const *lists);

/* The one capture that the operands name, or NULL. It refuses to have --output replace it. */
const char *orb_decode_operand(const OrbSubcommand *subcommand, int argc, char *const *argv,
                               const OrbDecodeFlags *flags, GError **error);
