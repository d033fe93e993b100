/* Bytes that are written once and then read back, in memory while they are few. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct OrbSpool OrbSpool;

OrbSpool *orb_spool_new(void);
void orb_spool_free(OrbSpool *spool);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbSpool, orb_spool_free)

bool orb_spool_write(OrbSpool *spool, const void *data, size_t length, GError **error);

/* `*length` is less than `capacity` only at the end. */
bool orb_spool_read(const OrbSpool *spool, uint64_t offset, void *buffer, size_t capacity,
                    size_t *length, GError **error);

/* A new file in $TMPDIR that has no name, so nothing is left behind. -1 on failure. */
int orb_temporary_open(GError **error);

bool orb_temporary_write(int fd, const void *data, size_t length, GError **error);
