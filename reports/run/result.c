#include "reports/run/result.h"

#include "decoders/support/schema.h"

#include <string.h>

/* A USB serial adapter alone adds a few milliseconds that vary from run to run. */
static const double latency_factor = 2.0;
static const double latency_margin_ms = 5.0;

bool orb_result_accept(OrbDocument *document, GError **error)
{
    if (!orb_schema_check("result", document, error)) {
        return false;
    }
    size_t index;
    json_t *unit;
    json_array_foreach (json_object_get(document->root, "units"), index, unit) {
        const OrbTally tally = orb_tally(json_object_get(unit, "results"));
        if (orb_verdict_of(unit) == ORB_VERDICT_PASS && tally.of[ORB_VERDICT_FAIL] > 0) {
            /* An edited file is still worth reading, but must not be shown as a pass. */
            orb_verdict_set(unit, ORB_VERDICT_FAIL);
        }
    }
    return true;
}

OrbDocument *orb_result_load(const char *path, GError **error)
{
    g_autoptr(OrbDocument) document = orb_document_load(path, NULL, error);
    return document && orb_result_accept(document, error) ? g_steal_pointer(&document) : NULL;
}

const char *orb_result_text(const json_t *object, const char *key)
{
    const char *text = orb_json_string(object, key);
    return text ? text : "";
}

char *orb_result_join(const json_t *array, const char *separator)
{
    GString *joined = g_string_new(NULL);
    size_t index;
    const json_t *item;
    json_array_foreach (array, index, item) {
        if (json_is_string(item)) {
            g_string_append(joined, index > 0 ? separator : "");
            g_string_append(joined, json_string_value(item));
        }
    }
    return g_string_free(joined, FALSE);
}

json_t *orb_result_list(json_t *object, const char *key)
{
    if (!json_is_array(json_object_get(object, key))) {
        json_object_set_new(object, key, json_array());
    }
    return json_object_get(object, key);
}

void orb_result_add_once(json_t *array, const char *text)
{
    if (!orb_json_contains(array, text)) {
        json_array_append_new(array, orb_json_text(text));
    }
}

json_t *orb_unit_fact(const json_t *document, const json_t *unit, const char *key)
{
    json_t *own = json_object_get(unit, key);
    return own ? own : json_object_get(document, key);
}

const OrbModel *orb_unit_model(const json_t *unit)
{
    return orb_model_find(orb_result_text(unit, "model"), NULL);
}

/* A round that was skipped takes nothing away from one that ran. */
static int badness(const json_t *result)
{
    static const int ranks[ORB_VERDICT_COUNT] = {
        [ORB_VERDICT_SKIP] = 0,  [ORB_VERDICT_PASS] = 1,          [ORB_VERDICT_UNVERIFIED] = 2,
        [ORB_VERDICT_ERROR] = 3, [ORB_VERDICT_KNOWN_FAILURE] = 4, [ORB_VERDICT_FAIL] = 5,
    };
    return ranks[orb_verdict_of(result)];
}

json_t *orb_unit_cases(const json_t *unit)
{
    json_t *cases = json_object();
    size_t index;
    json_t *result;
    json_array_foreach (json_object_get(unit, "results"), index, result) {
        const char *id = orb_result_text(result, "id");
        const json_t *earlier = json_object_get(cases, id);
        if (!earlier || badness(result) > badness(earlier)) {
            json_object_set(cases, id, result);
        }
    }
    return cases;
}

json_t *orb_unit_own_result(const json_t *unit)
{
    const OrbVerdict verdict = orb_verdict_of(unit);
    if (verdict == ORB_VERDICT_PASS || orb_tally(json_object_get(unit, "results")).of[verdict]) {
        return NULL;
    }
    const char *reason = orb_json_string(unit, "reason");
    if (!reason) {
        reason = json_array_size(json_object_get(unit, "regressions"))
                     ? "it regressed against the baseline"
                     : "nothing could be checked";
    }
    return json_pack("{ss ss}", "verdict", orb_verdict_name(verdict), "reason", reason);
}

double orb_unit_latency_ms(const json_t *unit)
{
    const json_t *median = json_object_get(json_object_get(unit, "latency_ms"), "median");
    return json_is_number(median) ? json_number_value(median) : -1;
}

bool orb_latency_stands_out(double latency_ms, double usual_ms)
{
    return usual_ms >= 0 && latency_ms > usual_ms * latency_factor &&
           latency_ms > usual_ms + latency_margin_ms;
}

/* A new object from each name to the positions of the units that have it. */
static json_t *group_by_name(const json_t *names)
{
    json_t *groups = json_object();
    size_t index;
    const json_t *name;
    json_array_foreach (names, index, name) {
        json_array_append_new(orb_result_list(groups, json_string_value(name)),
                              json_integer((json_int_t)index));
    }
    return groups;
}

/* Adds fact `key`, or a count if that is NULL, to the names at `positions`, unless all agree. */
static void tell_apart(const json_t *document, json_t *names, const json_t *positions,
                       const char *key)
{
    json_auto_t *marks = json_array();
    bool differ = false;
    for (size_t i = 0; i < json_array_size(positions); i++) {
        const size_t position = (size_t)json_integer_value(json_array_get(positions, i));
        const json_t *unit = json_array_get(json_object_get(document, "units"), position);
        const char *fact = key ? json_string_value(orb_unit_fact(document, unit, key)) : NULL;
        json_array_append_new(marks,
                              key ? json_string(fact ? fact : "") : json_sprintf("#%zu", i + 1));
        differ |= !json_equal(json_array_get(marks, 0), json_array_get(marks, i));
    }
    for (size_t i = 0; differ && i < json_array_size(positions); i++) {
        const size_t position = (size_t)json_integer_value(json_array_get(positions, i));
        const char *mark = json_string_value(json_array_get(marks, i));
        json_array_set_new(names, position,
                           json_sprintf("%s%s%s",
                                        json_string_value(json_array_get(names, position)),
                                        *mark ? " " : "", mark));
    }
}

json_t *orb_unit_names(const json_t *document)
{
    static const char *const marks[] = {"model", "station", "target", NULL};
    json_t *names = json_array();
    size_t index;
    const json_t *unit;
    json_array_foreach (json_object_get(document, "units"), index, unit) {
        json_array_append_new(names, json_string(orb_result_text(unit, "unit")));
    }
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
        json_auto_t *groups = group_by_name(names);
        const char *name;
        const json_t *positions;
        json_object_foreach (groups, name, positions) {
            tell_apart(document, names, positions, marks[i]);
        }
    }
    return names;
}
