#include "reports/run/formats.h"

#include "reports/html.h"
#include "reports/run/batch.h"
#include "reports/run/result.h"
#include "reports/run/suspects.h"
#include "reports/run/text.h"
#include "reports/run/transcript.h"

static json_t *model_to_json(const OrbModel *model)
{
    json_t *commands = json_array();
    for (size_t i = 0; i < model->command_count; i++) {
        const OrbCommand *command = &model->commands[i];
        json_array_append_new(commands, json_pack("{so ss ss}", "opcode",
                                                  json_sprintf("%02X", command->opcode), "name",
                                                  command->name, "section", command->section));
    }
    return json_pack("{ss ss so}", "name", model->name, "revision", model->revision, "commands",
                     commands);
}

static json_t *models_to_json(void)
{
    json_t *models = json_array();
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        json_array_append_new(models, model_to_json(*model));
    }
    return models;
}

/* A shallow copy of a unit or a result, with its transcript explained. */
static json_t *annotated_copy(json_t *owner, const OrbModel *model)
{
    json_t *copy = json_copy(owner);
    json_object_set_new(copy, "transcript",
                        orb_transcript_annotate(json_object_get(owner, "transcript"), model));
    return copy;
}

/* One result a vector, so that a soak does not grow the page; `rounds` counts the verdicts. */
static json_t *cases_to_json(const json_t *unit, const OrbModel *model)
{
    json_auto_t *rounds = json_object();
    size_t index;
    json_t *result;
    json_array_foreach (json_object_get(unit, "results"), index, result) {
        json_array_append(orb_result_list(rounds, orb_result_text(result, "id")),
                          json_object_get(result, "verdict"));
    }
    json_t *list = json_array();
    json_auto_t *cases = orb_unit_cases(unit);
    const char *id;
    json_object_foreach (cases, id, result) {
        json_t *copy = annotated_copy(result, model);
        json_object_set(copy, "rounds", json_object_get(rounds, id));
        json_array_append_new(list, copy);
    }
    return list;
}

static json_t *units_to_json(const json_t *document)
{
    json_auto_t *names = orb_unit_names(document);
    json_t *units = json_array();
    size_t position;
    json_t *unit;
    json_array_foreach (json_object_get(document, "units"), position, unit) {
        const OrbModel *model = orb_unit_model(unit);
        json_t *copy = annotated_copy(unit, model);
        json_object_set(copy, "name", json_array_get(names, position));
        json_object_set_new(copy, "suspects", orb_unit_suspects(unit));
        json_object_set_new(copy, "results", cases_to_json(unit, model));
        json_array_append_new(units, copy);
    }
    return units;
}

void orb_run_write_html(FILE *stream, const json_t *document)
{
    json_auto_t *page = json_copy((json_t *)document);
    json_t *differences = orb_batch_differences(document);
    g_autoptr(OrbDocument) questions =
        orb_document_load_embedded("vectors/questions.json", NULL, NULL);
    json_object_set_new(page, "units", units_to_json(document));
    json_object_set_new(page, "models", models_to_json());
    json_object_set_new(page, "has_yield", json_boolean(orb_batch_has_yield(document)));
    json_object_set_new(page, "outliers", orb_batch_outliers(document, differences));
    json_object_set_new(page, "differences", differences);
    json_object_set(page, "questions", json_object_get(questions->root, "questions"));

    g_autoptr(GString) fallback = g_string_new(NULL);
    orb_text_report(fallback, &(OrbStyle){.utf8 = true}, document, false);
    orb_html_begin(stream, "run", "orbcheck run report");
    orb_html_data(stream, "run", page);
    orb_html_end(stream, "run", fallback->str);
}
