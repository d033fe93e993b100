#include "reports/capture/html_state.h"

#include "decoders/support/hex.h"

#include <stddef.h>
#include <string.h>

enum {
    /* Fewer unchanged bytes than this cost less to repeat than a new run does. */
    SHORTEST_GAP = 3,
};

json_t *orb_html_state_layout(void)
{
#define MEMBER(name)                                                                               \
    {                                                                                              \
#name, offsetof(OrbHtmlState, name)                                                        \
    }
    static const struct {
        const char *name;
        size_t offset;
    } members[] = {
        MEMBER(columns),       MEMBER(rows),       MEMBER(cells),
        MEMBER(knowledge),     MEMBER(glyphs),     MEMBER(glyphs_known),
        MEMBER(cursor_column), MEMBER(cursor_row), MEMBER(underline),
        MEMBER(block),         MEMBER(dark),       MEMBER(brightness),
        MEMBER(colour),        MEMBER(outputs),    {"size", sizeof(OrbHtmlState)},
    };
#undef MEMBER
    json_t *layout = json_object();
    for (size_t i = 0; i < G_N_ELEMENTS(members); i++) {
        json_object_set_new(layout, members[i].name, json_integer((json_int_t)members[i].offset));
    }
    return layout;
}

static bool is_known(const OrbDisplay *display, OrbSetting setting)
{
    return orb_setting_exists(display->model, setting) && (display->settings_known >> setting & 1);
}

/* A cursor that was never seen being switched on is not drawn, whatever the default. */
static bool is_known_on(const OrbDisplay *display, OrbSetting setting)
{
    return is_known(display, setting) && display->settings[setting];
}

static OrbHtmlState flatten(const OrbDisplay *display)
{
    const OrbScreen *screen = &display->screen;
    const uint32_t colour = display->settings[ORB_SETTING_COLOUR];
    OrbHtmlState state = {
        .columns = screen->columns,
        .rows = screen->rows,
        .glyphs_known = display->glyphs.known,
        .cursor_column = screen->cursor_known ? screen->cursor_column : 0,
        .cursor_row = screen->cursor_row,
        .underline = is_known_on(display, ORB_SETTING_UNDERLINE),
        .block = is_known_on(display, ORB_SETTING_BLOCK),
        .dark = !display->settings[ORB_SETTING_DISPLAY_ON],
        .brightness = {is_known(display, ORB_SETTING_BRIGHTNESS),
                       (uint8_t)display->settings[ORB_SETTING_BRIGHTNESS]},
        .colour = {is_known(display, ORB_SETTING_COLOUR), (uint8_t)(colour >> 16),
                   (uint8_t)(colour >> 8), (uint8_t)colour},
    };
    for (size_t row = 0; row < screen->rows; row++) {
        memcpy(state.cells + row * screen->columns, screen->cells[row], screen->columns);
        memcpy(state.knowledge + row * screen->columns, screen->knowledge[row], screen->columns);
    }
    memcpy(state.glyphs, display->glyphs.rows, sizeof state.glyphs);
    for (unsigned i = 0; i < MIN(display->model->output_count, ORB_HTML_MAX_OUTPUTS); i++) {
        state.outputs[i] = !(display->outputs_known >> i & 1)   ? '?'
                           : orb_display_output(display, i + 1) ? '1'
                                                                : '0';
    }
    return state;
}

json_t *orb_html_state_update(OrbHtmlState *state, const OrbDisplay *display)
{
    const OrbHtmlState next = flatten(display);
    const uint8_t *before = (const uint8_t *)state;
    const uint8_t *after = (const uint8_t *)&next;
    json_t *changes = json_array();
    for (size_t start = 0; start < sizeof next; start++) {
        if (before[start] == after[start]) {
            continue;
        }
        size_t last = start;
        for (size_t at = start; at < sizeof next && at <= last + SHORTEST_GAP; at++) {
            last = before[at] == after[at] ? last : at;
        }
        json_array_append_new(changes, json_integer((json_int_t)start));
        json_array_append_new(changes, orb_hex_to_json(after + start, last + 1 - start));
        start = last;
    }
    *state = next;
    return changes;
}
