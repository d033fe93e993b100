/* ZIP archives: libzip finds the entries, and ISA-L inflates them and works out their CRCs. */
#pragma once

#include "decoders/capture/input.h"

typedef struct OrbArchive OrbArchive;
typedef struct OrbEntry OrbEntry;

/* An archive that is cut short opens too, with the entries that are left. */
OrbArchive *orb_archive_open(OrbInput *input, GError **error);
void orb_archive_free(OrbArchive *archive);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbArchive, orb_archive_free)

/* False if the archive has lost its directory, and so perhaps entries too. */
bool orb_archive_is_whole(const OrbArchive *archive, GError **error);

bool orb_archive_has(const OrbArchive *archive, const char *name);

/* The number of entries whose names start with `prefix`. */
size_t orb_archive_count(const OrbArchive *archive, const char *prefix);

/* All of a small entry, with a NUL after it. The caller frees it. */
GString *orb_archive_load(OrbArchive *archive, const char *name, size_t limit_mib, GError **error);

/* `archive` must outlive the result. */
OrbEntry *orb_entry_open(OrbArchive *archive, const char *name, GError **error);
void orb_entry_free(OrbEntry *entry);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbEntry, orb_entry_free)

/* `*length` is 0 at the end, once the size and the CRC have been checked. */
bool orb_entry_read(OrbEntry *entry, uint8_t *buffer, size_t capacity, size_t *length,
                    GError **error);
