#include "harness/random/sequence.h"

#include "decoders/support/hex.h"

static json_t *step_for(GBytes *operation, const OrbCommand *command)
{
    gsize length;
    const uint8_t *bytes = g_bytes_get_data(operation, &length);
    if (!command) {
        return json_pack("{s:o}", "send", json_sprintf("'%.*s'", (int)length, (const char *)bytes));
    }
    json_t *step =
        json_pack("{s:o, s:s}", "send", orb_hex_to_json(bytes, length), "note", command->name);
    if (command->reply == ORB_REPLY_FIXED) {
        /* What a unit answers is its own, except that no key was pressed. */
        json_t *reply = command->action == ORB_ACTION_POLL_KEY
                            ? json_string("00")
                            : json_sprintf("?\?*%u", command->reply_length);
        json_object_set_new(step, "expect", json_pack("{s:o}", "reply", reply));
    }
    return step;
}

OrbVector *orb_sequence_to_vector(OrbOracle *oracle, const OrbModel *model, const char *id,
                                  const GPtrArray *operations)
{
    json_t *expectation = orb_oracle_expect(oracle, operations);
    if (!expectation) {
        return NULL;
    }
    json_t *steps = json_array();
    json_t *opcodes = json_array();
    json_t *sections = json_array();
    for (size_t i = 0; i < operations->len; i++) {
        const OrbCommand *command = orb_operation_command(model, operations->pdata[i]);
        json_array_append_new(steps, step_for(operations->pdata[i], command));
        orb_json_add_once(sections, command ? command->section : model->sections[ORB_TOPIC_TEXT]);
        if (command) {
            g_autofree char *opcode = orb_hex_format(&command->opcode, 1);
            orb_json_add_once(opcodes, opcode);
        }
    }
    json_array_append_new(steps, json_pack("{s:o}", "expect", expectation));
    json_auto_t *source =
        json_pack("{s:s, s:s, s:b, s:o, s:{s:o}, s:o}", "id", id, "title",
                  "A random sequence does what it does on the simulator", "recorded", true,
                  "opcodes", opcodes, "cites", model->name, sections, "steps", steps);
    return orb_vector_new(NULL, source, NULL);
}
