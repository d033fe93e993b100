/* Draws screens on a terminal. Each call appends whole lines that start with `indent` spaces. */
#pragma once

#include "reports/picture.h"
#include "reports/style.h"

/*
 * One character a cell, in a frame, with ^ under marked cells. Custom glyphs, characters that
 * depend on the ROM and unknown cells get signs, which a legend below explains.
 */
void orb_screen_text_compact(GString *out, const OrbStyle *style, const OrbPicture *picture,
                             size_t indent);

/* Two screens under their titles, side by side where they fit, with one legend. */
void orb_screen_text_pair(GString *out, const OrbStyle *style, const OrbPicture *left,
                          const char *left_title, const OrbPicture *right, const char *right_title,
                          size_t indent);

/*
 * Every dot, in a frame: half blocks where the terminal is wide enough, else braille. Without UTF-8
 * it is ASCII, cut into panels that fit.
 */
void orb_screen_text_dots(GString *out, const OrbStyle *style, const OrbPicture *picture,
                          size_t indent);
