/* The parts of the ZIP layout that libzip does not show: its limits, and what is left of it. */
#pragma once

#include "decoders/capture/input.h"

enum {
    ORB_ARCHIVE_ENTRY_LIMIT = 100000,
    ORB_ARCHIVE_DIRECTORY_LIMIT = 8 * 1024 * 1024, /* bytes */
};

#define ORB_ZIP_SIZE_UNKNOWN UINT64_MAX

typedef struct {
    uint16_t method;
    uint32_t crc;
    uint64_t size;        /* ORB_ZIP_SIZE_UNKNOWN if neither this nor the CRC is known */
    uint64_t packed_size; /* likewise */
    uint64_t offset;      /* of the packed data */
} OrbZipEntry;

/* Whether the head is a ZIP archive's. `name`, which the caller frees, is its first entry's. */
bool orb_zip_probe(OrbBytes head, char **name);

/* Refuses a directory past the limits, before libzip loads all of it. */
bool orb_zip_check_limits(const OrbInput *input, int fd, GError **error);

/* For an archive that has lost its directory: name to OrbZipEntry, from the entries' headers. */
GHashTable *orb_zip_salvage(int fd);
