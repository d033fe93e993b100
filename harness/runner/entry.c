#include "harness/runner/entry.h"

#include "decoders/support/hex.h"

static json_t *new_result(const char *id, const char *title)
{
    return json_pack("{s:s, s:s, s:[], s:s, s:[]}", "id", id, "title", title, "opcodes", "verdict",
                     orb_verdict_name(ORB_VERDICT_ERROR), "cites");
}

static void add_cite(json_t *result, const OrbModel *model, const char *section)
{
    json_array_append_new(json_object_get(result, "cites"),
                          json_pack("{s:s, s:s}", "model", model->name, "section", section));
}

json_t *orb_entry_new(const OrbVector *vector, const OrbModel *model)
{
    json_t *result = new_result(vector->id, vector->title);
    json_object_set_new(result, "opcodes", json_deep_copy(vector->opcodes));
    const json_t *sections = json_object_get(vector->cites, model->name);
    for (size_t i = 0; i < json_array_size(sections); i++) {
        add_cite(result, model, json_string_value(json_array_get(sections, i)));
    }
    return result;
}

json_t *orb_entry_new_check(const char *id, const char *title, const OrbModel *model,
                            OrbAction action)
{
    json_t *result = new_result(id, title);
    for (const OrbModel *const *each = orb_models(); *each; each++) {
        const OrbCommand *command = orb_model_action(*each, action);
        if (command && (!model || *each == model)) {
            g_autofree char *opcode = orb_hex_format(&command->opcode, 1);
            orb_json_add_once(json_object_get(result, "opcodes"), opcode);
            add_cite(result, *each, command->section);
        }
    }
    return result;
}

void orb_entry_judge(json_t *result, OrbVerdict verdict, const char *reason)
{
    orb_verdict_set(result, verdict);
    if (reason) {
        json_object_set_new(result, "reason", orb_json_text(reason));
    }
}

bool orb_entry_is(const json_t *result, OrbVerdict verdict)
{
    return orb_verdict_of(result) == verdict;
}

json_t *orb_entry_list(json_t *result, const char *key)
{
    if (!json_object_get(result, key)) {
        json_object_set_new(result, key, json_array());
    }
    return json_object_get(result, key);
}
