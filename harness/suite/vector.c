#include "harness/suite/vector.h"

#include <string.h>

const char *const orb_state_keys[] = {
    "screen", "cursor", "glyphs", "bars", "digits", "outputs", "leds", "settings", NULL,
};

static const struct {
    const char *key;
    OrbStepKind kind;
} actions[] = {
    {"send", ORB_STEP_SEND},           {"press", ORB_STEP_PRESS},
    {"key_down", ORB_STEP_KEY_DOWN},   {"key_up", ORB_STEP_KEY_UP},
    {"wait_ms", ORB_STEP_WAIT},        {"power_cycle", ORB_STEP_POWER_CYCLE},
    {"host_baud", ORB_STEP_HOST_BAUD}, {"host_address", ORB_STEP_HOST_ADDRESS},
    {"stall", ORB_STEP_STALL},
};

static bool read_pattern(const OrbDocument *document, const json_t *owner, const char *key,
                         OrbPattern *pattern, GError **error)
{
    g_autoptr(GError) problem = NULL;
    return orb_pattern_parse(orb_json_string(owner, key), pattern, &problem) ||
           orb_document_fail(document, owner, key, error, "%s", problem->message);
}

static bool read_expectation(const OrbDocument *document, const json_t *source,
                             OrbExpectation *expectation, GError **error)
{
    const bool has_reply = json_object_get(source, "reply") != NULL;
    const bool has_silence = json_object_get(source, "silence") != NULL;
    const char *packets = orb_json_string(source, "packets");
    expectation->source = source;
    if (has_silence && (has_reply || packets)) {
        return orb_document_fail(document, source, NULL, error,
                                 "\"silence\" cannot go with \"reply\" or \"packets\"");
    }
    if (packets) {
        expectation->answer =
            strcmp(packets, "optional") == 0 ? ORB_ANSWER_PACKETS_OR_NONE : ORB_ANSWER_PACKETS;
    } else if (has_reply || has_silence) {
        expectation->answer = has_reply ? ORB_ANSWER_REPLY : ORB_ANSWER_SILENCE;
    }
    return !has_reply || read_pattern(document, source, "reply", &expectation->reply, error);
}

static bool read_readings(const OrbDocument *document, const json_t *either, OrbStep *step,
                          GError **error)
{
    json_t *readings = json_object_get(either, "readings");
    step->question = orb_json_string(either, "question");
    step->readings = g_new0(OrbExpectation, json_object_size(readings));
    const char *name;
    json_t *source;
    json_object_foreach (readings, name, source) {
        OrbExpectation *reading = &step->readings[step->reading_count++];
        reading->reading = name;
        if (!read_expectation(document, source, reading, error)) {
            return false;
        }
        if (reading->answer != ORB_ANSWER_UNSTATED && step->expect.answer != ORB_ANSWER_UNSTATED) {
            return orb_document_fail(document, source, NULL, error,
                                     "the answer is already stated beside \"either\"");
        }
    }
    return true;
}

static bool read_operand(const OrbDocument *document, const char *key, OrbStep *step,
                         GError **error)
{
    const json_t *value = json_object_get(step->source, key);
    const char *text = json_string_value(value);
    switch (step->kind) {
    case ORB_STEP_SEND:
        return read_pattern(document, step->source, key, &step->bytes, error) &&
               (orb_pattern_is_literal(&step->bytes) ||
                orb_document_fail(document, step->source, key, error,
                                  "??, ! and ranges are for replies; they cannot be sent"));
    case ORB_STEP_PRESS:
    case ORB_STEP_KEY_DOWN:
    case ORB_STEP_KEY_UP:
        step->key_row = (uint8_t)g_ascii_digit_value(text[1]);
        step->key_column = (uint8_t)g_ascii_digit_value(text[3]);
        return true;
    case ORB_STEP_POWER_CYCLE:
        step->kind = text ? ORB_STEP_OVERRIDE : ORB_STEP_POWER_CYCLE;
        return true;
    case ORB_STEP_HOST_ADDRESS:
        step->number = (uint32_t)g_ascii_strtoull(text, NULL, 16) / 2;
        return g_ascii_xdigit_value(text[1]) % 2 == 0 ||
               orb_document_fail(document, step->source, key, error,
                                 "an 8-bit write address is even");
    default:
        step->number = json_is_true(value) ? 1 : (uint32_t)json_integer_value(value);
        return true;
    }
}

