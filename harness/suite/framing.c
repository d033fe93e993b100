#include "harness/suite/framing.h"

#include "decoders/support/hex.h"

static const char plain_suffix[] = "takes-no-more";

static bool add_probe(const OrbModel *model, const OrbRoutines *routines, const json_t *entry,
                      const char *suffix, const GByteArray *bytes, GPtrArray *vectors,
                      GError **error)
{
    const char *opcode = orb_json_string(entry, "opcode");
    const OrbCommand *command = orb_model_command(model, bytes->data[1]);
    if (!command) {
        return orb_document_fail(routines->document, entry, "opcode", error,
                                 "%s has no such command", model->name);
    }
    const json_t *stated = json_object_get(entry, "expect");
    json_auto_t *source =
        json_pack("{s:o, s:o, s:[s], s:{s:[s]}, s:O*, s:[{s:o, s:o}]}", "id",
                  json_sprintf("framing/%s-%s", opcode, suffix), "title",
                  json_sprintf("%s takes no %s argument bytes than the manual gives it",
                               command->name, suffix == plain_suffix ? "more" : "fewer"),
                  "opcodes", opcode, "cites", model->name, command->section, "interface",
                  json_object_get(entry, "interface"), "steps", "send",
                  orb_hex_to_json(bytes->data, bytes->len), "expect",
                  stated ? json_deep_copy(stated) : json_pack("{s:b}", "silence", true));
    OrbVector *vector = orb_vector_new(routines->document, source, error);
    if (!vector) {
        return false;
    }
    vector->is_probe = true;
    g_ptr_array_add(vectors, vector);
    return true;
}

static bool add_probes_of(const OrbModel *model, const OrbRoutines *routines, const json_t *entry,
                          GPtrArray *vectors, GError **error)
{
    static const uint8_t no_serial[ORB_SERIAL_LENGTH] = {0};
    const char *sample = orb_json_string(entry, "sample");
    if (!sample) {
        return true;
    }
    g_auto(OrbPattern) pattern = {0};
    g_autoptr(GError) problem = NULL;
    if (!orb_pattern_parse(sample, &pattern, &problem)) {
        return orb_document_fail(routines->document, entry, "sample", error, "%s",
                                 problem->message);
    }
    g_autoptr(GByteArray) bytes = orb_pattern_expand(&pattern, no_serial);
    if (!add_probe(model, routines, entry, plain_suffix, bytes, vectors, error)) {
        return false;
    }
    if (bytes->len == 2 || json_is_false(json_object_get(entry, "stray_argument"))) {
        return true;
    }
    bytes->data[bytes->len - 1] = ORB_PREFIX;
    g_byte_array_append(bytes, &orb_model_action(model, ORB_ACTION_READ_TYPE)->opcode, 1);
    return add_probe(model, routines, entry, "takes-no-fewer", bytes, vectors, error);
}

bool orb_framing_add_probes(const OrbModel *model, const OrbRoutines *routines, GPtrArray *vectors,
                            GError **error)
{
    const json_t *commands = json_object_get(routines->document->root, "commands");
    for (size_t i = 0; i < json_array_size(commands); i++) {
        if (!add_probes_of(model, routines, json_array_get(commands, i), vectors, error)) {
            return false;
        }
    }
    return true;
}

uint8_t orb_probe_opcode(const OrbVector *probe)
{
    return probe->steps[0].bytes.slots[1].value;
}

bool orb_probe_is_plain(const OrbVector *probe)
{
    return g_str_has_suffix(probe->id, plain_suffix);
}
