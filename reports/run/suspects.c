#include "reports/run/suspects.h"

#include "decoders/protocol/parser.h"
#include "decoders/support/hex.h"
#include "reports/run/wording.h"

enum {
    FEWEST_FAILURES = 3,
};

/* Adds one to the count of each command that the failure sent, however often it did. */
static void count_commands(const OrbModel *model, const json_t *failure,
                           size_t counts[UINT8_MAX + 1])
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    orb_hex_parse(orb_json_string(failure, "sent"), bytes);
    bool counted[UINT8_MAX + 1] = {false};
    OrbParser parser;
    orb_parser_init(&parser, model);
    for (size_t at = 0; at < bytes->len;) {
        OrbToken token;
        at += orb_parser_next(&parser, bytes->data + at, bytes->len - at, &token);
        if (token.kind == ORB_TOKEN_COMMAND && !counted[token.command->opcode]) {
            counted[token.command->opcode] = true;
            counts[token.command->opcode]++;
        }
    }
}

json_t *orb_unit_suspects(const json_t *unit)
{
    const OrbModel *model = orb_unit_model(unit);
    size_t counts[UINT8_MAX + 1] = {0};
    size_t failures = 0;
    json_auto_t *cases = orb_unit_cases(unit);
    const char *id;
    const json_t *result;
    json_object_foreach (cases, id, result) {
        if (model && orb_verdict_of(result) == ORB_VERDICT_FAIL) {
            count_commands(model, json_object_get(result, "failure"), counts);
            failures++;
        }
    }
    json_t *phrases = json_array();
    for (unsigned opcode = 0; failures >= FEWEST_FAILURES && opcode <= UINT8_MAX; opcode++) {
        if (counts[opcode] == failures) {
            g_autofree char *digits = g_strdup_printf("%02X", opcode);
            g_autofree char *command = orb_wording_command(model, digits);
            json_array_append_new(
                phrases, json_sprintf("all %zu failed vectors send %s", failures, command));
        }
    }
    return phrases;
}
