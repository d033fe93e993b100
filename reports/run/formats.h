/* The writers behind orb_report_write. A write error is left on the stream for the caller. */
#pragma once

#include <jansson.h>
#include <stdio.h>

void orb_run_write_junit(FILE *stream, const json_t *document);
void orb_run_write_csv(FILE *stream, const json_t *document);
void orb_run_write_html(FILE *stream, const json_t *document);
