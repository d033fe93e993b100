/* How a text file is encoded. */
#pragma once

#include "decoders/capture/input.h"

typedef struct {
    const char *charset; /* the iconv name of a wide encoding; NULL if ASCII is stored as ASCII */
    size_t unit_size;    /* bytes in a code unit */
    size_t mark_length;  /* bytes of the byte-order mark */
} OrbEncoding;

/* Finds UTF-16 and UTF-32, with or without a mark, by content: a host may well send FE FF. */
OrbEncoding orb_encoding_detect(OrbBytes head);

/* Whether the input starts like a text file, and not like binary data or display commands. */
bool orb_encoding_is_text(OrbBytes head);

/* Appends `text` as UTF-8, taking it for Windows-1252 if it is not UTF-8 already. */
void orb_encoding_append_utf8(GString *utf8, const char *text, size_t length);
