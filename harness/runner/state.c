#include "harness/runner/state.h"

#include "decoders/display/glyphs.h"
#include "decoders/support/hex.h"
#include "harness/runner/shadow.h"
#include "harness/suite/vector.h"

#include <string.h>

static bool is(const char *text, const char *wanted)
{
    return g_strcmp0(text, wanted) == 0;
}

GArray *orb_facts_of(const json_t *expectation)
{
    GArray *facts = g_array_new(FALSE, FALSE, sizeof(OrbFact));
    for (const char *const *key = orb_state_keys; *key; key++) {
        json_t *value = json_object_get(expectation, *key);
        if (json_is_array(value) && !is(*key, "bars")) {
            g_array_append_vals(facts, &(OrbFact){expectation, *key, NULL, value}, 1);
            continue;
        }
        const char *member;
        size_t index;
        json_t *part;
        json_array_foreach (value, index, part) {
            g_array_append_vals(facts, &(OrbFact){expectation, *key, NULL, part}, 1);
        }
        json_object_foreach (value, member, part) {
            g_array_append_vals(facts, &(OrbFact){expectation, *key, member, part}, 1);
        }
    }
    return facts;
}

static OrbSight check_screen(const OrbFact *fact, const OrbModel *model, const OrbCells *screen,
                             GString *seen)
{
    OrbCells expected;
    orb_cells_from_text(fact->value, model, &expected, NULL);
    OrbSight sight = ORB_SIGHT_HELD;
    for (size_t cell = 0; cell < screen->rows * screen->columns; cell++) {
        const int16_t wanted = expected.codes[cell / screen->columns][cell % screen->columns];
        const int16_t shown = screen->codes[cell / screen->columns][cell % screen->columns];
        if (wanted == ORB_CELL_OPEN || wanted == shown) {
            continue;
        }
        if (shown != ORB_CELL_OPEN) {
            json_auto_t *rows = orb_cells_to_text(screen);
            g_autofree char *text = json_dumps(rows, 0);
            g_string_assign(seen, text);
            return ORB_SIGHT_FAILED;
        }
        sight = ORB_SIGHT_UNSEEN;
    }
    return sight;
}

static OrbSight check_picture(const OrbFact *fact, const OrbModel *model, const json_t *state,
                              GString *seen)
{
    OrbCells screen;
    if (!orb_cells_from_hex(json_object_get(state, "screen"), model, &screen)) {
        return ORB_SIGHT_UNSEEN;
    }
    const json_t *glyphs = json_object_get(state, "glyphs");
    if (is(fact->key, "bars")) {
        return orb_shapes_check_bar(fact->value, &screen, glyphs, seen);
    }
    if (is(fact->key, "digits")) {
        const bool alone = !json_object_get(fact->expectation, "screen");
        return orb_shapes_check_digits(fact->value, alone, &screen, glyphs, seen);
    }
    return check_screen(fact, model, &screen, seen);
}

/* The top three bits of a glyph's row are not dots. */
static bool glyphs_agree(const json_t *expected, const json_t *actual)
{
    uint8_t wanted[ORB_GLYPH_ROWS];
    uint8_t shown[ORB_GLYPH_ROWS];
    bool same = orb_hex_parse_exact(json_string_value(expected), wanted, ORB_GLYPH_ROWS) &&
                orb_hex_parse_exact(json_string_value(actual), shown, ORB_GLYPH_ROWS);
    for (size_t row = 0; row < ORB_GLYPH_ROWS && same; row++) {
        same = wanted[row] == (shown[row] & ORB_GLYPH_ROW_MASK);
    }
    return same;
}

static bool values_agree(const OrbFact *fact, const json_t *actual)
{
    if (is(fact->key, "glyphs")) {
        return glyphs_agree(fact->value, actual);
    }
    if (is(fact->member, "baud")) {
        return orb_bauds_agree((uint32_t)json_integer_value(fact->value),
                               (uint32_t)json_integer_value(actual));
    }
    if (json_is_string(fact->value) && json_is_string(actual)) {
        return g_ascii_strcasecmp(json_string_value(fact->value), json_string_value(actual)) == 0;
    }
    return json_equal(fact->value, actual);
}

static char *describe(const OrbFact *fact, const json_t *value)
{
    g_autofree char *text = json_is_string(value) ? g_strdup(json_string_value(value))
                                                  : json_dumps(value, JSON_ENCODE_ANY);
    return fact->member ? g_strdup_printf("%s = %s", fact->member, text) : g_steal_pointer(&text);
}

