#include "harness/suite/routines.h"

#include "decoders/support/hex.h"

static bool read_undo(OrbRoutines *routines, const json_t *command, GError **error)
{
    const char *text = orb_json_string(command, "undo");
    const guint64 opcode = g_ascii_strtoull(orb_json_string(command, "opcode"), NULL, 16);
    g_autoptr(GError) problem = NULL;
    return !text || orb_pattern_parse(text, &routines->undo[opcode], &problem) ||
           orb_document_fail(routines->document, command, "undo", error, "%s", problem->message);
}

OrbRoutines *orb_routines_load(const OrbModel *model, GError **error)
{
    g_autofree char *path = g_strdup_printf("vectors/%s/routines.json", model->name);
    g_autoptr(OrbRoutines) routines = g_new0(OrbRoutines, 1);
    routines->document = orb_document_load_embedded(path, "routines", error);
    if (!routines->document) {
        return NULL;
    }

    const json_t *setup = json_object_get(routines->document->root, "setup");
    routines->setup_count = json_array_size(setup);
    routines->setup = g_new0(OrbSetupCommand, routines->setup_count);
    for (size_t i = 0; i < routines->setup_count; i++) {
        const json_t *entry = json_array_get(setup, i);
        routines->setup[i] = (OrbSetupCommand){g_byte_array_new(), json_object_get(entry, "after")};
        orb_hex_parse(orb_json_string(entry, "send"), routines->setup[i].bytes);
    }

    const json_t *commands = json_object_get(routines->document->root, "commands");
    for (size_t i = 0; i < json_array_size(commands); i++) {
        if (!read_undo(routines, json_array_get(commands, i), error)) {
            return NULL;
        }
    }
    return g_steal_pointer(&routines);
}

void orb_routines_free(OrbRoutines *routines)
{
    if (!routines) {
        return;
    }
    for (size_t i = 0; i < routines->setup_count; i++) {
        g_byte_array_unref(routines->setup[i].bytes);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(routines->undo); i++) {
        orb_pattern_clear(&routines->undo[i]);
    }
    g_free(routines->setup);
    orb_document_free(routines->document);
    g_free(routines);
}

bool orb_setup_command_follows(const OrbSetupCommand *command, uint8_t opcode)
{
    g_autofree char *hex = orb_hex_format(&opcode, 1);
    return orb_json_contains(command->after, hex);
}

bool orb_routines_setup_sends(const OrbRoutines *routines, uint8_t opcode)
{
    for (size_t i = 0; i < routines->setup_count; i++) {
        if (routines->setup[i].bytes->data[1] == opcode) {
            return true;
        }
    }
    return false;
}

bool orb_routines_setup_covers(const OrbRoutines *routines, uint8_t opcode)
{
    for (size_t i = 0; i < routines->setup_count; i++) {
        if (orb_setup_command_follows(&routines->setup[i], opcode)) {
            return true;
        }
    }
    return orb_routines_setup_sends(routines, opcode);
}
