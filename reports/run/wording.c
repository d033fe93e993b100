#include "reports/run/wording.h"

#include "decoders/support/hex.h"
#include "reports/style.h"

char *orb_wording_command(const OrbModel *model, const char *opcode)
{
    uint8_t byte;
    const OrbCommand *command =
        model && orb_hex_parse_exact(opcode, &byte, 1) ? orb_model_command(model, byte) : NULL;
    return g_strdup_printf("%02X %s%s%s", ORB_PREFIX, opcode ? opcode : "??", command ? " " : "",
                           command ? command->name : "");
}

char *orb_wording_commands(const OrbModel *model, const json_t *result)
{
    GString *text = g_string_new(NULL);
    size_t index;
    const json_t *opcode;
    json_array_foreach (json_object_get(result, "opcodes"), index, opcode) {
        g_autofree char *command = orb_wording_command(model, json_string_value(opcode));
        g_string_append_printf(text, "%s%s", index > 0 ? ", " : "", command);
    }
    return g_string_free(text, FALSE);
}

char *orb_wording_cites(const json_t *cites)
{
    json_auto_t *by_model = json_object();
    size_t index;
    const json_t *cite;
    json_array_foreach (cites, index, cite) {
        orb_result_add_once(orb_result_list(by_model, orb_result_text(cite, "model")),
                            orb_result_text(cite, "section"));
    }

    GString *text = g_string_new(NULL);
    const char *name;
    const json_t *sections;
    json_object_foreach (by_model, name, sections) {
        const OrbModel *model = orb_model_find(name, NULL);
        g_autofree char *list = orb_result_join(sections, ", ");
        g_string_append_printf(text, "%s%s manual", text->len ? "; " : "", name);
        if (model) {
            g_string_append_printf(text, ", revision %s", model->revision);
        }
        g_string_append_printf(text, ", section%s %s", orb_plural(json_array_size(sections)), list);
    }
    return g_string_free(text, FALSE);
}

char *orb_wording_regression(const json_t *regression)
{
    const char *was = orb_result_text(regression, "was");
    const char *now = orb_json_string(regression, "now");
    return now ? g_strdup_printf("fell from %s to %s", was, now)
               : g_strdup_printf("vanished; it was %s", was);
}

char *orb_wording_some(const json_t *array, size_t limit)
{
    const size_t count = json_array_size(array);
    const size_t shown = count - 1 <= limit ? count : MIN(limit, count);
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < shown; i++) {
        g_string_append_printf(text, "%s%s", i > 0 ? ", " : "",
                               json_string_value(json_array_get(array, i)));
    }
    if (shown < count) {
        g_string_append_printf(text, " and %zu more", count - shown);
    }
    return g_string_free(text, FALSE);
}

char *orb_wording_readings(const json_t *object)
{
    GString *text = g_string_new(NULL);
    json_t *readings = json_object_get(object, "readings");
    const char *question;
    const json_t *reading;
    json_object_foreach (readings, question, reading) {
        g_string_append_printf(text, "%s%s=%s", text->len ? " " : "", question,
                               json_string_value(reading));
    }
    return g_string_free(text, FALSE);
}