static bool read_step(const OrbDocument *document, const json_t *source, OrbStep *step,
                      GError **error)
{
    step->source = source;
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
        if (!json_object_get(source, actions[i].key)) {
            continue;
        }
        if (step->kind != ORB_STEP_NONE) {
            return orb_document_fail(document, source, actions[i].key, error,
                                     "a step has only one action; start another step");
        }
        step->kind = actions[i].kind;
        if (!read_operand(document, actions[i].key, step, error)) {
            return false;
        }
    }
    const json_t *expect = json_object_get(source, "expect");
    const json_t *either = json_object_get(expect, "either");
    return (!expect || read_expectation(document, expect, &step->expect, error)) &&
           (!either || read_readings(document, either, step, error));
}

static bool expects_something(const OrbStep *step)
{
    size_t stated = json_object_size(step->expect.source) - (step->question ? 1 : 0);
    for (size_t i = 0; i < step->reading_count; i++) {
        stated += json_object_size(step->readings[i].source);
    }
    return stated > 0;
}

OrbVector *orb_vector_new(const OrbDocument *document, json_t *source, GError **error)
{
    const json_t *steps = json_object_get(source, "steps");
    const char *interface = orb_json_string(source, "interface");
    g_autoptr(OrbVector) vector = g_new(OrbVector, 1);
    *vector = (OrbVector){
        .id = orb_json_string(source, "id"),
        .title = orb_json_string(source, "title"),
        .opcodes = json_object_get(source, "opcodes"),
        .cites = json_object_get(source, "cites"),
        .one_wire = json_object_get(source, "one_wire"),
        .interfaces = (g_strcmp0(interface, "i2c") != 0 ? ORB_INTERFACE_SERIAL : 0U) |
                      (g_strcmp0(interface, "serial") != 0 ? ORB_INTERFACE_I2C : 0U),
        .factory = json_is_true(json_object_get(source, "factory")),
        .recorded = json_is_true(json_object_get(source, "recorded")),
        .steps = g_new0(OrbStep, json_array_size(steps)),
        .step_count = json_array_size(steps),
        .source = json_incref(source),
        .document = document,
    };

    bool expects = false;
    for (size_t i = 0; i < vector->step_count; i++) {
        if (!read_step(document, json_array_get(steps, i), &vector->steps[i], error)) {
            return NULL;
        }
        expects = expects || expects_something(&vector->steps[i]);
    }
    if (!expects) {
        orb_document_fail(document, source, "steps", error,
                          "%s expects nothing, so it could never fail; add \"expect\" to a step",
                          vector->id);
        return NULL;
    }
    return g_steal_pointer(&vector);
}

void orb_vector_free(OrbVector *vector)
{
    if (!vector) {
        return;
    }
    for (size_t i = 0; i < vector->step_count; i++) {
        OrbStep *step = &vector->steps[i];
        orb_pattern_clear(&step->bytes);
        orb_pattern_clear(&step->expect.reply);
        for (size_t j = 0; j < step->reading_count; j++) {
            orb_pattern_clear(&step->readings[j].reply);
        }
        g_free(step->readings);
    }
    g_free(vector->steps);
    json_decref(vector->source);
    g_free(vector);
}

bool orb_vector_is_for(const OrbVector *vector, const OrbModel *model)
{
    return json_object_get(vector->cites, model->name) != NULL;
}

bool orb_vector_has_step(const OrbVector *vector, OrbStepKind kind)
{
    for (size_t i = 0; i < vector->step_count; i++) {
        if (vector->steps[i].kind == kind) {
            return true;
        }
    }
    return false;
}
