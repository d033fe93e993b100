/* A VCD file as words between blanks; its lines mean nothing. */
#pragma once

#include "decoders/capture/lines.h"

/* Set `lines` and zero the rest. */
typedef struct {
    OrbLines *lines;
    OrbLineBlock block;
    const char *next;    /* in the block */
    uint64_t line_feeds; /* passed in the block */
} OrbVcdTokens;

/* Not ended by NUL. Valid until the next token is taken. */
typedef struct {
    const char *text;
    size_t length;
} OrbVcdToken;

static inline bool orb_vcd_is_blank(char character)
{
    return character == ' ' || (character >= '\t' && character <= '\r');
}

/* False at the end, and after a failure that orb_lines_finish reports. */
bool orb_vcd_tokens_next(OrbVcdTokens *tokens, OrbVcdToken *token);

/* Takes tokens up to and with $end, adding the others to `words`, which may be NULL. */
bool orb_vcd_tokens_to_end(OrbVcdTokens *tokens, GPtrArray *words, GError **error);

/* In any letter case. */
bool orb_vcd_token_is(OrbVcdToken token, const char *word);

/* Fails at the last token's line, unless reading itself had failed. Returns false. */
bool orb_vcd_tokens_fail(OrbVcdTokens *tokens, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
