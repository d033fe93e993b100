/* Steps through a line that ends in NUL. A call that returns false leaves `*next` where it was. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Returns how many it passed. A no-break space counts: text pasted from a web page has them. */
size_t orb_scan_blanks(const char **next);

/* Whether only blanks are left. */
bool orb_scan_is_end(const char *next);

/* Blanks, then `literal` in any letter case. */
bool orb_scan_literal(const char **next, const char *literal);

/* Blanks, then digits of a number below 2^63. */
bool orb_scan_number(const char **next, unsigned base, uint64_t *value);

/* `label` as a literal, then a number: "length=16". */
bool orb_scan_field(const char **next, const char *label, unsigned base, uint64_t *value);

/* Exactly `count` digits that make a byte. */
bool orb_scan_byte(const char **next, unsigned base, size_t count, uint8_t *byte);

/* How many digits `text` starts with. */
size_t orb_scan_count_digits(const char *text, unsigned base);

/* One character of a C string, which may be an escape. */
bool orb_scan_character(const char **next, uint8_t *byte);

/* Appends a C string in either kind of quotes. What precedes a fault is appended too. */
bool orb_scan_string(const char **next, GByteArray *bytes);

/* Blanks, then "14:58:36" with or without a fraction, as seconds since midnight. */
bool orb_scan_clock(const char **next, double *seconds);

/* Blanks, then digits with a fraction: "1152583.810824". */
bool orb_scan_seconds(const char **next, double *seconds);

/* Whether the line holds several bytes in hex, so that it cannot be a title or a prompt. */
bool orb_scan_holds_hex(const char *line);
