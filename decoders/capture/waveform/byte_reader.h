/* Small fields from an input or from an archive's entry, with the place kept for messages. */
#pragma once

#include "decoders/capture/waveform/archive.h"

enum {
    ORB_FIELD_LIMIT = 32 * 1024 /* bytes */
};

/* Set `input`, and for an archive `entry` and `entry_name`; zero the rest. It owns nothing. */
typedef struct {
    OrbInput *input;
    OrbEntry *entry;
    const char *entry_name;
    uint64_t offset;
    size_t next;
    size_t end;
    uint8_t buffer[ORB_FIELD_LIMIT];
} OrbByteReader;

/* The next `length` bytes, valid until the next call. NULL if the file is cut short. */
const uint8_t *orb_byte_reader_take(OrbByteReader *reader, size_t length, GError **error);

/* Fails unless all has been read. */
bool orb_byte_reader_finish(OrbByteReader *reader, GError **error);

/* Sets `error` to "NAME: byte N: MESSAGE" and returns false. */
bool orb_byte_reader_fail(const OrbByteReader *reader, GError **error, const char *message);
