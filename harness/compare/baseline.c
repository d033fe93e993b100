#include "harness/compare/baseline.h"

#include "decoders/support/schema.h"
#include "harness/compare/pairing.h"
#include "harness/compare/regression.h"
#include "reports/run/result.h"

struct OrbBaseline {
    OrbDocument *document;
    const json_t *known_failures; /* NULL for an earlier result */
};

static bool check_list(const OrbDocument *document, GError **error)
{
    if (!orb_schema_check("known-failures", document, error)) {
        return false;
    }
    size_t index;
    const json_t *entry;
    json_array_foreach (json_object_get(document->root, "known_failures"), index, entry) {
        const char *model = orb_json_string(entry, "model");
        g_autoptr(GError) problem = NULL;
        if (model && !orb_model_find(model, &problem)) {
            return orb_document_fail(document, entry, "model", error, "%s", problem->message);
        }
    }
    return true;
}

/* Takes over `document`, which may be NULL. */
static OrbBaseline *adopt(OrbDocument *document, GError **error)
{
    if (!document) {
        return NULL;
    }
    g_autoptr(OrbBaseline) baseline = g_new0(OrbBaseline, 1);
    baseline->document = document;
    baseline->known_failures = json_object_get(document->root, "known_failures");
    const bool is_result = !baseline->known_failures && json_object_get(document->root, "units");
    const bool valid = is_result ? orb_result_accept(document, error) : check_list(document, error);
    return valid ? g_steal_pointer(&baseline) : NULL;
}

OrbBaseline *orb_baseline_load(const char *path, GError **error)
{
    return adopt(orb_document_load(path, NULL, error), error);
}

OrbBaseline *orb_baseline_parse(const char *name, const char *bytes, size_t length, GError **error)
{
    return adopt(orb_document_parse(name, bytes, length, NULL, error), error);
}

void orb_baseline_free(OrbBaseline *baseline)
{
    if (baseline) {
        orb_document_free(baseline->document);
        g_free(baseline);
    }
}

static void excuse(json_t *result, const char *reason)
{
    if (orb_verdict_of(result) == ORB_VERDICT_FAIL) {
        orb_verdict_set(result, ORB_VERDICT_KNOWN_FAILURE);
        json_object_set_new(result, "known", json_string(reason));
    }
}

static bool is_for_unit(const json_t *entry, const json_t *unit)
{
    const char *model = orb_json_string(entry, "model");
    return !model || g_ascii_strcasecmp(model, orb_result_text(unit, "model")) == 0;
}

/* A glob also covers vectors that never failed, so it is out of date only when all of them pass. */
static void apply_entry(const json_t *entry, json_t *unit)
{
    if (!is_for_unit(entry, unit)) {
        return;
    }
    const char *glob = orb_result_text(entry, "id");
    size_t passed = 0;
    size_t others = 0;
    size_t index;
    json_t *result;
    json_array_foreach (json_object_get(unit, "results"), index, result) {
        if (orb_id_matches(glob, orb_result_text(result, "id"))) {
            excuse(result, orb_result_text(entry, "reason"));
            passed += orb_verdict_of(result) == ORB_VERDICT_PASS;
            others += orb_verdict_of(result) != ORB_VERDICT_PASS &&
                      orb_verdict_of(result) != ORB_VERDICT_SKIP;
        }
    }
    if (passed > 0 && others == 0) {
        orb_result_add_once(orb_result_list(unit, "fixed"), glob);
    }
}

static void excuse_earlier_failures(const json_t *old_cases, json_t *unit)
{
    size_t index;
    json_t *result;
    json_array_foreach (json_object_get(unit, "results"), index, result) {
        const json_t *was = json_object_get(old_cases, orb_result_text(result, "id"));
        if (was && orb_verdict_is_failure(orb_verdict_of(was))) {
            const char *known = orb_json_string(was, "known");
            excuse(result, known ? known : "it failed in the baseline too");
        }
    }
}

/* What a run that was cut short did not reach says nothing about the unit. */
static bool was_cut_short(const json_t *document, const json_t *unit)
{
    return json_is_true(json_object_get(document, "interrupted")) ||
           json_object_get(unit, "reason") ||
           orb_tally(json_object_get(unit, "results")).of[ORB_VERDICT_ERROR] > 0;
}

