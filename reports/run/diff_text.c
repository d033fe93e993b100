#include "reports/run/diff_text.h"

#include "reports/run/wording.h"

enum {
    HEADING_COLUMN = 2,
    CHANGE_COLUMN = 4,
    DETAIL_COLUMN = 6,
    MOST_CHANGES = 12,
};

static const struct {
    const char *effect;
    const char *heading;
    OrbTone tone;
} effects[] = {
    {"regression", "Regressions", ORB_TONE_BAD},
    {"improvement", "Improvements", ORB_TONE_GOOD},
    {"change", "Other changes", ORB_TONE_NOTE},
};

static const char *side(const json_t *change, const char *key, const char *absent)
{
    const char *value = orb_json_string(change, key);
    return !value ? absent : *value ? value : "nothing";
}

static void write_change(GString *out, const OrbStyle *style, const OrbModel *model,
                         const json_t *change)
{
    const char *kind = orb_result_text(change, "kind");
    const char *id = orb_result_text(change, "id");
    const bool is_verdict = g_str_equal(kind, "verdict");
    orb_style_tab(out, CHANGE_COLUMN);
    if (g_str_equal(kind, "vectors")) {
        orb_style_wrap(out, style, ORB_TONE_PLAIN, DETAIL_COLUMN,
                       "the runs used different vectors");
        return;
    }
    orb_style_wrapf(out, style, ORB_TONE_PLAIN, DETAIL_COLUMN, "%s%s%s: %s -> %s",
                    is_verdict ? "" : kind, !is_verdict && *id ? " of " : "", id,
                    side(change, "old", "absent"), side(change, "new", "vanished"));

    g_autofree char *commands = orb_wording_commands(model, change);
    const char *const details[] = {commands, orb_result_text(change, "reason")};
    for (size_t i = 0; i < G_N_ELEMENTS(details); i++) {
        if (*details[i] && g_str_equal(orb_result_text(change, "effect"), "regression")) {
            orb_style_wrap(out, style, ORB_TONE_FAINT, DETAIL_COLUMN, details[i]);
        }
    }
}

/* Returns how many changes have that effect. */
static size_t write_effect(GString *out, const OrbStyle *style, const json_t *pair, size_t effect,
                           size_t limit)
{
    json_auto_t *changes = json_array();
    size_t index;
    json_t *change;
    json_array_foreach (json_object_get(pair, "changes"), index, change) {
        if (g_str_equal(orb_result_text(change, "effect"), effects[effect].effect)) {
            json_array_append(changes, change);
        }
    }
    const size_t count = json_array_size(changes);
    if (count > 0) {
        orb_style_wrapf(out, style, effects[effect].tone, HEADING_COLUMN,
                        "%s (%zu):", effects[effect].heading, count);
    }
    for (size_t i = 0; i < MIN(count, limit); i++) {
        write_change(out, style, orb_unit_model(pair), json_array_get(changes, i));
    }
    if (count > limit) {
        orb_style_wrapf(out, style, ORB_TONE_PLAIN, CHANGE_COLUMN,
                        "and %zu more, which --verbose lists", count - limit);
    }
    return count;
}

static void write_heading(GString *out, const OrbStyle *style, const json_t *pair)
{
    const char *model = orb_result_text(pair, "model");
    orb_style_wrapf(out, style, ORB_TONE_STRONG, 0, "%s -> %s (%s)", side(pair, "old", "no unit"),
                    side(pair, "new", "no unit"), *model ? model : "not identified");
    const size_t cases = (size_t)orb_json_integer(pair, "cases", 0);
    g_autoptr(GString) facts = g_string_new(NULL);
    g_string_printf(facts, "%zu case%s compared", cases, orb_plural(cases));
    const json_t *latency = json_object_get(pair, "latency_ms");
    const json_t *was = json_object_get(json_object_get(latency, "old"), "median");
    const json_t *now = json_object_get(json_object_get(latency, "new"), "median");
    if (was && now) {
        g_string_append_printf(facts, "; median latency %.1f ms -> %.1f ms", json_number_value(was),
                               json_number_value(now));
    }
    orb_style_wrap(out, style, ORB_TONE_PLAIN, HEADING_COLUMN, facts->str);
}

void orb_diff_text(GString *out, const OrbStyle *style, const json_t *diff, bool verbose)
{
    size_t totals[G_N_ELEMENTS(effects)] = {0};
    size_t index;
    const json_t *pair;
    json_array_foreach (json_object_get(diff, "units"), index, pair) {
        write_heading(out, style, pair);
        for (size_t i = 0; i < G_N_ELEMENTS(effects); i++) {
            totals[i] +=
                write_effect(out, style, pair, i, verbose || i == 0 ? SIZE_MAX : MOST_CHANGES);
        }
        g_string_append_c(out, '\n');
    }
    orb_style_wrapf(out, style, totals[0] ? ORB_TONE_BAD : ORB_TONE_GOOD, 0,
                    "%s: %zu worse, %zu better, %zu other change%s.",
                    totals[0] ? "REGRESSED" : "Nothing got worse", totals[0], totals[1], totals[2],
                    orb_plural(totals[2]));
}
