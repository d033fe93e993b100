/*
 * Traffic written as text, for the analyzer's tests. Words are separated by spaces:
 *
 *   > <        what follows is the host's, or the display's
 *   FE 'Hi'    bytes
 *   41! 41~    a byte with a framing error; one that is not acknowledged
 *   W50 R51    an I2C START with an 8-bit address; W50~ is refused
 *   P GAP BREAK FLUSH   STOP, lost data, a break, and orb_analyzer_flush
 *   +2.5       a pause in milliseconds; any pause makes the whole script timed
 */
#pragma once

#include "decoders/analysis/analyzer.h"

#include <jansson.h>

typedef struct {
    const char *model; /* NULL to guess */
    OrbAnalyzerOptions options;
    size_t chunk; /* of an untimed script; 0 for whole runs */
} ScriptOptions;

/* The records as the JSON lines writer gives them, in an array. The caller drops it. */
json_t *script_run(const char *script, const ScriptOptions *options);
json_t *script_decode(const char *model, const char *script);

/* These borrow from `records`. `nth` counts from 0, and gives NULL past the last. */
const json_t *script_record(const json_t *records, const char *type, size_t nth);
const json_t *script_finding(const json_t *records, const char *code);
const char *script_row(const json_t *records, size_t row);

/* Member `key` of every record of that type, joined with "|". The caller frees it. */
char *script_list(const json_t *records, const char *type, const char *key);

/* Fail the test unless it is so. */
void script_expect_list(const json_t *records, const char *type, const char *key,
                        const char *expected);
void script_expect_finding(const json_t *records, const char *code, const char *severity,
                           const char *words);
void script_expect_healthy(const json_t *records);
