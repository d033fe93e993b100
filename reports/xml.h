/* Text for XML and HTML. */
#pragma once

#include <stdio.h>

/*
 * Writes `text` so that it is valid, and stays text, in an element or a quoted attribute. Line ends
 * are kept; other control characters and bytes that are not UTF-8 become \xNN.
 */
void orb_xml_write_text(FILE *stream, const char *text);
