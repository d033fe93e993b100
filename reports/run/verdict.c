#include "reports/run/verdict.h"

#include "decoders/support/document.h"

const char *orb_verdict_name(OrbVerdict verdict)
{
    static const char *const names[ORB_VERDICT_COUNT] = {
        [ORB_VERDICT_PASS] = "pass", [ORB_VERDICT_UNVERIFIED] = "unverified",
        [ORB_VERDICT_FAIL] = "fail", [ORB_VERDICT_KNOWN_FAILURE] = "known-failure",
        [ORB_VERDICT_SKIP] = "skip", [ORB_VERDICT_ERROR] = "error",
    };
    return names[verdict];
}

OrbVerdict orb_verdict_of(const json_t *object)
{
    const char *name = orb_json_string(object, "verdict");
    for (OrbVerdict verdict = 0; verdict < ORB_VERDICT_COUNT; verdict++) {
        if (g_strcmp0(name, orb_verdict_name(verdict)) == 0) {
            return verdict;
        }
    }
    return ORB_VERDICT_ERROR;
}

void orb_verdict_set(json_t *object, OrbVerdict verdict)
{
    json_object_set_new(object, "verdict", json_string(orb_verdict_name(verdict)));
}

bool orb_verdict_is_failure(OrbVerdict verdict)
{
    return verdict == ORB_VERDICT_FAIL || verdict == ORB_VERDICT_KNOWN_FAILURE;
}

static void add_to_tally(OrbTally *tally, const json_t *array)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        tally->of[orb_verdict_of(json_array_get(array, i))]++;
    }
}

OrbTally orb_tally(const json_t *array)
{
    OrbTally tally = {0};
    add_to_tally(&tally, array);
    return tally;
}

OrbTally orb_tally_document(const json_t *document)
{
    OrbTally tally = {0};
    const json_t *units = json_object_get(document, "units");
    for (size_t i = 0; i < json_array_size(units); i++) {
        add_to_tally(&tally, json_object_get(json_array_get(units, i), "results"));
    }
    return tally;
}
