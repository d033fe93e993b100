/* One row of a dump, after its offset. */
#pragma once

#include "decoders/capture/log/dump.h"

enum {
    ORB_DUMP_ROW_LIMIT = 256 /* bytes, as for xxd -c */
};

typedef struct {
    uint8_t bytes[ORB_DUMP_ROW_LIMIT];
    size_t count;
    size_t group_size; /* of the first group, in bytes */
    bool has_text;
    bool little_endian; /* set it if earlier rows were; the text column can also show it */
} OrbDumpRow;

/* False if the row is damaged; `row` then holds the bytes before the damage. */
bool orb_dump_row_parse(OrbDumpRow *row, const char *text, OrbDumpStyle style);
