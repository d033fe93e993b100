/* The claims and the command tables were each taken from the manuals, so they check each other. */
#include "harness/manual/claims.h"

#include "decoders/protocol/model.h"
#include "harness/manual/finding.h"
#include "harness/manual/manuals.h"
#include "harness/manual/rules.h"

#include <criterion/criterion.h>

static bool has_claim(const json_t *claims, const OrbCommand *command)
{
    size_t i;
    const json_t *claim;
    json_array_foreach (claims, i, claim) {
        const json_t *opcode = json_object_get(claim, "opcode");
        if (opcode && orb_finding_opcode(opcode) == command->opcode &&
            g_str_equal(orb_json_string(claim, "section"), command->section)) {
            return true;
        }
    }
    return false;
}

Test(claims, every_command_of_a_model_stands_in_its_section)
{
    g_autoptr(OrbManuals) manuals = orb_manuals_load(NULL, NULL);
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        const json_t *manual = orb_manuals_find(manuals, (*model)->name, NULL);
        cr_assert_not_null(manual, "%s", (*model)->name);
        cr_expect_str_eq(orb_json_string(manual, "revision"), (*model)->revision);
        cr_expect_eq(orb_json_integer(orb_claims_geometry(manual), "columns", 0),
                     (*model)->columns);
        cr_expect_eq(orb_json_integer(orb_claims_geometry(manual), "rows", 0), (*model)->rows);
        for (size_t i = 0; i < (*model)->command_count; i++) {
            const OrbCommand *command = &(*model)->commands[i];
            cr_expect(has_claim(json_object_get(manual, "commands"), command) ||
                          has_claim(json_object_get(manual, "uses"), command),
                      "%s FE %02X in %s", (*model)->name, command->opcode, command->section);
        }
    }
}

static json_int_t count_argument_bytes(const OrbCommand *command)
{
    json_int_t count = 0;
    for (size_t i = 0; i < command->argument_count; i++) {
        count += command->arguments[i].size;
    }
    return count;
}

static bool is_in_a_finding(const OrbFindings *findings, const OrbModel *model, uint8_t opcode)
{
    for (size_t i = 0; i < orb_findings_count(findings); i++) {
        const OrbFinding *finding = orb_findings_get(findings, i);
        for (size_t j = 0; finding->question && j < finding->opcode_count; j++) {
            if (finding->opcodes[j] == opcode && orb_finding_concerns(finding, model->name)) {
                return true;
            }
        }
    }
    return false;
}

Test(claims, a_model_departs_from_a_claimed_command_only_over_an_open_question)
{
    static const char *const printed[] = {
        [ORB_STORED_NEVER] = "no",
        [ORB_STORED_IF_REMEMBER] = "yes",
        [ORB_STORED_ALWAYS] = "always",
        [ORB_STORED_ONCE] = "always",
    };
    g_autoptr(OrbManuals) manuals = orb_manuals_load(NULL, NULL);
    g_autoptr(OrbFindings) findings = orb_findings_derive(manuals);
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        const json_t *manual = orb_manuals_find(manuals, (*model)->name, NULL);
        size_t i;
        const json_t *claim;
        json_array_foreach (json_object_get(manual, "commands"), i, claim) {
            const uint8_t opcode = orb_finding_opcode(json_object_get(claim, "opcode"));
            const OrbCommand *command = orb_model_command(*model, opcode);
            cr_assert_not_null(command, "%s lacks FE %02X", (*model)->name, opcode);
            const json_int_t bytes = count_argument_bytes(command);
            cr_expect_eq(orb_json_integer(claim, "arguments", bytes), bytes, "%s FE %02X",
                         (*model)->name, opcode);
            const char *remembered = orb_json_string(claim, "remembered");
            cr_expect(g_str_equal(remembered ? remembered : "no", printed[command->persistence]) ||
                          is_in_a_finding(findings, *model, opcode),
                      "%s FE %02X", (*model)->name, opcode);
        }
    }
}

Test(claims, no_annotation_is_stale_and_only_editorial_findings_lack_one)
{
    g_autoptr(OrbManuals) manuals = orb_manuals_load(NULL, NULL);
    json_auto_t *drafts = orb_rules_apply(manuals->claims);
    size_t i;
    const json_t *annotation;
    json_array_foreach (manuals->annotations, i, annotation) {
        size_t j;
        const json_t *id;
        json_array_foreach (json_object_get(annotation, "ids"), j, id) {
            cr_expect_eq(json_object_del(drafts, json_string_value(id)), 0, "stale: %s",
                         json_string_value(id));
        }
    }
    const char *id;
    const json_t *draft;
    json_object_foreach (drafts, id, draft) {
        cr_expect_str_eq(orb_json_string(draft, "impact"), "editorial", "no annotation: %s", id);
    }
}
