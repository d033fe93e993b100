#include "reports/screen_text.h"

#include "reports/frame.h"

#include <string.h>

enum {
    CELL_PITCH = ORB_FONT_WIDTH + 1,
    FULL_ROW = (1 << ORB_FONT_WIDTH) - 1,
    FRAME_WIDTH = 3, /* both sides, and a space before the first cell */
    BRAILLE_BLANK = 0x2800,
};

/* How many dots one character stands for, and which character it is. */
typedef struct {
    size_t dots_across;
    size_t dots_down;
    const gunichar *pairs; /* by upper dot + 2 * lower dot; NULL for braille */
} Raster;

static const Raster half_blocks = {1, 2, U" ▀▄█"};
static const Raster ascii = {1, 2, U" '.:"};
static const Raster braille = {2, 4, NULL};

typedef struct {
    GString *out;
    const OrbStyle *style;
    const OrbPicture *picture;
    const Raster *raster;
    size_t indent;
    size_t first_column;
    size_t end_column;
} Panel;

static gunichar raster_character(const Raster *raster, const uint8_t *dots, size_t x, size_t y)
{
    static const unsigned braille_bits[4][2] = {{0, 3}, {1, 4}, {2, 5}, {6, 7}};
    unsigned lit = 0;
    for (size_t down = 0; down < raster->dots_down; down++) {
        for (size_t across = 0; across < raster->dots_across; across++) {
            if (x + across < ORB_FONT_WIDTH &&
                dots[y + down] >> (ORB_FONT_WIDTH - 1 - x - across) & 1) {
                lit |= 1U << braille_bits[down][across];
            }
        }
    }
    return raster->pairs ? raster->pairs[lit] : lit ? BRAILLE_BLANK + lit : ' ';
}

static void draw_cell_line(const Panel *panel, size_t column, size_t row, size_t y)
{
    const OrbPicture *picture = panel->picture;
    uint8_t dots[ORB_FONT_HEIGHT] = {0};
    orb_picture_dots(picture, column, row, dots);
    if (orb_picture_has_cursor(picture, column, row)) {
        const size_t top = picture->block ? 0 : ORB_FONT_HEIGHT - 1;
        memset(dots + top, FULL_ROW, ORB_FONT_HEIGHT - top);
    }
    for (size_t x = 0; x < CELL_PITCH; x += panel->raster->dots_across) {
        g_string_append_unichar(panel->out, raster_character(panel->raster, dots, x, y));
    }
}

static char cell_sign(const OrbPicture *picture, size_t column, size_t row)
{
    uint8_t dots[ORB_FONT_HEIGHT];
    if (picture->marked[row][column]) {
        return '^';
    }
    if (!orb_picture_dots(picture, column, row, dots)) {
        return '?';
    }
    return orb_font_depends_on_rom(picture->cells[row][column]) ? '*' : ' ';
}

static void draw_cell_sign(const Panel *panel, size_t column, size_t row)
{
    const size_t width = CELL_PITCH / panel->raster->dots_across;
    for (size_t x = 0; x < width; x++) {
        const char sign = cell_sign(panel->picture, column, row);
        g_string_append_c(panel->out, x + 1 < width ? sign : ' ');
    }
}

/* The line below the dots parts the rows and carries the signs. */
static void draw_line(const Panel *panel, size_t row, size_t y)
{
    const bool is_gap = y == ORB_FONT_HEIGHT;
    const OrbTone tone = is_gap                 ? ORB_TONE_NOTE
                         : panel->picture->dark ? ORB_TONE_FAINT
                                                : ORB_TONE_GOOD;
    orb_style_tab(panel->out, panel->indent);
    orb_frame_side(panel->out, panel->style);
    g_string_append_printf(panel->out, " %s", orb_style_begin(panel->style, tone));
    for (size_t column = panel->first_column; column < panel->end_column; column++) {
        if (is_gap) {
            draw_cell_sign(panel, column, row);
        } else {
            draw_cell_line(panel, column, row, y);
        }
    }
    g_string_append(panel->out, orb_style_end(panel->style, tone));
    orb_frame_side(panel->out, panel->style);
    g_string_append_c(panel->out, '\n');
}

static void draw_panel(const Panel *panel)
{
    const size_t columns = panel->end_column - panel->first_column;
    const size_t width = columns * CELL_PITCH / panel->raster->dots_across + 1;
    g_autofree char *title =
        columns == panel->picture->columns
            ? NULL
            : g_strdup_printf("columns %zu to %zu", panel->first_column + 1, panel->end_column);
    orb_style_tab(panel->out, panel->indent);
    orb_frame_top(panel->out, panel->style, width, title);
    g_string_append_c(panel->out, '\n');
    for (size_t row = 0; row < panel->picture->rows; row++) {
        for (size_t y = 0; y <= ORB_FONT_HEIGHT; y += panel->raster->dots_down) {
            draw_line(panel, row, y);
        }
    }
    orb_style_tab(panel->out, panel->indent);
    orb_frame_bottom(panel->out, panel->style, width);
    g_string_append_c(panel->out, '\n');
}

static void draw_legend(const Panel *panel)
{
    bool used[UINT8_MAX + 1] = {false};
    for (size_t row = 0; row < panel->picture->rows; row++) {
        for (size_t column = 0; column < panel->picture->columns; column++) {
            used[(uint8_t)cell_sign(panel->picture, column, row)] = true;
        }
    }
    g_autofree char *legend =
        g_strconcat(used['*'] ? "* depends on the ROM   " : "", used['?'] ? "? unknown   " : "",
                    panel->picture->dark ? "switched off" : "", NULL);
    if (*legend) {
        orb_style_wrap(panel->out, panel->style, ORB_TONE_FAINT, panel->indent, g_strchomp(legend));
    }
}

void orb_screen_text_dots(GString *out, const OrbStyle *style, const OrbPicture *picture,
                          size_t indent)
{
    const size_t width = style->terminal_columns ? style->terminal_columns : ORB_TEXT_WIDTH;
    const size_t room = MAX(width, indent + FRAME_WIDTH + CELL_PITCH) - indent - FRAME_WIDTH;
    const bool fits = (size_t)picture->columns * CELL_PITCH <= room;
    Panel panel = {.out = out,
                   .style = style,
                   .picture = picture,
                   .raster = !style->utf8 ? &ascii
                             : fits       ? &half_blocks
                                          : &braille,
                   .indent = indent};

    const size_t most = room * panel.raster->dots_across / CELL_PITCH;
    for (size_t left = (picture->columns + most - 1) / most; left > 0; left--) {
        panel.first_column = panel.end_column;
        panel.end_column += (picture->columns - panel.first_column + left - 1) / left;
        draw_panel(&panel);
    }
    draw_legend(&panel);
}
