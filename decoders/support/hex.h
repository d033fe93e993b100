/* Bytes as upper-case hex with spaces, the form that all JSON uses: "FE 47 01 01". */
#pragma once

#include <glib.h>
#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

void orb_hex_append(GString *text, const uint8_t *bytes, size_t length);

/* The caller frees the result. */
char *orb_hex_format(const uint8_t *bytes, size_t length);

/* A new JSON string. */
json_t *orb_hex_to_json(const uint8_t *bytes, size_t length);

/* Appends the pairs of `text`, in either case. False if `text` is NULL or holds anything else. */
bool orb_hex_parse(const char *text, GByteArray *bytes);

/* As orb_hex_parse, and false unless there are exactly `length` bytes. */
bool orb_hex_parse_exact(const char *text, uint8_t *bytes, size_t length);