OrbSight orb_fact_check(const OrbFact *fact, const OrbModel *model, const json_t *state,
                        GString *seen)
{
    if (!fact->member) {
        return check_picture(fact, model, state, seen);
    }
    const json_t *group = json_object_get(state, fact->key);
    const json_t *actual = is(fact->key, "glyphs")
                               ? json_array_get(group, (size_t)g_ascii_digit_value(*fact->member))
                               : json_object_get(group, fact->member);
    if (!actual || json_is_null(actual)) {
        return ORB_SIGHT_UNSEEN;
    }
    if (values_agree(fact, actual)) {
        return ORB_SIGHT_HELD;
    }
    g_autofree char *text = describe(fact, actual);
    g_string_assign(seen, text);
    return ORB_SIGHT_FAILED;
}

char *orb_fact_name(const OrbFact *fact)
{
    return is(fact->key, "settings") ? g_strconcat(fact->key, ".", fact->member, NULL)
                                     : g_strdup(fact->key);
}

static char *describe_bar(const json_t *bar)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, "a bar of %d dots going %s from column %d",
                    (int)orb_json_integer(bar, "length", 0), orb_json_string(bar, "direction"),
                    (int)orb_json_integer(bar, "column", 1));
    if (json_object_get(bar, "row")) {
        g_string_append_printf(text, ", row %d", (int)orb_json_integer(bar, "row", 1));
    }
    if (json_object_get(bar, "width")) {
        g_string_append_printf(text, ", %d dots wide", (int)orb_json_integer(bar, "width", 0));
    }
    return g_string_free(text, FALSE);
}

static char *describe_digits(const json_t *digits)
{
    GString *text = g_string_new("big digits:");
    for (size_t i = 0; i < json_array_size(digits); i++) {
        const json_t *digit = json_array_get(digits, i);
        g_string_append_printf(text, "%s %d at column %d, row %d", i ? ";" : "",
                               (int)orb_json_integer(digit, "digit", 0),
                               (int)orb_json_integer(digit, "column", 1),
                               (int)orb_json_integer(digit, "row", 1));
    }
    return g_string_free(text, FALSE);
}

char *orb_fact_describe(const OrbFact *fact)
{
    if (is(fact->key, "bars")) {
        return describe_bar(fact->value);
    }
    return is(fact->key, "digits") ? describe_digits(fact->value) : describe(fact, fact->value);
}

static char *cursor_for_the_eye(const OrbFact *fact)
{
    const json_t *cursor = json_object_get(fact->expectation, "cursor");
    if (json_is_boolean(fact->value)) {
        return g_strdup_printf("%s %s cursor", json_is_true(fact->value) ? "the" : "no",
                               is(fact->member, "block") ? "blinking block" : "underline");
    }
    const bool shown = json_is_true(json_object_get(cursor, "underline")) ||
                       json_is_true(json_object_get(cursor, "block"));
    return shown ? g_strdup_printf("the cursor at %s %d", fact->member,
                                   (int)json_integer_value(fact->value))
                 : NULL;
}

static char *glyph_for_the_eye(const OrbFact *fact, const OrbModel *model)
{
    OrbCells cells;
    orb_cells_from_text(json_object_get(fact->expectation, "screen"), model, &cells, NULL);
    for (size_t cell = 0; cell < cells.rows * cells.columns; cell++) {
        if (cells.codes[cell / cells.columns][cell % cells.columns] ==
            g_ascii_digit_value(*fact->member)) {
            return g_strdup_printf("custom glyph %s as drawn", fact->member);
        }
    }
    return NULL;
}

char *orb_fact_for_the_eye(const OrbFact *fact, const OrbModel *model)
{
    if (!fact->member) {
        return is(fact->key, "screen") ? g_strdup("the screen as drawn") : orb_fact_describe(fact);
    }
    if (is(fact->key, "cursor")) {
        return cursor_for_the_eye(fact);
    }
    if (is(fact->key, "glyphs")) {
        return glyph_for_the_eye(fact, model);
    }
    if (is(fact->key, "leds")) {
        return g_strdup_printf("LED %s %s", fact->member, json_string_value(fact->value));
    }
    if (is(fact->member, "display_on") || is(fact->member, "keypad_backlight")) {
        return g_strdup_printf("the %s %s", is(fact->member, "display_on") ? "display" : "keypad",
                               json_is_true(fact->value) ? "lit" : "dark");
    }
    return NULL;
}
