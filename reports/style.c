#include "reports/style.h"

#include "decoders/support/text.h"

#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const char ellipsis[] = "...";

OrbStyle orb_style_detect(FILE *stream)
{
    const int descriptor = fileno(stream);
    const bool is_terminal = descriptor >= 0 && isatty(descriptor);
    const char *no_colour = g_getenv("NO_COLOR");
    struct winsize size = {0};
    return (OrbStyle){
        .colour =
            is_terminal && !(no_colour && *no_colour) && g_strcmp0(g_getenv("TERM"), "dumb") != 0,
        .utf8 = g_get_charset(NULL),
        .terminal_columns =
            is_terminal && ioctl(descriptor, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0,
    };
}

const char *orb_style_begin(const OrbStyle *style, OrbTone tone)
{
    static const char *const sequences[] = {
        [ORB_TONE_PLAIN] = "",
        [ORB_TONE_STRONG] = "\033[1m",
        [ORB_TONE_FAINT] = "\033[2m",
        [ORB_TONE_GOOD] = "\033[32m",
        [ORB_TONE_BAD] = "\033[1;31m",
        [ORB_TONE_WARNING] = "\033[33m",
        [ORB_TONE_NOTE] = "\033[36m",
        [ORB_TONE_MARKED] = "\033[7;31m",
        [ORB_TONE_UNDERLINE] = "\033[4m",
        [ORB_TONE_INVERSE] = "\033[7m",
    };
    return style->colour ? sequences[tone] : "";
}

const char *orb_style_end(const OrbStyle *style, OrbTone tone)
{
    return style->colour && tone != ORB_TONE_PLAIN ? "\033[0m" : "";
}

char *orb_style_printable(const OrbStyle *style, const char *text)
{
    g_autofree char *safe = orb_text_printable(text ? text : "");
    if (style->utf8 || g_str_is_ascii(safe)) {
        return g_steal_pointer(&safe);
    }
    GString *ascii = g_string_new(NULL);
    for (const char *at = safe; *at; at = g_utf8_next_char(at)) {
        const gunichar character = g_utf8_get_char(at);
        if (character < 0x80) {
            g_string_append_c(ascii, *at);
        } else {
            g_string_append_printf(ascii, character > 0xFFFF ? "\\U%08X" : "\\u%04X", character);
        }
    }
    return g_string_free(ascii, FALSE);
}

static size_t character_width(const char *at)
{
    if ((unsigned char)*at < 0x80) {
        return 1;
    }
    const gunichar character = g_utf8_get_char(at);
    return g_unichar_iszerowidth(character) ? 0 : g_unichar_iswide(character) ? 2 : 1;
}

/* Our own colour sequences take no room. */
static size_t span_width(const char *start, const char *end)
{
    size_t width = 0;
    for (const char *at = start; at < end; at = g_utf8_next_char(at)) {
        if (*at == '\033') {
            at += strcspn(at, "m");
        } else {
            width += character_width(at);
        }
    }
    return width;
}

/* The end of the longest start of `text` that fits in `width` columns. */
static const char *advance(const char *text, size_t width)
{
    for (size_t used = 0; *text && (used += character_width(text)) <= width;) {
        text = g_utf8_next_char(text);
    }
    return text;
}

static size_t last_line_width(const GString *out)
{
    const char *newline = memrchr(out->str, '\n', out->len);
    return span_width(newline ? newline + 1 : out->str, out->str + out->len);
}

static void append_span(GString *out, const OrbStyle *style, OrbTone tone, const char *start,
                        const char *end)
{
    g_string_append(out, orb_style_begin(style, tone));
    g_string_append_len(out, start, end - start);
    g_string_append(out, orb_style_end(style, tone));
}

size_t orb_style_width(const OrbStyle *style, const char *text)
{
    g_autofree char *safe = orb_style_printable(style, text);
    return span_width(safe, strchr(safe, '\0'));
}

void orb_style_append(GString *out, const OrbStyle *style, OrbTone tone, const char *text)
{
    g_autofree char *safe = orb_style_printable(style, text);
    append_span(out, style, tone, safe, strchr(safe, '\0'));
}

void orb_style_tab(GString *out, size_t column)
{
    for (size_t at = last_line_width(out); at < column; at++) {
        g_string_append_c(out, ' ');
    }
}

/* Both ends are kept, since ports and serial numbers differ at the end. */
void orb_style_column(GString *out, const OrbStyle *style, OrbTone tone, const char *text,
                      size_t width)
{
    g_autofree char *safe = orb_style_printable(style, text);
    const char *end = strchr(safe, '\0');
    const size_t full = span_width(safe, end);
    const size_t stop = last_line_width(out) + width;
    if (full <= width || width <= strlen(ellipsis)) {
        append_span(out, style, tone, safe, advance(safe, width));
    } else {
        const size_t room = width - strlen(ellipsis);
        const char *tail = advance(safe, full - (room - room / 2));
        if (span_width(tail, end) > room - room / 2) {
            tail = g_utf8_next_char(tail);
        }
        append_span(out, style, tone, safe, advance(safe, room / 2));
        g_string_append(out, ellipsis);
        append_span(out, style, tone, tail, end);
    }
    orb_style_tab(out, stop);
}

/* A word is split only if it would not fit on a line of its own either. */
static const char *find_break(const char *text, size_t column, size_t indent)
{
    const char *limit = advance(text, column < ORB_TEXT_WIDTH ? ORB_TEXT_WIDTH - column : 0);
    if (*limit == '\0' || *limit == ' ') {
        return limit;
    }
    const char *space = memrchr(text, ' ', (size_t)(limit - text));
    return space ? space : column > indent ? text : limit;
}

void orb_style_wrap(GString *out, const OrbStyle *style, OrbTone tone, size_t indent,
                    const char *text)
{
    g_autofree char *safe = orb_style_printable(style, text);
    const char *rest = safe;
    indent = MIN(indent, ORB_TEXT_WIDTH * 3 / 4);
    do {
        if (last_line_width(out) == 0) {
            orb_style_tab(out, indent);
        }
        const char *end = find_break(rest, last_line_width(out), indent);
        append_span(out, style, tone, rest, end);
        while (out->len > 0 && out->str[out->len - 1] == ' ') {
            g_string_truncate(out, out->len - 1);
        }
        g_string_append_c(out, '\n');
        rest = end + strspn(end, " ");
    } while (*rest);
}

void orb_style_wrapf(GString *out, const OrbStyle *style, OrbTone tone, size_t indent,
                     const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    orb_style_wrap(out, style, tone, indent, text);
}

const char *orb_plural(size_t count)
{
    return count == 1 ? "" : "s";
}
