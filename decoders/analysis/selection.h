/* Passes on only the records that the user asked for, and adds screens between them. */
#pragma once

#include "decoders/analysis/record.h"

/* Plain data: start from zero, which passes everything. */
typedef struct {
    OrbRecordSink next;
    bool hide_traffic;
    bool screens; /* a screen record after each record that changes what is shown */
    bool narrowed;
    bool kinds[ORB_RECORD_KIND_COUNT];
    bool opcodes[UINT8_MAX + 1];
    uint64_t changes_shown;
} OrbSelection;

/*
 * Narrows the traffic to what `word` names, and whatever else is named so: a record type such as
 * "text", an opcode such as "47", or a part of a command's name such as "cursor".
 */
bool orb_selection_add(OrbSelection *selection, const char *word, GError **error);

OrbRecordSink orb_selection_sink(OrbSelection *selection);
