/* Bytes that someone typed or pasted: what the readers of hex, decimal lists and C arrays share. */
#pragma once

#include "decoders/capture/feed.h"

typedef enum {
    ORB_LIST_HEX,
    ORB_LIST_DECIMAL,
    ORB_LIST_SOURCE,
} OrbListStyle;

/* Numbers that a display could be showing as text need a display command among them to count. */
OrbConfidence orb_byte_list_probe(const OrbHead *head, OrbListStyle style);

void orb_byte_list_read(OrbFeed *feed, OrbListStyle style);
