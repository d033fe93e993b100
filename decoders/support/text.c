#include "decoders/support/text.h"

#include <stdbool.h>
#include <string.h>

enum {
    LONGEST_WORD = 63,
};

/* Edits from one word to the other, ignoring case; swapping two neighbours is one edit. */
static size_t edit_distance(const char *left, const char *right)
{
    const size_t rows = strnlen(left, LONGEST_WORD);
    const size_t columns = strnlen(right, LONGEST_WORD);
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const bool same = g_ascii_tolower(left[i - 1]) == g_ascii_tolower(right[j - 1]);
            cost[i][j] =
                MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + (same ? 0 : 1));
            if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1]) {
                cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[rows][columns];
}

const char *orb_text_suggest(const char *word, const char *const *candidates)
{
    const size_t length = strlen(word);
    const char *best = NULL;
    size_t best_distance = length / 3 + 2;
    for (; *candidates; candidates++) {
        const bool is_prefix = length >= 3 && g_ascii_strncasecmp(word, *candidates, length) == 0;
        const size_t distance = is_prefix ? 1 : edit_distance(word, *candidates);
        if (distance < best_distance && distance < length) {
            best = *candidates;
            best_distance = distance;
        }
    }
    return best;
}

static bool is_visible(gunichar character)
{
    const GUnicodeType type = g_unichar_type(character);
    return type != G_UNICODE_CONTROL && type != G_UNICODE_FORMAT &&
           type != G_UNICODE_LINE_SEPARATOR && type != G_UNICODE_PARAGRAPH_SEPARATOR;
}

char *orb_text_printable(const char *text)
{
    GString *safe = g_string_new(NULL);
    while (*text) {
        const gunichar character = g_utf8_get_char_validated(text, -1);
        if (g_unichar_validate(character) && is_visible(character)) {
            g_string_append_unichar(safe, character);
            text = g_utf8_next_char(text);
        } else {
            g_string_append_printf(safe, "\\x%02X", (unsigned char)*text++);
        }
    }
    return g_string_free(safe, FALSE);
}
