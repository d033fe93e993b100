/* Reads, checks and explains the arguments of a command. Nothing here allocates. */
#pragma once

#include "decoders/protocol/parser.h"

typedef struct {
    const OrbArgument *argument;
    const uint8_t *bytes; /* inside the token */
    size_t length;
    unsigned number; /* 0 for data */
} OrbArgumentValue;

/* Splits a command token, and returns how many arguments it holds whole. */
size_t orb_arguments_split(const OrbToken *token, OrbArgumentValue values[ORB_MAX_ARGUMENTS]);

/* Whether the manual allows the value: its range, its step, reserved bits and baud codes. */
bool orb_argument_is_valid(const OrbModel *model, const OrbArgumentValue *value);

/* Appends what the value means, such as "25 %" or "9600 baud". False if the number says it all. */
bool orb_argument_explain(const OrbModel *model, const OrbArgumentValue *value, GString *text);
