#include "harness/compare/pairing.h"

#include "reports/run/result.h"

typedef bool (*Match)(const json_t *old_unit, const json_t *new_unit);

static bool agree(const json_t *old_unit, const json_t *new_unit, const char *key)
{
    return g_str_equal(orb_result_text(old_unit, key), orb_result_text(new_unit, key));
}

static bool same_model(const json_t *old_unit, const json_t *new_unit)
{
    return g_ascii_strcasecmp(orb_result_text(old_unit, "model"),
                              orb_result_text(new_unit, "model")) == 0;
}

static bool same_label(const json_t *old_unit, const json_t *new_unit)
{
    return same_model(old_unit, new_unit) && agree(old_unit, new_unit, "unit");
}

static bool same_target(const json_t *old_unit, const json_t *new_unit)
{
    return same_model(old_unit, new_unit) && agree(old_unit, new_unit, "target");
}

static bool same_label_and_target(const json_t *old_unit, const json_t *new_unit)
{
    return same_label(old_unit, new_unit) && same_target(old_unit, new_unit);
}

/* A unit that never answered has no model, but is still the same unit. */
static bool same_label_unidentified(const json_t *old_unit, const json_t *new_unit)
{
    return agree(old_unit, new_unit, "unit") &&
           (!*orb_result_text(old_unit, "model") || !*orb_result_text(new_unit, "model"));
}

static bool is_golden(const json_t *old_unit, const json_t *new_unit)
{
    return same_model(old_unit, new_unit) && orb_verdict_of(old_unit) == ORB_VERDICT_PASS;
}

size_t *orb_pair_units(const json_t *old_units, const json_t *new_units)
{
    static const struct {
        Match match;
        bool shared; /* the old unit may have a partner already */
    } rules[] = {
        {same_label_and_target, false},
        {same_label, false},
        {same_label_unidentified, false},
        {same_target, false},
        {same_model, false},
        {is_golden, true},
        {same_model, true},
    };
    const size_t old_count = json_array_size(old_units);
    const size_t new_count = json_array_size(new_units);
    g_autofree bool *taken = g_new0(bool, old_count);
    size_t *partners = g_new(size_t, new_count);
    for (size_t i = 0; i < new_count; i++) {
        const bool unidentified = !*orb_result_text(json_array_get(new_units, i), "model");
        partners[i] = old_count == 1 && unidentified ? 0 : ORB_UNPAIRED;
    }

    for (size_t rule = 0; rule < G_N_ELEMENTS(rules); rule++) {
        for (size_t i = 0; i < new_count; i++) {
            for (size_t j = 0; j < old_count && partners[i] == ORB_UNPAIRED; j++) {
                if ((rules[rule].shared || !taken[j]) &&
                    rules[rule].match(json_array_get(old_units, j), json_array_get(new_units, i))) {
                    partners[i] = j;
                    taken[j] = true;
                }
            }
        }
    }
    return partners;
}
