#include "harness/compare/baseline.h"

#include "reports/run/result.h"

#include <criterion/criterion.h>

/* A run of one unit from "id=verdict" words. */
static json_t *make_run(const char *verdict, const char *cases)
{
    json_t *results = json_array();
    g_auto(GStrv) words = g_strsplit_set(cases, " =", -1);
    for (char **word = words; *word; word += 2) {
        json_array_append_new(results, json_pack("{ss ss s[] s[]}", "id", word[0], "verdict",
                                                 word[1], "opcodes", "cites"));
    }
    return json_pack("{si s[{ss ss ss ss so}]}", "format", 1, "units", "unit", "A", "target", "sim",
                     "model", "VK162-12", "verdict", verdict, "results", results);
}

static json_t *unit_of(const json_t *run)
{
    return json_array_get(json_object_get(run, "units"), 0);
}

static void apply_text(json_t *run, const char *text)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(OrbBaseline) baseline = orb_baseline_parse("b.json", text, strlen(text), &error);
    cr_assert_not_null(baseline, "%s", error ? error->message : "");
    orb_baseline_apply(baseline, run);
}

static void apply_list(json_t *run, const char *entries)
{
    g_autofree char *text = g_strdup_printf("{\"format\": 1, \"known_failures\": [%s]}", entries);
    apply_text(run, g_strdelimit(text, "'", '"'));
}

static void apply_earlier(json_t *run, const char *cases)
{
    json_auto_t *earlier = make_run("fail", cases);
    g_autofree char *text = json_dumps(earlier, 0);
    apply_text(run, text);
}

/* `wanted` is the unit's verdict, each result's, then !id for a regression and +id for a fix. */
static void expect_outcome(const json_t *run, const char *wanted)
{
    const json_t *unit = unit_of(run);
    g_autoptr(GString) text = g_string_new(orb_result_text(unit, "verdict"));
    g_string_append_c(text, ':');
    size_t index;
    const json_t *item;
    json_array_foreach (json_object_get(unit, "results"), index, item) {
        g_string_append_printf(text, " %s", orb_result_text(item, "verdict"));
    }
    json_array_foreach (json_object_get(unit, "regressions"), index, item) {
        g_string_append_printf(text, " !%s", orb_result_text(item, "id"));
    }
    json_array_foreach (json_object_get(unit, "fixed"), index, item) {
        g_string_append_printf(text, " +%s", json_string_value(item));
    }
    cr_expect_str_eq(text->str, wanted);
}

Test(baseline, a_list_excuses_only_what_it_names)
{
    static const char *const cases[][3] = {
        {"a/x=fail b/y=pass", "{'id': 'a/x', 'reason': 'r'}", "pass: known-failure pass"},
        {"a/x=fail b/y=fail", "{'id': 'a/*', 'reason': 'r'}", "fail: known-failure fail"},
        {"a/x=fail a/y=pass", "{'id': 'a', 'reason': 'r'}", "pass: known-failure pass"},
        {"a/x=fail", "{'id': '*', 'reason': 'r', 'model': 'vk204-25'}", "fail: fail"},
        {"a/x=fail", "{'id': '*', 'reason': 'r', 'model': 'vk162-12'}", "pass: known-failure"},
        {"a/x=fail a/y=error", "{'id': '*', 'reason': 'r'}", "error: known-failure error"},
        {"a/x=pass b/y=fail", "{'id': 'a/x', 'reason': 'r'}", "fail: pass fail +a/x"},
        {"a/x=unverified b/y=fail", "{'id': 'a/x', 'reason': 'r'}", "fail: unverified fail"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        json_auto_t *run = make_run("fail", cases[i][0]);
        apply_list(run, cases[i][1]);
        expect_outcome(run, cases[i][2]);
    }
}

Test(baseline, an_entry_that_matches_nothing_is_reported)
{
    static const char *const entries =
        "{'id': 'a/x', 'reason': 'r'}, {'id': 'a/typo', 'reason': 'r'},"
        "{'id': 'b', 'reason': 'r', 'model': 'VK204-25'}";
    json_auto_t *whole = make_run("fail", "a/x=fail");
    apply_list(whole, entries);
    const json_t *notes = json_object_get(unit_of(whole), "notes");
    cr_assert_eq(json_array_size(notes), 1);
    cr_expect_str_eq(json_string_value(json_array_get(notes, 0)),
                     "The known failure \"a/typo\" matches no vector of this run.");

    json_auto_t *selected = make_run("fail", "a/x=fail");
    json_object_set_new(selected, "selection", json_pack("{s[s]}", "only", "a/x"));
    apply_list(selected, entries);
    cr_expect_null(json_object_get(unit_of(selected), "notes"));

    json_auto_t *cut_short = make_run("error", "a/x=error");
    apply_list(cut_short, entries);
    cr_expect_null(json_object_get(unit_of(cut_short), "notes"));
}

Test(baseline, an_earlier_result_finds_what_got_worse)
{
    static const char *const cases[][4] = {
        {"a=fail b=pass", "fail", "a=fail b=pass", "pass: known-failure pass"},
        {"a=fail b=pass", "fail", "a=fail b=fail", "fail: known-failure fail"},
        {"a=known-failure", "pass", "a=pass", "pass: pass +a"},
        {"a=pass b=pass", "pass", "a=unverified b=skip", "fail: unverified skip !a !b"},
        {"a=pass b=pass", "pass", "a=pass", "fail: pass !b"},
        {"a=unverified b=skip", "pass", "a=unverified b=skip c=pass", "pass: unverified skip pass"},
        {"a=pass b=pass c=pass", "error", "a=error b=skip", "error: error skip"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        json_auto_t *run = make_run(cases[i][1], cases[i][2]);
        apply_earlier(run, cases[i][0]);
        expect_outcome(run, cases[i][3]);
    }
}

Test(baseline, what_the_run_left_out_has_not_vanished)
{
    json_auto_t *run = make_run("pass", "a/x=pass");
    json_object_set_new(run, "selection", json_pack("{s[s] s[s]}", "only", "a", "skip", "*/y"));
    apply_earlier(run, "a/x=pass a/y=pass a/z=pass b/x=pass");
    expect_outcome(run, "fail: pass !a/z");
}

Test(baseline, a_stopped_unit_never_becomes_a_pass)
{
    json_auto_t *run = make_run("fail", "a=fail");
    json_object_set_new(unit_of(run), "reason", json_string("it is another model"));
    apply_list(run, "{'id': '*', 'reason': 'r'}");
    cr_assert_neq(orb_verdict_of(unit_of(run)), ORB_VERDICT_PASS);
}

Test(baseline, a_bad_list_is_refused_with_its_place)
{
    static const char *const cases[][2] = {
        {"{'format': 1, 'known_failures': [{'id': 'a'}]}", "known_failures[0]: \"reason\" is"},
        {"{'format': 1, 'known_failure': []}", "did you mean \"known_failures\""},
        {"{'format': 2, 'known_failures': []}", "b.json:1: format: must be 1"},
        {"{'format': 1, 'known_failures': [{'id': 'a', 'reason': 'r', 'model': 'VK162'}]}",
         "VK162-12"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strdelimit(g_strdup(cases[i][0]), "'", '"');
        g_autoptr(GError) error = NULL;
        cr_assert_null(orb_baseline_parse("b.json", text, strlen(text), &error));
        cr_expect_not_null(strstr(error->message, cases[i][1]), "%s", error->message);
    }
}
