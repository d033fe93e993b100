/* A person at the bench. One may be asked from several threads at once. */
#pragma once

#include "decoders/protocol/model.h"
#include "harness/suite/cells.h"

typedef enum {
    ORB_OPERATOR_YES, /* or, of an instruction: done */
    ORB_OPERATOR_NO,
    ORB_OPERATOR_SKIP,
} OrbOperatorAnswer;

typedef struct {
    const char *unit;
    const char *title;
    const char *text;
    bool is_instruction;
    const OrbCells *screen;    /* what the unit should show, or NULL */
    const json_t *expectation; /* for the glyphs and the cursor of `screen` */
} OrbPrompt;

typedef struct OrbOperator OrbOperator;

struct OrbOperator {
    OrbOperatorAnswer (*ask)(OrbOperator *self, const OrbPrompt *prompt);
};
