#include "harness/compare/diff.h"

#include "harness/compare/pairing.h"
#include "harness/compare/regression.h"
#include "reports/run/result.h"

static const char regression[] = "regression";
static const char improvement[] = "improvement";
static const char neutral[] = "change";

/* One unit of one document. */
typedef struct {
    const json_t *document;
    const json_t *unit;
} Side;

typedef struct {
    Side old;
    Side new;
    const json_t *selection;
    json_t *changes;
    size_t cases;
    size_t regressions;
} Comparison;

/* `subject`, `was` and `now` may be NULL. Returns the change, which `comparison` owns. */
static json_t *add_change(Comparison *comparison, const char *kind, const char *effect,
                          const char *subject, const char *was, const char *now)
{
    json_t *change = json_pack("{ss ss ss* ss? ss?}", "kind", kind, "effect", effect, "id", subject,
                               "old", was, "new", now);
    json_array_append_new(comparison->changes, change);
    comparison->regressions += effect == regression;
    return change;
}

static void compare_verdict(Comparison *comparison, const char *id, const json_t *was,
                            const json_t *now)
{
    const bool both_fail = was && now && orb_verdict_is_failure(orb_verdict_of(was)) &&
                           orb_verdict_is_failure(orb_verdict_of(now));
    if (both_fail) {
        const char *before = orb_json_string(json_object_get(was, "failure"), "received");
        const char *after = orb_json_string(json_object_get(now, "failure"), "received");
        if (g_strcmp0(before, after) != 0) {
            add_change(comparison, "failure", neutral, id, before, after);
        }
        return;
    }
    if (was && now && orb_verdict_of(was) == orb_verdict_of(now)) {
        return;
    }
    const bool now_passes = was && now && orb_verdict_of(now) == ORB_VERDICT_PASS;
    const char *effect = orb_case_regressed(was, now) ? regression
                         : now_passes                 ? improvement
                                                      : neutral;
    json_t *change = add_change(comparison, "verdict", effect, id, orb_json_string(was, "verdict"),
                                orb_json_string(now, "verdict"));
    json_object_set(change, "opcodes", json_object_get(now ? now : was, "opcodes"));
    json_object_set(change, "reason", json_object_get(now, "reason"));
}

static bool has_run(const json_t *result)
{
    return orb_verdict_of(result) != ORB_VERDICT_SKIP &&
           orb_verdict_of(result) != ORB_VERDICT_ERROR;
}

static void compare_replies(Comparison *comparison, const char *id, const json_t *was,
                            const json_t *now)
{
    g_autofree char *before = orb_result_join(json_object_get(was, "replies"), ", ");
    g_autofree char *after = orb_result_join(json_object_get(now, "replies"), ", ");
    if (has_run(was) && has_run(now) && !g_str_equal(before, after)) {
        add_change(comparison, "reply", neutral, id, before, after);
    }
}

static void compare_cases(Comparison *comparison)
{
    json_auto_t *old_cases = orb_unit_cases(comparison->old.unit);
    json_auto_t *new_cases = orb_unit_cases(comparison->new.unit);
    json_auto_t *all = json_copy(old_cases);
    json_object_update_missing(all, new_cases);
    const char *id;
    const json_t *either;
    json_object_foreach (all, id, either) {
        if (orb_selection_has(comparison->selection, id)) {
            const json_t *was = json_object_get(old_cases, id);
            const json_t *now = json_object_get(new_cases, id);
            comparison->cases++;
            compare_verdict(comparison, id, was, now);
            compare_replies(comparison, id, was, now);
        }
    }
}

/* A reading that only one side could see is not a difference between the units. */
static void compare_readings(Comparison *comparison)
{
    json_t *old_readings = json_object_get(comparison->old.unit, "readings");
    const char *question;
    const json_t *was;
    json_object_foreach (old_readings, question, was) {
        const json_t *now =
            json_object_get(json_object_get(comparison->new.unit, "readings"), question);
        if (now && !json_equal(was, now)) {
            add_change(comparison, "reading", neutral, question, json_string_value(was),
                       json_string_value(now));
        }
    }
}

