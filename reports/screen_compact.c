#include "reports/screen_text.h"

#include "reports/frame.h"

#include <string.h>

enum {
    FRAME_WIDTH = 2,
    PAIR_GAP = 3,
};

typedef enum {
    CELL_CUSTOM,
    CELL_ROM,
    CELL_UNKNOWN,
    CELL_PLAIN,
} CellKind;

typedef struct {
    GString *out;
    const OrbStyle *style;
    size_t indent;
    const OrbPicture *pictures[2];
    const char *titles[2];
    size_t count;
    char ascii_signs[CELL_PLAIN];
    bool has_kind[CELL_PLAIN + 1];
} Drawing;

static CellKind cell_kind(const OrbPicture *picture, size_t column, size_t row)
{
    const uint8_t code = picture->cells[row][column];
    return picture->unknown[row][column]   ? CELL_UNKNOWN
           : code < ORB_FONT_CUSTOM_COUNT  ? CELL_CUSTOM
           : orb_font_depends_on_rom(code) ? CELL_ROM
                                           : CELL_PLAIN;
}

/* In ASCII a sign could be taken for text, so each is one that the screens do not show. */
static void choose_signs(Drawing *drawing)
{
    static const char *const candidates[] = {
        [CELL_CUSTOM] = "#@%&\\", [CELL_ROM] = "*$!~", [CELL_UNKNOWN] = "?._`"};
    bool shown[UINT8_MAX + 1] = {false};
    for (size_t i = 0; i < drawing->count; i++) {
        const OrbPicture *picture = drawing->pictures[i];
        for (size_t row = 0; row < picture->rows; row++) {
            for (size_t column = 0; column < picture->columns; column++) {
                const CellKind kind = cell_kind(picture, column, row);
                drawing->has_kind[kind] = true;
                shown[picture->cells[row][column]] |= kind == CELL_PLAIN;
            }
        }
    }
    for (size_t kind = 0; kind < CELL_PLAIN; kind++) {
        const char *sign = candidates[kind];
        while (sign[1] && shown[(uint8_t)*sign]) {
            sign++;
        }
        drawing->ascii_signs[kind] = *sign;
    }
}

static gunichar cell_character(const Drawing *drawing, CellKind kind, uint8_t code)
{
    if (kind == CELL_PLAIN) {
        return code;
    }
    if (!drawing->style->utf8) {
        return (gunichar)drawing->ascii_signs[kind];
    }
    return kind == CELL_CUSTOM ? U'₀' + code : kind == CELL_ROM ? U'¤' : U'·';
}

static OrbTone cell_tone(const OrbPicture *picture, size_t column, size_t row)
{
    if (picture->marked[row][column]) {
        return ORB_TONE_MARKED;
    }
    if (orb_picture_has_cursor(picture, column, row)) {
        return picture->block ? ORB_TONE_INVERSE : ORB_TONE_UNDERLINE;
    }
    const CellKind kind = cell_kind(picture, column, row);
    return picture->dark || kind == CELL_UNKNOWN ? ORB_TONE_FAINT
           : kind == CELL_PLAIN                  ? ORB_TONE_PLAIN
                                                 : ORB_TONE_NOTE;
}

static void draw_cells(const Drawing *drawing, const OrbPicture *picture, size_t row)
{
    for (size_t column = 0; column < picture->columns; column++) {
        const OrbTone tone = cell_tone(picture, column, row);
        g_string_append(drawing->out, orb_style_begin(drawing->style, tone));
        g_string_append_unichar(
            drawing->out,
            cell_character(drawing, cell_kind(picture, column, row), picture->cells[row][column]));
        g_string_append(drawing->out, orb_style_end(drawing->style, tone));
    }
}

static void draw_marks(const Drawing *drawing, const OrbPicture *picture, size_t row)
{
    for (size_t column = 0; column < picture->columns; column++) {
        g_string_append_c(drawing->out, picture->marked[row][column] ? '^' : ' ');
    }
}

/* The pictures from `first` to `last` stand side by side. */
static void start_picture(const Drawing *drawing, size_t first, size_t index)
{
    const size_t offset = (size_t)drawing->pictures[first]->columns + FRAME_WIDTH + PAIR_GAP;
    orb_style_tab(drawing->out, drawing->indent + (index == first ? 0 : offset));
}

