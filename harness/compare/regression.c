#include "harness/compare/regression.h"

#include "reports/run/result.h"

#include <fnmatch.h>

/* The runner lists these only when they fail, or when a flag asks for them. */
static bool is_own_check(const json_t *result)
{
    return g_str_has_prefix(orb_result_text(result, "id"), "identify/");
}

bool orb_case_regressed(const json_t *was, const json_t *now)
{
    if (!now) {
        return was && !is_own_check(was);
    }
    const OrbVerdict after = orb_verdict_of(now);
    if (!was) {
        return after == ORB_VERDICT_FAIL;
    }
    const OrbVerdict before = orb_verdict_of(was);
    if (before == ORB_VERDICT_PASS) {
        return after != ORB_VERDICT_PASS;
    }
    if (before == ORB_VERDICT_UNVERIFIED && after == ORB_VERDICT_ERROR) {
        return true;
    }
    return orb_verdict_is_failure(after) && !orb_verdict_is_failure(before);
}

bool orb_id_matches(const char *glob, const char *id)
{
    return fnmatch(glob, id, FNM_LEADING_DIR) == 0;
}

static bool matches_any(const json_t *globs, const char *id)
{
    for (size_t i = 0; i < json_array_size(globs); i++) {
        if (orb_id_matches(json_string_value(json_array_get(globs, i)), id)) {
            return true;
        }
    }
    return false;
}

bool orb_selection_has(const json_t *selection, const char *id)
{
    const json_t *only = json_object_get(selection, "only");
    return (json_array_size(only) == 0 || matches_any(only, id)) &&
           !matches_any(json_object_get(selection, "skip"), id);
}
