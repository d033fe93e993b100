/* The description of a sigrok session file. */
#pragma once

#include "decoders/capture/waveform/archive.h"

typedef struct {
    unsigned number; /* from 0: a logic channel's bit, or what follows the logic channels' */
    char *name;
} OrbSrChannel;

typedef struct {
    double sample_rate; /* 0 if the file does not say */
    size_t unit_size;
    char *logic_entry; /* the entry, or the stem of the entries, that holds the logic samples */
    GArray *logic;     /* of OrbSrChannel, by number */
    GArray *analog;
} OrbSrMetadata;

/* Start from zeroed metadata, and clear it even after a failure. */
bool orb_sr_metadata_read(const OrbInput *input, OrbArchive *archive, OrbSrMetadata *metadata,
                          GError **error);
void orb_sr_metadata_clear(OrbSrMetadata *metadata);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbSrMetadata, orb_sr_metadata_clear)