static bool names_a_result(const json_t *entry, const json_t *unit)
{
    size_t index;
    const json_t *result;
    json_array_foreach (json_object_get(unit, "results"), index, result) {
        if (orb_id_matches(orb_result_text(entry, "id"), orb_result_text(result, "id"))) {
            return true;
        }
    }
    return false;
}

/* A misspelt id excuses nothing. Only a run of the whole suite shows that no vector has it. */
static void note_idle_entry(const json_t *entry, const json_t *document)
{
    const json_t *selection = json_object_get(document, "selection");
    if (json_array_size(json_object_get(selection, "only")) > 0 ||
        json_array_size(json_object_get(selection, "skip")) > 0) {
        return;
    }
    json_t *first = NULL;
    size_t index;
    json_t *unit;
    json_array_foreach (json_object_get(document, "units"), index, unit) {
        if (is_for_unit(entry, unit)) {
            if (was_cut_short(document, unit) || names_a_result(entry, unit)) {
                return;
            }
            first = first ? first : unit;
        }
    }
    if (first) {
        g_autofree char *note =
            g_strdup_printf("The known failure \"%s\" matches no vector of this run.",
                            orb_result_text(entry, "id"));
        orb_result_add_once(orb_result_list(first, "notes"), note);
    }
}

static void compare_with_earlier(const json_t *document, json_t *unit, const json_t *earlier)
{
    json_auto_t *old_cases = orb_unit_cases(earlier);
    excuse_earlier_failures(old_cases, unit);

    const bool complete = !was_cut_short(document, unit);
    json_auto_t *new_cases = orb_unit_cases(unit);
    const char *id;
    const json_t *was;
    json_object_foreach (old_cases, id, was) {
        const json_t *now = json_object_get(new_cases, id);
        const OrbVerdict verdict = now ? orb_verdict_of(now) : ORB_VERDICT_SKIP;
        const bool fell =
            verdict == ORB_VERDICT_UNVERIFIED || (verdict == ORB_VERDICT_SKIP && complete);
        if (verdict == ORB_VERDICT_PASS && orb_verdict_is_failure(orb_verdict_of(was))) {
            json_array_append_new(orb_result_list(unit, "fixed"), json_string(id));
        } else if (fell && orb_case_regressed(was, now) &&
                   orb_selection_has(json_object_get(document, "selection"), id)) {
            json_array_append_new(orb_result_list(unit, "regressions"),
                                  json_pack("{ss ss ss*}", "id", id, "was",
                                            orb_verdict_name(orb_verdict_of(was)), "now",
                                            orb_json_string(now, "verdict")));
        }
    }
}

/* A unit that failed for a reason of its own, such as being the wrong model, stays failed. */
static void judge_again(json_t *unit)
{
    const OrbTally tally = orb_tally(json_object_get(unit, "results"));
    const bool all_excused = tally.of[ORB_VERDICT_KNOWN_FAILURE] > 0 && !tally.of[ORB_VERDICT_FAIL];
    if (json_object_get(unit, "regressions")) {
        orb_verdict_set(unit, ORB_VERDICT_FAIL);
    } else if (all_excused && orb_verdict_of(unit) == ORB_VERDICT_FAIL) {
        const bool stopped = tally.of[ORB_VERDICT_ERROR] > 0 || json_object_get(unit, "reason");
        orb_verdict_set(unit, stopped ? ORB_VERDICT_ERROR : ORB_VERDICT_PASS);
    }
}

void orb_baseline_apply(const OrbBaseline *baseline, json_t *result)
{
    json_object_set_new(result, "baseline", orb_json_text(baseline->document->name));
    const json_t *old_units = json_object_get(baseline->document->root, "units");
    const json_t *units = json_object_get(result, "units");
    g_autofree size_t *partners = orb_pair_units(old_units, units);

    size_t position;
    json_t *unit;
    json_array_foreach (units, position, unit) {
        for (size_t i = 0; i < json_array_size(baseline->known_failures); i++) {
            apply_entry(json_array_get(baseline->known_failures, i), unit);
        }
        if (partners[position] != ORB_UNPAIRED) {
            compare_with_earlier(result, unit, json_array_get(old_units, partners[position]));
        } else if (old_units) {
            orb_result_add_once(orb_result_list(unit, "notes"),
                                "The baseline has no unit of this model, so nothing was compared.");
        }
        judge_again(unit);
    }
    for (size_t i = 0; i < json_array_size(baseline->known_failures); i++) {
        note_idle_entry(json_array_get(baseline->known_failures, i), result);
    }
}
