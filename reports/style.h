/* How text may look on one output stream. Every `text` given here is made safe for a terminal. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdio.h>

enum {
    ORB_TEXT_WIDTH = 80,
};

/* Plain data. All zero means ASCII without colour, on a terminal of ORB_TEXT_WIDTH. */
typedef struct {
    bool colour;
    bool utf8;
    size_t terminal_columns; /* 0 if unknown; only pictures use more than ORB_TEXT_WIDTH */
} OrbStyle;

typedef enum {
    ORB_TONE_PLAIN,
    ORB_TONE_STRONG,
    ORB_TONE_FAINT,
    ORB_TONE_GOOD,
    ORB_TONE_BAD,
    ORB_TONE_WARNING,
    ORB_TONE_NOTE,
    ORB_TONE_MARKED,
    ORB_TONE_UNDERLINE,
    ORB_TONE_INVERSE,
} OrbTone;

/* Colour only on a terminal and not under NO_COLOR; UTF-8 only if the locale has it. */
OrbStyle orb_style_detect(FILE *stream);

/* The escape sequences that begin and end `tone`; empty without colour. */
const char *orb_style_begin(const OrbStyle *style, OrbTone tone);
const char *orb_style_end(const OrbStyle *style, OrbTone tone);

/* As orb_text_printable; without UTF-8, all that is not ASCII is escaped too. The caller frees. */
char *orb_style_printable(const OrbStyle *style, const char *text);

/* The columns that `text` takes once it has been made safe. */
size_t orb_style_width(const OrbStyle *style, const char *text);

void orb_style_append(GString *out, const OrbStyle *style, OrbTone tone, const char *text);

/* Appends `text` in exactly `width` columns: padded with spaces, or shortened in the middle. */
void orb_style_column(GString *out, const OrbStyle *style, OrbTone tone, const char *text,
                      size_t width);

/*
 * Continues the last line of `out` with `text`, and ends it. Lines break between words at
 * ORB_TEXT_WIDTH, and further lines start with `indent` spaces. An empty last line is indented too.
 */
void orb_style_wrap(GString *out, const OrbStyle *style, OrbTone tone, size_t indent,
                    const char *text);
void orb_style_wrapf(GString *out, const OrbStyle *style, OrbTone tone, size_t indent,
                     const char *format, ...) G_GNUC_PRINTF(5, 6);

/* Appends spaces until the last line of `out` is `column` columns wide. */
void orb_style_tab(GString *out, size_t column);

/* "" for one and "s" for any other count. */
const char *orb_plural(size_t count);
