#include "harness/runner/state.h"

#include <criterion/criterion.h>

/* Glyph 0 is two dots on the left, 1 two on the right, 2 the three bottom rows, two dots wide. */
static const char glyphs[] = "[\"18 18 18 18 18 18 18 18\", \"03 03 03 03 03 03 03 03\","
                             " \"00 00 00 00 00 06 06 06\"]";

/* `expectation` holds one fact; `rows` is the screen in the notation of vectors. */
static OrbSight sight(const char *expectation, const char *rows, bool glyphs_seen)
{
    const OrbModel *model = orb_model_find("MOS-AL-162A", NULL);
    json_auto_t *expected = json_loads(expectation, 0, NULL);
    json_auto_t *text = json_loads(rows, 0, NULL);
    OrbCells cells;
    cr_assert(orb_cells_from_text(text, model, &cells, NULL));
    json_auto_t *state =
        json_pack("{s:o, s:o*, s:{s:i}}", "screen", orb_cells_to_hex(&cells), "glyphs",
                  glyphs_seen ? json_loads(glyphs, 0, NULL) : NULL, "settings", "baud", 19231);
    g_autoptr(GArray) facts = orb_facts_of(expected);
    g_autoptr(GString) seen = g_string_new(NULL);
    cr_assert_eq(facts->len, 1);
    return orb_fact_check(&g_array_index(facts, OrbFact, 0), model, state, seen);
}

Test(state, a_cell_that_was_not_read_is_never_a_match)
{
    static const char screen[] = "{\"screen\": [\"Hi{?\?}\"]}";
    cr_assert_eq(sight(screen, "[\"Hi{?\?}\"]", true), ORB_SIGHT_HELD);
    cr_assert_eq(sight(screen, "[\"H{?\?}\"]", true), ORB_SIGHT_UNSEEN);
    cr_assert_eq(sight(screen, "[\"H{?\?}\", \"x\"]", true), ORB_SIGHT_FAILED);
}

Test(state, settings)
{
    cr_assert_eq(sight("{\"settings\": {\"baud\": 19200}}", "[]", true), ORB_SIGHT_HELD);
    cr_assert_eq(sight("{\"settings\": {\"baud\": 18000}}", "[]", true), ORB_SIGHT_FAILED);
    cr_assert_eq(sight("{\"settings\": {\"wrap\": true}}", "[]", true), ORB_SIGHT_UNSEEN);
}

Test(state, a_bar_is_judged_by_its_dots)
{
    static const char right[] =
        "{\"bars\": [{\"column\": 2, \"row\": 1, \"direction\": \"right\", \"length\": 7}]}";
    static const char up[] =
        "{\"bars\": [{\"column\": 1, \"direction\": \"up\", \"length\": 3, \"width\": 2}]}";
    cr_assert_eq(sight(right, "[\"x{FF}{00}\"]", true), ORB_SIGHT_HELD);
    cr_assert_eq(sight(right, "[\"x{FF}{00}\"]", false), ORB_SIGHT_UNSEEN);
    cr_assert_eq(sight(right, "[\"x{FF}{01}\"]", true), ORB_SIGHT_FAILED);
    cr_assert_eq(sight(right, "[\"x{FF}{00} {FF}\"]", true), ORB_SIGHT_FAILED);
    cr_assert_eq(sight(up, "[\"\", \"{02}\"]", true), ORB_SIGHT_HELD);
    cr_assert_eq(sight(up, "[\"{02}\"]", true), ORB_SIGHT_FAILED);
}

Test(state, digits_must_differ_and_stand_alone)
{
    static const char digits[] =
        "{\"digits\": [{\"digit\": 1, \"column\": 1, \"row\": 1, \"width\": 1, \"height\": 2},"
        " {\"digit\": 2, \"column\": 2, \"row\": 1, \"width\": 1, \"height\": 2}]}";
    cr_assert_eq(sight(digits, "[\"{01}{00}\", \"{01}{02}\"]", true), ORB_SIGHT_HELD);
    cr_assert_eq(sight(digits, "[\"{01}{01}\", \"{01}{01}\"]", true), ORB_SIGHT_FAILED);
    cr_assert_eq(sight(digits, "[\"{01}{00}\", \"{01}\"]", true), ORB_SIGHT_FAILED);
    cr_assert_eq(sight(digits, "[\"{01}{00}x\", \"{01}{02}\"]", true), ORB_SIGHT_FAILED);
}
