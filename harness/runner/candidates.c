#include "harness/runner/candidates.h"

#include <string.h>

struct OrbCandidates {
    GArray *all; /* OrbCandidate, those of one question together */
};

static OrbCandidate *reading_at(const OrbCandidates *readings, size_t index)
{
    return &g_array_index(readings->all, OrbCandidate, index);
}

OrbCandidate *orb_candidates_get(const OrbCandidates *readings, const OrbStep *step, size_t index)
{
    for (size_t i = 0; i < readings->all->len; i++) {
        OrbCandidate *reading = reading_at(readings, i);
        if (strcmp(reading->question, step->question) == 0 &&
            strcmp(reading->name, step->readings[index].reading) == 0) {
            return reading;
        }
    }
    return NULL;
}

OrbCandidates *orb_candidates_new(const OrbVector *vector)
{
    OrbCandidates *readings = g_new(OrbCandidates, 1);
    readings->all = g_array_new(FALSE, FALSE, sizeof(OrbCandidate));
    for (const OrbStep *step = vector->steps; step < vector->steps + vector->step_count; step++) {
        for (size_t i = 0; i < step->reading_count; i++) {
            if (!orb_candidates_get(readings, step, i)) {
                const OrbCandidate reading = {.question = step->question,
                                              .name = step->readings[i].reading,
                                              .unseen = json_array()};
                g_array_append_val(readings->all, reading);
            }
        }
    }
    return readings;
}

void orb_candidates_free(OrbCandidates *readings)
{
    if (!readings) {
        return;
    }
    for (size_t i = 0; i < readings->all->len; i++) {
        json_decref(reading_at(readings, i)->unseen);
    }
    g_array_unref(readings->all);
    g_free(readings);
}

bool orb_candidates_any_left(const OrbCandidates *readings, const char *question)
{
    for (size_t i = 0; i < readings->all->len; i++) {
        const OrbCandidate *reading = reading_at(readings, i);
        if (!reading->refuted && strcmp(reading->question, question) == 0) {
            return true;
        }
    }
    return false;
}

/* Concludes the question whose readings run from `first` up to `end`. False if none was tested. */
static bool conclude_question(const OrbCandidate *first, const OrbCandidate *end, json_t *followed,
                              json_t *unseen)
{
    const OrbCandidate *candidate = NULL;
    size_t candidates = 0;
    bool any_whole = false;
    for (const OrbCandidate *reading = first; reading < end; reading++) {
        const bool has_unseen = json_array_size(reading->unseen) > 0;
        if (!reading->refuted && (reading->supported || has_unseen)) {
            candidate = reading;
            candidates++;
            any_whole |= !has_unseen;
        }
    }
    if (candidates == 1 && candidate->supported) {
        json_object_set_new(followed, candidate->question, json_string(candidate->name));
    }
    for (const OrbCandidate *reading = first; reading < end && !any_whole; reading++) {
        for (size_t i = 0; !reading->refuted && i < json_array_size(reading->unseen); i++) {
            orb_json_add_once(unseen, json_string_value(json_array_get(reading->unseen, i)));
        }
    }
    return candidates > 0;
}

const char *orb_candidates_conclude(const OrbCandidates *readings, json_t *followed, json_t *unseen)
{
    const char *untested = NULL;
    for (size_t first = 0, end = 0; first < readings->all->len; first = end) {
        const OrbCandidate *start = reading_at(readings, first);
        while (end < readings->all->len &&
               strcmp(reading_at(readings, end)->question, start->question) == 0) {
            end++;
        }
        if (!conclude_question(start, start + (end - first), followed, unseen)) {
            untested = start->question;
        }
    }
    return untested;
}
