#include "decoders/capture/waveform/vcd_tokens.h"

#include <string.h>

enum {
    WORD_LIMIT = 16, /* in one declaration */
    WORD_LENGTH_LIMIT = 1024,
};

static bool next_block(OrbVcdTokens *tokens)
{
    if (tokens->next) {
        orb_lines_skip_to(tokens->lines, tokens->next, tokens->line_feeds);
    }
    tokens->line_feeds = 0;
    if (!orb_lines_peek_block(tokens->lines, &tokens->block)) {
        tokens->next = tokens->block.end = NULL;
        return false;
    }
    tokens->next = tokens->block.start;
    return true;
}

bool orb_vcd_tokens_next(OrbVcdTokens *tokens, OrbVcdToken *token)
{
    for (;; tokens->next++) {
        if (tokens->next == tokens->block.end && !next_block(tokens)) {
            return false;
        }
        if (!orb_vcd_is_blank(*tokens->next)) {
            break;
        }
        tokens->line_feeds += *tokens->next == '\n';
    }
    const char *end = tokens->next;
    while (!orb_vcd_is_blank(*end)) {
        end++;
    }
    *token = (OrbVcdToken){tokens->next, (size_t)(end - tokens->next)};
    tokens->next = end;
    return true;
}

bool orb_vcd_token_is(OrbVcdToken token, const char *word)
{
    return token.length == strlen(word) && g_ascii_strncasecmp(token.text, word, token.length) == 0;
}

bool orb_vcd_tokens_to_end(OrbVcdTokens *tokens, GPtrArray *words, GError **error)
{
    for (OrbVcdToken token; orb_vcd_tokens_next(tokens, &token);) {
        if (orb_vcd_token_is(token, "$end")) {
            return true;
        }
        if (words && (words->len == WORD_LIMIT || token.length > WORD_LENGTH_LIMIT)) {
            return orb_vcd_tokens_fail(tokens, error,
                                       "a declaration is past the limit of %d words of %d bytes",
                                       WORD_LIMIT, WORD_LENGTH_LIMIT);
        }
        if (words) {
            g_ptr_array_add(words, g_strndup(token.text, token.length));
        }
    }
    return orb_vcd_tokens_fail(tokens, error, "the file ends before a $end; it is cut short");
}

bool orb_vcd_tokens_fail(OrbVcdTokens *tokens, GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (tokens->next) {
        orb_lines_skip_to(tokens->lines, tokens->next, tokens->line_feeds + 1);
    }
    return orb_lines_finish(tokens->lines, error) &&
           orb_lines_fail(tokens->lines, error, "%s", message);
}
