#include "harness/runner/readings.h"

#include <string.h>

struct OrbReadings {
    GArray *all; /* OrbReading, those of one question together */
};

static OrbReading *reading_at(const OrbReadings *readings, size_t index)
{
    return &g_array_index(readings->all, OrbReading, index);
}

OrbReading *orb_readings_get(const OrbReadings *readings, const OrbStep *step, size_t index)
{
    for (size_t i = 0; i < readings->all->len; i++) {
        OrbReading *reading = reading_at(readings, i);
        if (strcmp(reading->question, step->question) == 0 &&
            strcmp(reading->name, step->readings[index].reading) == 0) {
            return reading;
        }
    }
    return NULL;
}

OrbReadings *orb_readings_new(const OrbVector *vector)
{
    OrbReadings *readings = g_new(OrbReadings, 1);
    readings->all = g_array_new(FALSE, FALSE, sizeof(OrbReading));
    for (const OrbStep *step = vector->steps; step < vector->steps + vector->step_count; step++) {
        for (size_t i = 0; i < step->reading_count; i++) {
            if (!orb_readings_get(readings, step, i)) {
                const OrbReading reading = {.question = step->question,
                                            .name = step->readings[i].reading,
                                            .unseen = json_array()};
                g_array_append_val(readings->all, reading);
            }
        }
    }
    return readings;
}

void orb_readings_free(OrbReadings *readings)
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

bool orb_readings_any_left(const OrbReadings *readings, const char *question)
{
    for (size_t i = 0; i < readings->all->len; i++) {
        const OrbReading *reading = reading_at(readings, i);
        if (!reading->refuted && strcmp(reading->question, question) == 0) {
            return true;
        }
    }
    return false;
}

/* Concludes the question whose readings run from `first` up to `end`. False if none was tested. */
static bool conclude_question(const OrbReading *first, const OrbReading *end, json_t *followed,
                              json_t *unseen)
{
    const OrbReading *candidate = NULL;
    size_t candidates = 0;
    bool any_whole = false;
    for (const OrbReading *reading = first; reading < end; reading++) {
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
    for (const OrbReading *reading = first; reading < end && !any_whole; reading++) {
        for (size_t i = 0; !reading->refuted && i < json_array_size(reading->unseen); i++) {
            orb_json_add_once(unseen, json_string_value(json_array_get(reading->unseen, i)));
        }
    }
    return candidates > 0;
}

const char *orb_readings_conclude(const OrbReadings *readings, json_t *followed, json_t *unseen)
{
    const char *untested = NULL;
    for (size_t first = 0, end = 0; first < readings->all->len; first = end) {
        const OrbReading *start = reading_at(readings, first);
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