static void draw_line(const Drawing *drawing, size_t first, size_t last, size_t row,
                      void (*draw)(const Drawing *, const OrbPicture *, size_t))
{
    for (size_t i = first; i <= last; i++) {
        start_picture(drawing, first, i);
        orb_frame_side(drawing->out, drawing->style);
        draw(drawing, drawing->pictures[i], row);
        orb_frame_side(drawing->out, drawing->style);
    }
    g_string_append_c(drawing->out, '\n');
}

static void draw_frames(const Drawing *drawing, size_t first, size_t last)
{
    for (size_t i = first; i <= last; i++) {
        start_picture(drawing, first, i);
        orb_frame_top(drawing->out, drawing->style, drawing->pictures[i]->columns,
                      drawing->titles[i]);
    }
    g_string_append_c(drawing->out, '\n');
    for (size_t row = 0; row < drawing->pictures[first]->rows; row++) {
        draw_line(drawing, first, last, row, draw_cells);
        if (memchr(drawing->pictures[first]->marked[row], true, ORB_MAX_COLUMNS) ||
            memchr(drawing->pictures[last]->marked[row], true, ORB_MAX_COLUMNS)) {
            draw_line(drawing, first, last, row, draw_marks);
        }
    }
    for (size_t i = first; i <= last; i++) {
        start_picture(drawing, first, i);
        orb_frame_bottom(drawing->out, drawing->style, drawing->pictures[i]->columns);
    }
    g_string_append_c(drawing->out, '\n');
}

static void draw_legend(const Drawing *drawing)
{
    static const char *const meanings[] = {[CELL_CUSTOM] = "custom glyph",
                                           [CELL_ROM] = "depends on the ROM",
                                           [CELL_UNKNOWN] = "unknown"};
    g_autoptr(GString) legend = g_string_new(NULL);
    for (CellKind kind = 0; kind < CELL_PLAIN; kind++) {
        if (drawing->has_kind[kind]) {
            g_string_append(legend, legend->len ? "   " : "");
            g_string_append_unichar(legend, cell_character(drawing, kind, 0));
            g_string_append(legend, kind == CELL_CUSTOM && drawing->style->utf8 ? "-₇ " : " ");
            g_string_append(legend, meanings[kind]);
        }
    }
    const OrbPicture *picture = drawing->pictures[drawing->count - 1];
    if ((picture->underline || picture->block) && picture->cursor_column > 0) {
        g_string_append_printf(legend, "%scursor at column %u, row %u", legend->len ? "   " : "",
                               picture->cursor_column, picture->cursor_row);
    }
    if (picture->dark) {
        g_string_append_printf(legend, "%sswitched off", legend->len ? "   " : "");
    }
    if (legend->len > 0) {
        orb_style_wrap(drawing->out, drawing->style, ORB_TONE_FAINT, drawing->indent, legend->str);
    }
}

void orb_screen_text_compact(GString *out, const OrbStyle *style, const OrbPicture *picture,
                             size_t indent)
{
    Drawing drawing = {
        .out = out, .style = style, .indent = indent, .pictures = {picture}, .count = 1};
    choose_signs(&drawing);
    draw_frames(&drawing, 0, 0);
    draw_legend(&drawing);
}

void orb_screen_text_pair(GString *out, const OrbStyle *style, const OrbPicture *left,
                          const char *left_title, const OrbPicture *right, const char *right_title,
                          size_t indent)
{
    Drawing drawing = {.out = out,
                       .style = style,
                       .indent = indent,
                       .pictures = {left, right},
                       .titles = {left_title, right_title},
                       .count = 2};
    choose_signs(&drawing);
    const size_t width = indent + left->columns + right->columns + FRAME_WIDTH + FRAME_WIDTH;
    if (left->rows == right->rows && width + PAIR_GAP <= ORB_TEXT_WIDTH) {
        draw_frames(&drawing, 0, 1);
    } else {
        draw_frames(&drawing, 0, 0);
        draw_frames(&drawing, 1, 1);
    }
    draw_legend(&drawing);
}
