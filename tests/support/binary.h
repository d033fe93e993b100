/* Builds binary files for tests: little-endian fields and ZIP archives. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Appends a field for each letter: b, h, i for 8, 16, 32 bits from an int; q for 64 bits from an
 * int; f and d for a float and a double from a double; s for a string. */
void binary_pack(GString *bytes, const char *layout, ...);

typedef struct {
    const char *name;
    const void *data;
    size_t length; /* 0 if `data` is a string */
} BinaryEntry;

/* `entries` ends in one with no name. The caller frees the result. */
GString *binary_zip(const BinaryEntry *entries, bool deflate);
