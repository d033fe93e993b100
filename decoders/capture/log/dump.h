/* Dumps in which each row is an offset, groups of digits and perhaps the same bytes as text. */
#pragma once

#include "decoders/capture/feed.h"

typedef enum {
    ORB_DUMP_XXD,     /* a group lists its bytes in order */
    ORB_DUMP_HEXDUMP, /* a group is a little-endian word, and the last offset is the length */
} OrbDumpStyle;

void orb_dump_read(OrbFeed *feed, OrbDumpStyle style);
