/*
 * A self-contained page. Its style and script are the files of reports/assets/common/ and of one
 * more folder there, and its content policy allows nothing else. Data reaches it only as JSON.
 */
#pragma once

#include <jansson.h>
#include <stdio.h>

/* `folder` is "run" or "capture". */
void orb_html_begin(FILE *stream, const char *folder, const char *title);

/* A block for the script's readData(name). A name may repeat, and is never from outside. */
void orb_html_data(FILE *stream, const char *name, const json_t *value);

/* `fallback` is plain text, which shows where scripts are blocked. */
void orb_html_end(FILE *stream, const char *folder, const char *fallback);
