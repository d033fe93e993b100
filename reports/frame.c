#include "reports/frame.h"

static void append_rule(GString *out, const OrbStyle *style, size_t width)
{
    for (size_t i = 0; i < width; i++) {
        g_string_append(out, style->utf8 ? "─" : "-");
    }
}

void orb_frame_top(GString *out, const OrbStyle *style, size_t width, const char *title)
{
    g_string_append(out, style->utf8 ? "┌" : "+");
    const size_t title_width = orb_style_width(style, title) + 2;
    if (title && title_width <= width) {
        g_string_append_c(out, ' ');
        orb_style_append(out, style, ORB_TONE_PLAIN, title);
        g_string_append_c(out, ' ');
        width -= title_width;
    }
    append_rule(out, style, width);
    g_string_append(out, style->utf8 ? "┐" : "+");
}

void orb_frame_side(GString *out, const OrbStyle *style)
{
    g_string_append(out, style->utf8 ? "│" : "|");
}

void orb_frame_bottom(GString *out, const OrbStyle *style, size_t width)
{
    g_string_append(out, style->utf8 ? "└" : "+");
    append_rule(out, style, width);
    g_string_append(out, style->utf8 ? "┘" : "+");
}
