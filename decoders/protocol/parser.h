/* Splits the host's bytes into text and commands, as the display does. It never resynchronises. */
#pragma once

#include "decoders/protocol/model.h"

enum {
    ORB_COMMAND_HEADER_BYTES = 2, /* the prefix and the opcode */
};

typedef enum {
    ORB_TOKEN_NONE,    /* the bytes were taken into an unfinished command */
    ORB_TOKEN_TEXT,    /* a run with no prefix in it, control characters included */
    ORB_TOKEN_COMMAND, /* the prefix, the opcode and every argument */
    ORB_TOKEN_UNKNOWN, /* the prefix and an opcode that the model lacks */
} OrbTokenKind;

typedef struct {
    OrbTokenKind kind;
    const OrbCommand *command;
    const uint8_t *bytes; /* valid until the next call, and while the input is */
    size_t length;
} OrbToken;

/* Plain data: it may be copied. */
typedef struct {
    const OrbModel *model;
    uint8_t pending[ORB_MAX_COMMAND_BYTES];
    size_t pending_length; /* 0 between commands */
} OrbParser;

void orb_parser_init(OrbParser *parser, const OrbModel *model);

/* Takes bytes up to the end of one token, and returns how many. `length` is at least 1. */
size_t orb_parser_next(OrbParser *parser, const uint8_t *bytes, size_t length, OrbToken *token);

/*
 * How many more bytes the unfinished command takes at least, or 0 between commands. It is exact
 * once the opcode has come, except in the first bytes of a 1-Wire command.
 */
size_t orb_parser_missing(const OrbParser *parser);
