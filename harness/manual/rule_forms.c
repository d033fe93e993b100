/* The hex, decimal and ASCII forms of a command must be the same bytes, wherever they stand. */
#include "harness/manual/rules.h"

#include "decoders/protocol/model.h"
#include "harness/manual/claims.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_FORM_NUMBERS = 8, /* as the schema allows */
    NOTATION_ASCII = 0,
};

static const struct {
    const char *key;
    int base;
} notations[] = {{"hex", 16}, {"decimal", 10}, {"ascii", NOTATION_ASCII}};

/* What follows the prefix: the opcode, then any fixed bytes. Empty if the form is not printed. */
typedef struct {
    unsigned long numbers[MAX_FORM_NUMBERS];
    size_t count;
} Form;

static Form read_form(const json_t *claim, size_t notation)
{
    Form form = {0};
    const char *text = orb_json_string(claim, notations[notation].key);
    if (text && notations[notation].base == NOTATION_ASCII) {
        return (Form){{(unsigned char)text[0]}, 1};
    }
    for (const char *start = text; text && *text && form.count < MAX_FORM_NUMBERS;) {
        char *end;
        const unsigned long number = strtoul(text, &end, notations[notation].base);
        if (text != start || number != ORB_PREFIX || !*end) {
            form.numbers[form.count++] = number;
        }
        text = end;
    }
    return form;
}

/* An index may stop after the opcode, so only what both print is compared. */
static bool forms_agree(const Form *left, const Form *right)
{
    const size_t count = MIN(left->count, right->count);
    return memcmp(left->numbers, right->numbers, count * sizeof *left->numbers) == 0;
}

static bool claims_agree(const json_t *left, const json_t *right)
{
    Form others[G_N_ELEMENTS(notations)];
    for (size_t i = 0; i < G_N_ELEMENTS(notations); i++) {
        others[i] = read_form(right, i);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(notations); i++) {
        const Form form = read_form(left, i);
        for (size_t j = 0; j < G_N_ELEMENTS(notations); j++) {
            if (!forms_agree(&form, &others[j])) {
                return false;
            }
        }
    }
    return true;
}

static char *describe(const json_t *claim)
{
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(notations); i++) {
        const char *printed = orb_json_string(claim, notations[i].key);
        const bool is_ascii = notations[i].base == NOTATION_ASCII;
        if (printed) {
            g_string_append_printf(text, is_ascii ? "%s%s '%s'" : "%s%s %s", text->len ? ", " : "",
                                   is_ascii ? "ASCII" : notations[i].key, printed);
        }
    }
    return g_string_free(text, FALSE);
}

/* A host that copied the misprint sends another opcode, and that is what a capture would hold. */
static void depend_on_misprints(json_t *draft, const json_t *claim)
{
    for (size_t i = 0; i < G_N_ELEMENTS(notations); i++) {
        const Form form = read_form(claim, i);
        g_autofree char *opcode = g_strdup_printf("%02lX", form.numbers[0]);
        if (form.count && form.numbers[0] <= UINT8_MAX &&
            strcmp(opcode, orb_json_string(claim, "opcode")) != 0) {
            json_array_append_new(json_object_get(draft, "when"),
                                  json_pack("{ss}", "opcode", opcode));
        }
    }
}

/* `chapter` is NULL if the claim contradicts itself. */
static void report(const OrbRuleRun *run, const json_t *claim, const json_t *chapter)
{
    const char *opcode = orb_json_string(claim, "opcode");
    g_autofree char *subject =
        g_strdup_printf("fe%s-in-%s", opcode, orb_json_string(claim, "section"));
    g_autofree char *forms = describe(claim);
    json_t *draft = orb_draft_open(run, subject, "The forms of FE %s disagree%s: %s.", opcode,
                                   chapter ? " with its chapter" : "", forms);
    if (chapter) {
        g_autofree char *defined = describe(chapter);
        orb_draft_cite(draft, run->manual, chapter, "The command is %s.", defined);
    }
    orb_draft_cite(draft, run->manual, claim, "The command is %s.", forms);
    if (json_is_true(json_object_get(claim, "doubtful"))) {
        json_object_set_new(draft, "artefact", json_true());
        json_object_set_new(draft, "impact", json_string("editorial"));
    } else {
        depend_on_misprints(draft, claim);
    }
}

/* A sound one of an opcode's `definitions` that `claim` contradicts, unless another fits it. */
static const json_t *find_contradicted(const json_t *definitions, const json_t *claim)
{
    size_t i;
    const json_t *command;
    json_array_foreach (definitions, i, command) {
        if (claims_agree(command, claim) || !claims_agree(command, command)) {
            return NULL;
        }
    }
    return json_array_get(definitions, 0);
}

static void check(const OrbRuleRun *run)
{
    const json_t *commands = json_object_get(run->manual, "commands");
    json_auto_t *defined = orb_claims_by_opcode(commands);
    json_auto_t *claims = orb_claims_forms(run->manual);
    size_t i;
    const json_t *claim;
    json_array_foreach (claims, i, claim) {
        if (!claims_agree(claim, claim)) {
            report(run, claim, NULL);
        } else if (i >= json_array_size(commands)) {
            const json_t *chapter = find_contradicted(
                json_object_get(defined, orb_json_string(claim, "opcode")), claim);
            if (chapter) {
                report(run, claim, chapter);
            }
        }
    }
}

const OrbRule orb_rule_forms = {
    .name = "forms",
    .check_one = check,
    .effect = "A host that copies the odd form out sends another command.",
    .reading = "The opcode in the model's command table.",
    .why = "A command has one opcode, and the table takes it from the forms that agree.",
};
