/* The border that both forms of screen_text.h draw. */
#pragma once

#include "reports/style.h"

/* `width` is that of the inside. A `title` that does not fit is left out; it may be NULL. */
void orb_frame_top(GString *out, const OrbStyle *style, size_t width, const char *title);
void orb_frame_side(GString *out, const OrbStyle *style);
void orb_frame_bottom(GString *out, const OrbStyle *style, size_t width);
