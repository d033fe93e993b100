#include "harness/manual/quantity.h"

#include "decoders/support/document.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *name;
    const char *base;
    double factor;
} Unit;

/* Any other unit is its own base. */
static Unit unit_of(const json_t *claim)
{
    static const Unit units[] = {
        {"us", "s", 1e-6},   {"ms", "s", 1e-3},  {"min", "s", 60},   {"bps", "Hz", 1},
        {"kbps", "Hz", 1e3}, {"kHz", "Hz", 1e3}, {"MHz", "Hz", 1e6}, {"mA", "A", 1e-3},
    };
    const char *name = orb_json_string(claim, "unit");
    for (size_t i = 0; name && i < G_N_ELEMENTS(units); i++) {
        if (strcmp(name, units[i].name) == 0) {
            return units[i];
        }
    }
    return (Unit){name, name, 1};
}

double orb_quantity_number(const json_t *claim, const char *key)
{
    return json_number_value(json_object_get(claim, key)) * unit_of(claim).factor;
}

bool orb_quantity_comparable(const json_t *left, const json_t *right)
{
    return g_strcmp0(unit_of(left).base, unit_of(right).base) == 0;
}

static bool member_agrees(const json_t *left, const json_t *right, const char *key)
{
    static const double rounding_error = 1e-9;
    const json_t *first = json_object_get(left, key);
    const json_t *second = json_object_get(right, key);
    if (!json_is_number(first) || !json_is_number(second)) {
        return first == second || json_equal(first, second);
    }
    const double percent = MAX(json_number_value(json_object_get(left, "within")),
                               json_number_value(json_object_get(right, "within")));
    const double one = orb_quantity_number(left, key);
    const double other = orb_quantity_number(right, key);
    return fabs(one - other) <= MAX(fabs(one), fabs(other)) * (percent / 100 + rounding_error);
}

bool orb_quantity_agrees(const json_t *left, const json_t *right)
{
    return orb_quantity_comparable(left, right) && member_agrees(left, right, "value") &&
           member_agrees(left, right, "min") && member_agrees(left, right, "max");
}

char *orb_quantity_format(const json_t *claim)
{
    GString *text = g_string_new(orb_json_string(claim, "value"));
    const json_t *value = json_object_get(claim, "value");
    if (json_is_number(value)) {
        g_string_printf(text, "%.10g", json_number_value(value));
    } else if (!value) {
        g_string_printf(text, "%.10g to %.10g", json_number_value(json_object_get(claim, "min")),
                        json_number_value(json_object_get(claim, "max")));
    }
    const char *unit = orb_json_string(claim, "unit");
    if (unit) {
        g_string_append_printf(text, " %s", unit);
    }
    return g_string_free(text, FALSE);
}

char *orb_quantity_format_all(const json_t *claims)
{
    GString *text = g_string_new(NULL);
    size_t i;
    const json_t *claim;
    json_array_foreach (claims, i, claim) {
        bool repeated = false;
        for (size_t earlier = 0; earlier < i && !repeated; earlier++) {
            repeated = orb_quantity_agrees(json_array_get(claims, earlier), claim);
        }
        if (!repeated) {
            g_autofree char *quantity = orb_quantity_format(claim);
            g_string_append_printf(text, "%sas %s", i ? " and " : "", quantity);
        }
    }
    return g_string_free(text, FALSE);
}
