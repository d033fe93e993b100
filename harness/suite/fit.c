#include "harness/suite/fit.h"

#include "decoders/protocol/parser.h"
#include "harness/suite/cells.h"

#include <string.h>

static bool check_place(const OrbVector *vector, const json_t *place, const OrbModel *model,
                        GError **error)
{
    return (orb_json_integer(place, "column", 1) <= model->columns &&
            orb_json_integer(place, "row", 1) <= model->rows) ||
           orb_document_fail(vector->document, place, NULL, error, "outside the %ux%u screen of %s",
                             model->columns, model->rows, model->name);
}

static bool check_state(const OrbVector *vector, const json_t *expect, const OrbModel *model,
                        GError **error)
{
    const json_t *screen = json_object_get(expect, "screen");
    OrbCells cells;
    g_autoptr(GError) problem = NULL;
    if (screen && !orb_cells_from_text(screen, model, &cells, &problem)) {
        return orb_document_fail(vector->document, expect, "screen", error, "%s", problem->message);
    }
    static const char *const shapes[] = {"bars", "digits"};
    for (size_t i = 0; i < G_N_ELEMENTS(shapes); i++) {
        const json_t *places = json_object_get(expect, shapes[i]);
        for (size_t j = 0; j < json_array_size(places); j++) {
            if (!check_place(vector, json_array_get(places, j), model, error)) {
                return false;
            }
        }
    }
    return check_place(vector, json_object_get(expect, "cursor"), model, error);
}

static bool check_question(const OrbVector *vector, const OrbStep *step, const json_t *questions,
                           GError **error)
{
    const json_t *either = json_object_get(step->expect.source, "either");
    const json_t *known = NULL;
    for (size_t i = 0; i < json_array_size(questions); i++) {
        const json_t *question = json_array_get(questions, i);
        if (strcmp(orb_json_string(question, "id"), step->question) == 0) {
            known = json_object_get(question, "readings");
        }
    }
    if (!known) {
        return orb_document_fail(vector->document, either, "question", error,
                                 "\"%s\" is not in questions.json", step->question);
    }
    for (size_t i = 0; i < step->reading_count; i++) {
        if (!json_object_get(known, step->readings[i].reading)) {
            return orb_document_fail(vector->document, step->readings[i].source, NULL, error,
                                     "not a reading of \"%s\"", step->question);
        }
    }
    return step->reading_count == json_object_size(known) ||
           orb_document_fail(vector->document, either, "readings", error,
                             "name every reading of \"%s\"; one may be {}", step->question);
}

static bool check_step(const OrbVector *vector, const OrbStep *step, const OrbModel *model,
                       GError **error)
{
    if (step->key_row && !orb_model_key(model, step->key_row, step->key_column)) {
        return orb_document_fail(vector->document, step->source, NULL, error,
                                 "%s has no key R%uC%u", model->name, step->key_row,
                                 step->key_column);
    }
    for (size_t i = 0; i < step->reading_count; i++) {
        if (!check_state(vector, step->readings[i].source, model, error)) {
            return false;
        }
    }
    return check_state(vector, step->expect.source, model, error);
}

/* An open command would take the runner's next bytes as its arguments. */
static bool check_commands_end(const OrbVector *vector, const OrbModel *model, GError **error)
{
    OrbParser parser;
    orb_parser_init(&parser, model);
    for (size_t i = 0; i < vector->step_count; i++) {
        const OrbStep *step = &vector->steps[i];
        if (step->kind == ORB_STEP_POWER_CYCLE || step->kind == ORB_STEP_OVERRIDE) {
            orb_parser_init(&parser, model);
        }
        for (size_t j = 0; j < step->bytes.length; j++) {
            OrbToken token;
            orb_parser_next(&parser, &step->bytes.slots[j].value, 1, &token);
        }
    }
    return parser.pending_length == 0 ||
           orb_document_fail(vector->document, vector->source, "steps", error,
                             "on %s, %s ends in the middle of a command", model->name, vector->id);
}

static bool check_model(const OrbVector *vector, const char *name, GError **error)
{
    g_autoptr(GError) problem = NULL;
    const OrbModel *model = orb_model_find(name, &problem);
    if (!model) {
        return orb_document_fail(vector->document, vector->cites, name, error, "%s",
                                 problem->message);
    }
    if (strcmp(name, model->name) != 0) {
        return orb_document_fail(vector->document, vector->cites, name, error, "write it as %s",
                                 model->name);
    }
    if (!vector->recorded && json_array_size(json_object_get(vector->cites, name)) == 0) {
        return orb_document_fail(vector->document, vector->cites, name, error,
                                 "name a section, or mark the vector \"recorded\"");
    }
    for (size_t i = 0; i < vector->step_count; i++) {
        if (!check_step(vector, &vector->steps[i], model, error)) {
            return false;
        }
    }
    return check_commands_end(vector, model, error);
}

bool orb_vector_check_fit(const OrbVector *vector, const json_t *questions, GError **error)
{
    for (size_t i = 0; i < vector->step_count; i++) {
        const OrbStep *step = &vector->steps[i];
        if (step->question && !check_question(vector, step, questions, error)) {
            return false;
        }
    }
    const char *name;
    json_t *sections;
    json_object_foreach ((json_t *)vector->cites, name, sections) {
        if (!check_model(vector, name, error)) {
            return false;
        }
    }
    return true;
}
