/* The first step of a survey: where the header is, if there is one, and where the data begins. */
#pragma once

#include "decoders/capture/waveform/layout.h"

/* `lines` ends in NULL. Sets the titles, header, units, delimiter and a named time column. */
bool orb_layout_find_header(char *const *lines, OrbLayout *layout);

/* 2, 10 or 16 for a name such as Logic 1's "Data[Hex]"; otherwise 0. */
unsigned orb_layout_word_radix(const OrbCell *name);

/* Only with a blank after the mark: "#N/A" is a spreadsheet's broken cell. */
bool orb_layout_is_comment(const char *line);