static void compare_fact(Comparison *comparison, const char *key, const char *kind)
{
    const json_t *was = orb_unit_fact(comparison->old.document, comparison->old.unit, key);
    const json_t *now = orb_unit_fact(comparison->new.document, comparison->new.unit, key);
    if (was && now && !json_equal(was, now)) {
        add_change(comparison, kind, neutral, NULL, json_string_value(was), json_string_value(now));
    }
}

static void compare_latency(Comparison *comparison)
{
    const double was = orb_unit_latency_ms(comparison->old.unit);
    const double now = orb_unit_latency_ms(comparison->new.unit);
    if (orb_latency_stands_out(now, was) || orb_latency_stands_out(was, now)) {
        g_autofree char *before = g_strdup_printf("%.1f ms", was);
        g_autofree char *after = g_strdup_printf("%.1f ms", now);
        add_change(comparison, "latency", neutral, NULL, before, after);
    }
}

/* A unit can be missing, stopped or lost without any of its cases saying so. */
static void compare_unit(Comparison *comparison)
{
    const json_t *was = comparison->old.unit;
    const json_t *now = comparison->new.unit;
    const bool stopped = json_object_get(now, "reason") && orb_verdict_of(now) != ORB_VERDICT_PASS;
    if (was && now && (!stopped || orb_verdict_of(was) == orb_verdict_of(now))) {
        return;
    }
    json_t *change =
        add_change(comparison, "unit", orb_case_regressed(was, now) ? regression : neutral, NULL,
                   orb_json_string(was, "verdict"), orb_json_string(now, "verdict"));
    json_object_set(change, "reason", json_object_get(now, "reason"));
}

/* Either unit may be NULL, and then so is its name. */
static void add_pair(json_t *diff, Comparison comparison, json_t *old_name, json_t *new_name)
{
    const json_t *was = comparison.old.unit;
    const json_t *now = comparison.new.unit;
    comparison.changes = json_array();
    compare_unit(&comparison);
    if (was && now) {
        compare_fact(&comparison, "firmware", "firmware");
        compare_fact(&comparison, "module_type", "module type");
        compare_fact(&comparison, "vectors_sha256", "vectors");
        compare_latency(&comparison);
        compare_readings(&comparison);
        compare_cases(&comparison);
    }
    const char *model = orb_result_text(*orb_result_text(now, "model") ? now : was, "model");
    json_array_append_new(json_object_get(diff, "units"),
                          json_pack("{sO? sO? ss sI s{sO* sO*} so}", "old", old_name, "new",
                                    new_name, "model", model, "cases", (json_int_t)comparison.cases,
                                    "latency_ms", "old", json_object_get(was, "latency_ms"), "new",
                                    json_object_get(now, "latency_ms"), "changes",
                                    comparison.changes));
    json_t *total = json_object_get(diff, "regressions");
    json_integer_set(total, json_integer_value(total) + (json_int_t)comparison.regressions);
}

json_t *orb_results_diff(const json_t *old_document, const json_t *new_document,
                         const json_t *selection)
{
    const json_t *old_units = json_object_get(old_document, "units");
    const json_t *new_units = json_object_get(new_document, "units");
    json_auto_t *old_names = orb_unit_names(old_document);
    json_auto_t *new_names = orb_unit_names(new_document);
    g_autofree size_t *partners = orb_pair_units(old_units, new_units);
    g_autofree bool *has_partner = g_new0(bool, json_array_size(old_units));
    json_t *diff = json_pack("{si si s[]}", "format", 1, "regressions", 0, "units");

    for (size_t i = 0; i < json_array_size(new_units); i++) {
        if (partners[i] != ORB_UNPAIRED) {
            has_partner[partners[i]] = true;
        }
        const Comparison comparison = {
            .old = {old_document, json_array_get(old_units, partners[i])},
            .new = {new_document, json_array_get(new_units, i)},
            .selection = selection};
        add_pair(diff, comparison, json_array_get(old_names, partners[i]),
                 json_array_get(new_names, i));
    }
    for (size_t i = 0; i < json_array_size(old_units); i++) {
        if (!has_partner[i]) {
            add_pair(diff, (Comparison){.old = {old_document, json_array_get(old_units, i)}},
                     json_array_get(old_names, i), NULL);
        }
    }
    return diff;
}
