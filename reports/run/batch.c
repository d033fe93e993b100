#include "reports/run/batch.h"

#include "reports/run/result.h"

#include <string.h>

/* The units of one model, and what has been found between them. */
typedef struct {
    const json_t *units;
    const json_t *positions;
    const char *model;
    json_t *differences;
} Peers;

static size_t peer_position(const Peers *peers, size_t index)
{
    return (size_t)json_integer_value(json_array_get(peers->positions, index));
}

static const json_t *peer(const Peers *peers, size_t index)
{
    return json_array_get(peers->units, peer_position(peers, index));
}

/* `votes` maps each subject to an object from each value to the units that have it. */
static void vote(json_t *votes, const char *subject, const char *value, size_t position)
{
    if (!value) {
        return;
    }
    if (!json_object_get(votes, subject)) {
        json_object_set_new(votes, subject, json_object());
    }
    json_array_append_new(orb_result_list(json_object_get(votes, subject), value),
                          json_integer((json_int_t)position));
}

static size_t group_size(const json_t *groups, size_t index)
{
    return json_array_size(json_object_get(json_array_get(groups, index), "units"));
}

static json_t *sorted_groups(json_t *by_value)
{
    json_t *groups = json_array();
    const char *value;
    json_t *units;
    json_object_foreach (by_value, value, units) {
        size_t place = 0;
        while (group_size(groups, place) >= json_array_size(units)) {
            place++;
        }
        json_array_insert_new(groups, place, json_pack("{ss sO}", "value", value, "units", units));
    }
    return groups;
}

/* One fault often shows in many vectors, so subjects with the same split share an entry. */
static void record_splits(const Peers *peers, const char *kind, json_t *votes)
{
    json_auto_t *by_split = json_object();
    const char *subject;
    json_t *by_value;
    json_object_foreach (votes, subject, by_value) {
        if (json_object_size(by_value) < 2) {
            continue;
        }
        g_autofree char *split = json_dumps(by_value, JSON_COMPACT);
        json_t *entry = json_object_get(by_split, split);
        if (!entry) {
            entry = json_pack("{ss ss s[] so}", "model", peers->model, "kind", kind, "subjects",
                              "groups", sorted_groups(by_value));
            json_object_set(by_split, split, entry);
            json_array_append_new(peers->differences, entry);
        }
        if (*subject) {
            json_array_append_new(json_object_get(entry, "subjects"), json_string(subject));
        }
    }
}

/* A vector that did not run, or whose bench failed, says nothing about the unit. */
static void compare_verdicts(const Peers *peers)
{
    json_auto_t *votes = json_object();
    for (size_t i = 0; i < json_array_size(peers->positions); i++) {
        json_auto_t *cases = orb_unit_cases(peer(peers, i));
        const char *id;
        const json_t *result;
        json_object_foreach (cases, id, result) {
            const OrbVerdict verdict = orb_verdict_of(result);
            if (verdict != ORB_VERDICT_SKIP && verdict != ORB_VERDICT_ERROR) {
                vote(votes, id, orb_verdict_name(verdict), peer_position(peers, i));
            }
        }
    }
    record_splits(peers, "verdict", votes);
}

static void compare_readings(const Peers *peers)
{
    json_auto_t *votes = json_object();
    for (size_t i = 0; i < json_array_size(peers->positions); i++) {
        json_t *readings = json_object_get(peer(peers, i), "readings");
        const char *question;
        const json_t *reading;
        json_object_foreach (readings, question, reading) {
            vote(votes, question, json_string_value(reading), peer_position(peers, i));
        }
    }
    record_splits(peers, "reading", votes);
}

static void compare_member(const Peers *peers, const char *key, const char *kind)
{
    json_auto_t *votes = json_object();
    for (size_t i = 0; i < json_array_size(peers->positions); i++) {
        vote(votes, "", orb_json_string(peer(peers, i), key), peer_position(peers, i));
    }
    record_splits(peers, kind, votes);
}

static int compare_doubles(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

static void compare_latency(const Peers *peers)
{
    g_autoptr(GArray) measured = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 0; i < json_array_size(peers->positions); i++) {
        const double latency = orb_unit_latency_ms(peer(peers, i));
        if (latency >= 0) {
            g_array_append_val(measured, latency);
        }
    }
    if (measured->len < 2) {
        return;
    }
    g_array_sort(measured, compare_doubles);
    const double usual = g_array_index(measured, double, (measured->len - 1) / 2);

    json_auto_t *votes = json_object();
    for (size_t i = 0; i < json_array_size(peers->positions); i++) {
        const double latency = orb_unit_latency_ms(peer(peers, i));
        g_autofree char *value = orb_latency_stands_out(latency, usual)
                                     ? g_strdup_printf("%.1f ms", latency)
                                     : g_strdup_printf("about %.1f ms", usual);
        vote(votes, "", latency >= 0 ? value : NULL, peer_position(peers, i));
    }
    record_splits(peers, "latency", votes);
}

bool orb_batch_has_yield(const json_t *document)
{
    const json_t *units = json_object_get(document, "units");
    json_auto_t *simulated_models = json_array();
    size_t index;
    const json_t *unit;
    json_array_foreach (units, index, unit) {
        if (json_is_true(json_object_get(unit, "simulated"))) {
            orb_result_add_once(simulated_models, orb_result_text(unit, "model"));
        }
    }
    return json_array_size(units) > MAX(json_array_size(simulated_models), 1);
}

json_t *orb_batch_differences(const json_t *document)
{
    Peers peers = {.units = json_object_get(document, "units"), .differences = json_array()};
    json_auto_t *by_model = json_object();
    size_t index;
    const json_t *unit;
    json_array_foreach (peers.units, index, unit) {
        json_array_append_new(orb_result_list(by_model, orb_result_text(unit, "model")),
                              json_integer((json_int_t)index));
    }
    json_object_foreach (by_model, peers.model, peers.positions) {
        if (*peers.model && json_array_size(peers.positions) > 1) {
            compare_member(&peers, "firmware", "firmware");
            compare_member(&peers, "module_type", "module type");
            compare_latency(&peers);
            compare_readings(&peers);
            compare_verdicts(&peers);
        }
    }
    return peers.differences;
}

json_t *orb_batch_outliers(const json_t *document, const json_t *differences)
{
    const size_t count = json_array_size(json_object_get(document, "units"));
    g_autofree bool *stands_apart = g_new0(bool, count);
    size_t index;
    const json_t *difference;
    json_array_foreach (differences, index, difference) {
        const json_t *groups = json_object_get(difference, "groups");
        for (size_t i = 1; i < json_array_size(groups); i++) {
            const json_t *units = json_object_get(json_array_get(groups, i), "units");
            for (size_t j = 0; j < json_array_size(units); j++) {
                stands_apart[json_integer_value(json_array_get(units, j))] |=
                    group_size(groups, i) < group_size(groups, 0);
            }
        }
    }
    json_t *outliers = json_array();
    for (size_t i = 0; i < count; i++) {
        if (stands_apart[i]) {
            json_array_append_new(outliers, json_integer((json_int_t)i));
        }
    }
    return outliers;
}
