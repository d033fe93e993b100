#include "decoders/capture/lines.h"

#include "decoders/capture/encoding.h"

#include <errno.h>
#include <string.h>

enum {
    FIRST_READ_SIZE = 2 * 1024, /* reads double, so that a small input needs little memory */
    LARGEST_READ_SIZE = 128 * 1024,
    WIDE_SHRINK = 4, /* so much less of a wide encoding is read, so that it fits as UTF-8 */
    SPARE_SIZE = ORB_BLOCK_PADDING + 8, /* also for a held CR and the line feeds that we add */
    END_OF_DOS_FILE = 0x1A,
};

/* buffer: | read | start: whole lines | whole_end: part of a line | end */
struct OrbLines {
    OrbInput *input;
    char *buffer;
    size_t capacity;
    size_t read_size;
    size_t start;
    size_t whole_end;
    size_t end;
    uint64_t number;
    bool started;
    bool at_end;
    bool allow_long;
    bool held_return;  /* a CR ended the last read, and an LF may start the next */
    bool all_ascii;    /* so far */
    bool unterminated; /* the LF before whole_end stands for the end of the file */
    bool soft_break;   /* the LF before whole_end only ends a piece */
    bool mid_line;     /* the last thing given was a piece */
    GString *converted;
    GError *failure;

    OrbEncoding encoding;
    GIConv converter; /* for wide encodings */
    char *wide;
    size_t wide_length;
};

OrbLines *orb_lines_new(OrbInput *input)
{
    OrbLines *lines = g_new0(OrbLines, 1);
    lines->input = input;
    lines->read_size = FIRST_READ_SIZE;
    lines->capacity = FIRST_READ_SIZE + SPARE_SIZE;
    lines->buffer = g_malloc(lines->capacity);
    lines->converted = g_string_new(NULL);
    lines->all_ascii = true;
    return lines;
}

void orb_lines_free(OrbLines *lines)
{
    if (!lines) {
        return;
    }
    if (lines->wide) {
        g_iconv_close(lines->converter);
    }
    g_free(lines->wide);
    g_clear_error(&lines->failure);
    g_string_free(lines->converted, true);
    g_free(lines->buffer);
    g_free(lines);
}

void orb_lines_allow_long(OrbLines *lines)
{
    lines->allow_long = true;
}

static bool fail_in_next_line(OrbLines *lines, const char *message)
{
    return orb_input_fail(lines->input, &lines->failure, "line %" G_GUINT64_FORMAT ": %s",
                          lines->number + 1, message);
}

static bool start_reading(OrbLines *lines)
{
    OrbBytes head;
    if (!orb_input_peek(lines->input, &head, &lines->failure)) {
        return false;
    }
    lines->started = true;
    lines->encoding = orb_encoding_detect(head);
    if (lines->encoding.charset) {
        lines->converter = g_iconv_open("UTF-8", lines->encoding.charset);
        if ((intptr_t)lines->converter == -1) {
            return orb_input_fail(lines->input, &lines->failure, "this system cannot convert %s",
                                  lines->encoding.charset);
        }
        lines->wide = g_malloc(LARGEST_READ_SIZE / WIDE_SHRINK);
    }
    size_t skipped;
    return orb_input_read_fully(lines->input, lines->buffer, lines->encoding.mark_length, &skipped,
                                &lines->failure);
}

static bool read_wide(OrbLines *lines, char *text, size_t *length)
{
    size_t count;
    if (!orb_input_read(lines->input, lines->wide + lines->wide_length,
                        lines->read_size / WIDE_SHRINK - lines->wide_length, &count,
                        &lines->failure)) {
        return false;
    }
    lines->at_end = count == 0;
    if (lines->at_end && lines->wide_length > 0) {
        return fail_in_next_line(lines, "the file ends inside a character; it is cut short");
    }
    char *from = lines->wide;
    gsize from_left = lines->wide_length + count;
    gsize room = lines->read_size;
    while (g_iconv(lines->converter, &from, &from_left, &text, &room) == (gsize)-1 &&
           errno == EILSEQ) {
        from += lines->encoding.unit_size;
        from_left -= lines->encoding.unit_size;
        *text++ = '?';
        room--;
    }
    memmove(lines->wide, from, from_left);
    lines->wide_length = from_left;
    *length = lines->read_size - room;
    return true;
}

/* Turns each CR that no LF follows into an LF. Written so that the compiler vectorises it. */
static void convert_lone_returns(char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        const bool is_lone = (text[i] == '\r') & (text[i + 1] != '\n');
        text[i] = (char)(is_lone ? '\n' : text[i]);
    }
}

static bool is_ascii(const char *text, size_t length)
{
    unsigned char bits = 0;
    for (size_t i = 0; i < length; i++) {
        bits |= (unsigned char)text[i];
    }
    return bits < 0x80;
}

static void make_room(OrbLines *lines)
{
    if (lines->read_size < LARGEST_READ_SIZE &&
        orb_input_offset(lines->input) >= lines->read_size) {
        lines->read_size *= 2;
    }
    const size_t needed = lines->end + lines->read_size + SPARE_SIZE;
    if (lines->capacity < needed) {
        lines->capacity = needed + lines->end;
        lines->buffer = g_realloc(lines->buffer, lines->capacity);
    }
}

