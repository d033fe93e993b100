#include "reports/csv.h"

#include "decoders/support/text.h"

#include <stdbool.h>
#include <string.h>

static bool is_negative_number(const char *text)
{
    static const char digits[] = "0123456789";
    if (text[0] != '-' || !g_ascii_isdigit(text[1])) {
        return false;
    }
    const char *rest = text + 1 + strspn(text + 1, digits);
    return *rest == '\0' || (*rest == '.' && rest[1 + strspn(rest + 1, digits)] == '\0');
}

/* Spreadsheets skip leading space, and some read the full-width signs as the plain ones. */
static bool starts_formula(const char *text)
{
    while (g_unichar_isspace(g_utf8_get_char(text))) {
        text = g_utf8_next_char(text);
    }
    return *text && g_utf8_strchr("=+-@\uFF1D\uFF0B\uFF0D\uFF20", -1, g_utf8_get_char(text));
}

void orb_csv_cell(GString *line, const char *text)
{
    if (!text || !*text) {
        return;
    }
    g_autofree char *safe = orb_text_printable(text);
    const bool quoted = strpbrk(safe, ",;\"") || safe[0] == ' ' || g_str_has_suffix(safe, " ");
    if (quoted) {
        g_string_append_c(line, '"');
    }
    if (starts_formula(safe) && !is_negative_number(safe)) {
        g_string_append_c(line, '\'');
    }
    for (const char *at = safe; *at; at++) {
        g_string_append_c(line, *at);
        if (*at == '"') {
            g_string_append_c(line, '"');
        }
    }
    if (quoted) {
        g_string_append_c(line, '"');
    }
}

void orb_csv_row(GString *out, const char *const *cells, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (i > 0) {
            g_string_append_c(out, ',');
        }
        orb_csv_cell(out, cells[i]);
    }
    g_string_append_c(out, '\n');
}
