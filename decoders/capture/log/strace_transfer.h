/* The data of one read or write. It waits, because -e write= puts a complete dump after the call.
 */
#pragma once

#include "decoders/capture/feed.h"

typedef struct {
    OrbFeed *feed;
    OrbFeedStream *stream; /* NULL if nothing waits, or if the call is of no interest */
    OrbDirection from;
    uint64_t line;
    uint64_t count;  /* that the call returned */
    uint64_t dumped; /* so far */
    GByteArray *bytes;
    GArray *buffers; /* OrbStraceBuffer */
} OrbStraceTransfer;

/* Takes a row such as " | 00000  fe 58  .X |". False if the line is not part of a dump. */
bool orb_strace_transfer_take_dump(OrbStraceTransfer *transfer, const char *line);

/* Gives what waits, with a gap wherever strace left bytes out, and empties the arrays. */
void orb_strace_transfer_finish(OrbStraceTransfer *transfer);
