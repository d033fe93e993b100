/*
 * The lines of a text file as UTF-8, whatever its encoding and line ends.
 *
 *     while (orb_lines_next(lines, &line)) { ... }
 *     return orb_lines_finish(lines, error);
 */
#pragma once

#include "decoders/capture/input.h"

enum {
    ORB_LINE_LIMIT = 1024 * 1024 /* bytes */
};

typedef struct OrbLines OrbLines;

typedef struct {
    const char *text; /* without the line end; ends in NUL; valid until the next call */
    size_t length;
    bool unterminated; /* the file ends in this line, so it may be cut short */
    bool continues;    /* more of the same line follows; see orb_lines_allow_long */
} OrbLine;

/* `input` must be unread, and outlive the result. */
OrbLines *orb_lines_new(OrbInput *input);
void orb_lines_free(OrbLines *lines);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbLines, orb_lines_free)

/*
 * For formats in which line ends mean little: a line past the limit is not refused, but given in
 * pieces. A piece ends after a blank or punctuation if it has any, or else has an even length.
 */
void orb_lines_allow_long(OrbLines *lines);

/* False at the end, and after a failure, which orb_lines_finish reports. */
bool orb_lines_next(OrbLines *lines, OrbLine *line);

/* False if reading stopped for any reason but the end of the file. */
bool orb_lines_finish(const OrbLines *lines, GError **error);

/* The number of the line last given, from 1. */
uint64_t orb_lines_number(const OrbLines *lines);

/* Sets `error` to "NAME: line N: MESSAGE", made safe for a terminal, and returns false. */
bool orb_lines_fail(const OrbLines *lines, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* A few bytes, such as a head, as UTF-8 with LF line ends and no NUL. The caller frees it. */
char *orb_lines_decode(OrbBytes bytes);

/* For readers that scan many lines at once. */
typedef struct {
    const char *start;
    const char *end;   /* just after a line feed; ORB_BLOCK_PADDING more bytes may be read */
    bool unterminated; /* the last line feed is ours: the file ends without one */
} OrbLineBlock;

enum {
    ORB_BLOCK_PADDING = 64
};

/* The whole lines at hand, left unread. They end in LF or CR LF, and may be in a code page. */
bool orb_lines_peek_block(OrbLines *lines, OrbLineBlock *block);

/* Marks the block as read up to `position`, which is `line_count` line feeds on. */
void orb_lines_skip_to(OrbLines *lines, const char *position, uint64_t line_count);
