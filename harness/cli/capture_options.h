/* The flags that say how to read a capture, shared by decode, record and watch. */
#pragma once

#include "decoders/bus/traffic.h"

/* As typed. Start from all zero. */
typedef struct {
    char *host, *device, *scl, *sda;
    char *baud, *frame;
    gboolean invert, no_invert;
    char *input_format, *sample_rate, *threshold, *radix, *address_bits;
} OrbCaptureFlags;

void orb_capture_flags_clear(OrbCaptureFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbCaptureFlags, orb_capture_flags_clear)

/* A list for orb_cli_parse: `own`, then the flags for lines and files. The caller g_frees it. */
GOptionEntry *orb_capture_flags_entries(OrbCaptureFlags *flags, const GOptionEntry *own);

/* The same without the flags for files, for a live source. */
GOptionEntry *orb_capture_flags_line_entries(OrbCaptureFlags *flags, const GOptionEntry *own);

/* Checks the flags. `options` borrows their strings. */
bool orb_capture_flags_resolve(const OrbCaptureFlags *flags, OrbTrafficOptions *options,
                               GError **error);
