/* Reads an export or a log, and writes down its events as text that a test can compare. */
#pragma once

#include "decoders/capture/format.h"

/*
 * Events are written as
 *     {name}  the stream changes     > <      the direction changes
 *     FE      a byte                 FE!f !p  with a framing or parity error
 *     W28 R28 START, and . for STOP  - ?      after a byte or START: NAK, or no ACK seen
 *     gap break noise                @1.5     the time changes, if `times` is set
 */
typedef struct {
    const char *text;
    OrbReadOptions options;
    bool times;

    const char *format; /* that it must be recognised as; NULL for any */
    const char *events;
    const char *note;  /* a part of the notes; NULL if there may be no guess and no loss */
    const char *error; /* a part of the error; NULL if there may be none */
} Transcript;

void transcript_check(const Transcript *expected);

#define assert_reads(...) transcript_check(&(Transcript){.text = __VA_ARGS__})
