#include "reports/xml.h"

#include "decoders/support/text.h"

#include <string.h>

static void write_line(FILE *stream, const char *line)
{
    g_autofree char *printable = orb_text_printable(line);
    g_autofree char *escaped = g_markup_escape_text(printable, -1);
    /* Valid UTF-8, yet not characters that XML allows. */
    g_autoptr(GString) valid = g_string_new(escaped);
    g_string_replace(valid, "\xEF\xBF\xBE", "\\uFFFE", 0);
    g_string_replace(valid, "\xEF\xBF\xBF", "\\uFFFF", 0);
    fputs(valid->str, stream);
}

void orb_xml_write_text(FILE *stream, const char *text)
{
    for (;;) {
        const size_t length = strcspn(text, "\n");
        g_autofree char *line = g_strndup(text, length);
        write_line(stream, line);
        if (text[length] == '\0') {
            return;
        }
        fputc('\n', stream);
        text += length + 1;
    }
}