static bool read_more(OrbLines *lines)
{
    make_room(lines);
    char *text = lines->buffer + lines->end;
    const size_t held = lines->held_return;
    size_t length = 0;
    text[0] = '\r';
    if (lines->wide) {
        if (!read_wide(lines, text + held, &length)) {
            return false;
        }
    } else if (orb_input_read(lines->input, text + held, lines->read_size, &length,
                              &lines->failure)) {
        lines->at_end = length == 0;
    } else {
        return false;
    }
    length += held;
    memset(text + length, 0, ORB_BLOCK_PADDING + 2);
    lines->held_return = !lines->at_end && length > 0 && text[length - 1] == '\r';
    length -= lines->held_return;
    if (memchr(text, '\r', length)) {
        convert_lone_returns(text, length);
    }
    lines->all_ascii = lines->all_ascii && is_ascii(text, length);
    lines->end += length;
    return true;
}

static bool break_long_line(OrbLines *lines)
{
    if (!lines->allow_long) {
        return fail_in_next_line(lines, "the line is longer than the limit of 1 MiB");
    }
    size_t cut = ORB_LINE_LIMIT;
    while (cut > 0 && !g_ascii_isspace(lines->buffer[cut - 1])) {
        cut--;
    }
    for (size_t i = ORB_LINE_LIMIT; cut == 0 && i > 0; i--) {
        cut = g_ascii_ispunct(lines->buffer[i - 1]) && lines->buffer[i - 1] != '\\' ? i : 0;
    }
    cut = cut ? cut : ORB_LINE_LIMIT;
    memmove(lines->buffer + cut + 1, lines->buffer + cut, lines->end - cut);
    lines->buffer[cut] = '\n';
    lines->end++;
    lines->whole_end = cut + 1;
    lines->soft_break = true;
    return true;
}

static bool end_last_line(OrbLines *lines)
{
    if (lines->end > 0 && lines->buffer[lines->end - 1] == END_OF_DOS_FILE) {
        lines->end--;
    }
    if (lines->end == 0) {
        return false;
    }
    lines->buffer[lines->end++] = '\n';
    lines->whole_end = lines->end;
    lines->unterminated = true;
    return true;
}

/* Makes sure that a whole line is at hand. */
static bool fill(OrbLines *lines)
{
    if (lines->start < lines->whole_end) {
        return true;
    }
    if (lines->failure || (!lines->started && !start_reading(lines))) {
        return false;
    }
    lines->end -= lines->start;
    memmove(lines->buffer, lines->buffer + lines->start, lines->end);
    lines->start = lines->whole_end = 0;
    lines->soft_break = false;
    for (size_t searched = 0;;) {
        if (lines->end > ORB_LINE_LIMIT && !memchr(lines->buffer, '\n', ORB_LINE_LIMIT + 1)) {
            return break_long_line(lines);
        }
        const char *last = memrchr(lines->buffer + searched, '\n', lines->end - searched);
        if (last) {
            lines->whole_end = (size_t)(last + 1 - lines->buffer);
            return true;
        }
        if (lines->at_end) {
            return end_last_line(lines);
        }
        searched = lines->end;
        if (!read_more(lines)) {
            return false;
        }
    }
}

bool orb_lines_next(OrbLines *lines, OrbLine *line)
{
    if (!fill(lines)) {
        return false;
    }
    char *text = lines->buffer + lines->start;
    size_t length = (size_t)((char *)memchr(text, '\n', lines->whole_end - lines->start) - text);
    lines->start += length + 1;
    length -= length > 0 && text[length - 1] == '\r';
    text[length] = '\0';

    const bool is_last = lines->start == lines->whole_end;
    *line = (OrbLine){text, length, is_last && lines->unterminated, is_last && lines->soft_break};
    lines->number += !lines->mid_line;
    lines->mid_line = line->continues;
    if (!lines->all_ascii && !is_ascii(text, length)) {
        orb_encoding_append_utf8(g_string_truncate(lines->converted, 0), text, length);
        line->text = lines->converted->str;
        line->length = lines->converted->len;
    }
    return true;
}

bool orb_lines_peek_block(OrbLines *lines, OrbLineBlock *block)
{
    if (!fill(lines)) {
        return false;
    }
    *block = (OrbLineBlock){lines->buffer + lines->start, lines->buffer + lines->whole_end,
                            lines->unterminated};
    return true;
}

void orb_lines_skip_to(OrbLines *lines, const char *position, uint64_t line_count)
{
    lines->start = (size_t)(position - lines->buffer);
    if (line_count > 0) {
        lines->number += line_count - lines->mid_line;
        lines->mid_line = lines->soft_break && lines->start == lines->whole_end;
    }
}

bool orb_lines_finish(const OrbLines *lines, GError **error)
{
    if (lines->failure) {
        g_propagate_error(error, g_error_copy(lines->failure));
    }
    return !lines->failure;
}

uint64_t orb_lines_number(const OrbLines *lines)
{
    return lines->number;
}

bool orb_lines_fail(const OrbLines *lines, GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return orb_input_fail(lines->input, error, "line %" G_GUINT64_FORMAT ": %s",
                          MAX(lines->number, 1), message);
}

char *orb_lines_decode(OrbBytes bytes)
{
    g_autoptr(OrbInput) input = orb_input_from_memory("", bytes.data, bytes.length, 0);
    g_autoptr(OrbLines) lines = orb_lines_new(input);
    GString *text = g_string_new(NULL);
    for (OrbLine line; orb_lines_next(lines, &line);) {
        g_string_append(g_string_append(text, line.text), line.unterminated ? "" : "\n");
    }
    return g_string_free(text, false);
}
