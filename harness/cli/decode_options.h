/* The flags that say what to make of traffic, shared by decode, record and watch. */
#pragma once

#include "decoders/analysis/analyzer.h"

/* As typed. Start from all zero. */
typedef struct {
    char *model, *address, *address7, *from, *to, *output;
    char *layer, *format;
    char **ignore, **only;
    gboolean summary, strict, screens;
} OrbDecodeFlags;

void orb_decode_flags_clear(OrbDecodeFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbDecodeFlags, orb_decode_flags_clear)

/* A list for orb_cli_parse: `own`, which may be NULL, then every flag. The caller g_frees it. */
GOptionEntry *orb_decode_flags_entries(OrbDecodeFlags *flags, const GOptionEntry *own);

/* The same with only the model, the address, the time window and the output file. */
GOptionEntry *orb_decode_flags_basic_entries(OrbDecodeFlags *flags, const GOptionEntry *own);

/* Checks the flags that concern the analyzer, and fills `options` from them. */
bool orb_decode_flags_resolve(const OrbDecodeFlags *flags, OrbAnalyzerOptions *options,
                              GError **error);
