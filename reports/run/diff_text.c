#include "reports/run/diff_text.h"

#include "reports/run/wording.h"

enum {
    HEADING_COLUMN = 2,
    CHANGE_COLUMN = 4,
    DETAIL_COLUMN = 6,
    MOST_CHANGES = 12,
    MOST_ALIKE = 5,
    MOST_IDS = 12,
};

typedef enum {
    WORSE,
    BETTER,
    OTHER,
    EFFECT_COUNT,
} Effect;

static const struct {
    const char *name;
    const char *heading;
    OrbTone tone;
} effects[EFFECT_COUNT] = {
    [WORSE] = {"regression", "Regressions", ORB_TONE_BAD},
    [BETTER] = {"improvement", "Improvements", ORB_TONE_GOOD},
    [OTHER] = {"change", "Other changes", ORB_TONE_NOTE},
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

/* Which effects went unseen varies from vector to vector, though the cause is the same. */
static const char *cause(const json_t *change)
{
    return g_str_equal(orb_result_text(change, "new"), "unverified")
               ? ""
               : orb_result_text(change, "reason");
}

/* Changes of verdict that have one cause, as when a unit is lost, share a key. Failures never do.
 */
static char *group_key(const json_t *change, size_t index)
{
    if (!g_str_equal(orb_result_text(change, "kind"), "verdict") ||
        g_str_equal(orb_result_text(change, "new"), "fail")) {
        return g_strdup_printf("%zu", index);
    }
    return g_strjoin("\n", side(change, "old", ""), side(change, "new", ""), cause(change), NULL);
}

static void write_group(GString *out, const OrbStyle *style, const OrbModel *model,
                        const json_t *changes)
{
    const size_t count = json_array_size(changes);
    if (count <= MOST_ALIKE) {
        for (size_t i = 0; i < count; i++) {
            write_change(out, style, model, json_array_get(changes, i));
        }
        return;
    }
    json_auto_t *ids = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append(ids, json_object_get(json_array_get(changes, i), "id"));
    }
    const json_t *first = json_array_get(changes, 0);
    const char *reason = cause(first);
    g_autofree char *list = orb_wording_some(ids, MOST_IDS);
    orb_style_tab(out, CHANGE_COLUMN);
    orb_style_wrapf(out, style, ORB_TONE_PLAIN, DETAIL_COLUMN, "%zu cases: %s -> %s%s%s", count,
                    side(first, "old", "absent"), side(first, "new", "vanished"),
                    *reason ? "; " : "", reason);
    orb_style_wrap(out, style, ORB_TONE_FAINT, DETAIL_COLUMN, list);
}

/* Returns how many changes have that effect. */
static size_t write_effect(GString *out, const OrbStyle *style, const json_t *pair, Effect effect,
                           bool verbose)
{
    json_auto_t *groups = json_object();
    size_t count = 0;
    size_t index;
    json_t *change;
    json_array_foreach (json_object_get(pair, "changes"), index, change) {
        if (g_str_equal(orb_result_text(change, "effect"), effects[effect].name)) {
            g_autofree char *key = group_key(verbose ? NULL : change, index);
            json_array_append(orb_result_list(groups, key), change);
            count++;
        }
    }
    if (count > 0) {
        orb_style_wrapf(out, style, effects[effect].tone, HEADING_COLUMN,
                        "%s (%zu):", effects[effect].heading, count);
    }
    size_t shown = 0;
    const char *key;
    const json_t *changes;
    json_object_foreach (groups, key, changes) {
        if (!verbose && effect != WORSE && shown >= MOST_CHANGES) {
            orb_style_wrapf(out, style, ORB_TONE_PLAIN, CHANGE_COLUMN,
                            "and %zu more, which --verbose lists", count - shown);
            break;
        }
        write_group(out, style, orb_unit_model(pair), changes);
        shown += json_array_size(changes);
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
    if (cases > 0) {
        orb_style_wrap(out, style, ORB_TONE_PLAIN, HEADING_COLUMN, facts->str);
    }
}

void orb_diff_text(GString *out, const OrbStyle *style, const json_t *diff, bool verbose)
{
    size_t totals[EFFECT_COUNT] = {0};
    size_t index;
    const json_t *pair;
    json_array_foreach (json_object_get(diff, "units"), index, pair) {
        write_heading(out, style, pair);
        for (Effect effect = 0; effect < EFFECT_COUNT; effect++) {
            totals[effect] += write_effect(out, style, pair, effect, verbose);
        }
        g_string_append_c(out, '\n');
    }
    orb_style_wrapf(out, style, totals[WORSE] ? ORB_TONE_BAD : ORB_TONE_GOOD, 0,
                    "%s: %zu worse, %zu better, %zu other change%s.",
                    totals[WORSE] ? "REGRESSED" : "Nothing got worse", totals[WORSE],
                    totals[BETTER], totals[OTHER], orb_plural(totals[OTHER]));
}
