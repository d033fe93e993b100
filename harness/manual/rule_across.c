/* Manuals must agree on facts that belong to the whole family, and not to one model. */
#include "harness/manual/rules.h"

#include "harness/manual/claims.h"
#include "harness/manual/quantity.h"

/* Groups a copy of `claim` that also holds its "manual", so that it can be cited. */
static void add_statement(json_t *groups, const char *name, json_t *manual, json_t *claim)
{
    json_auto_t *statement = json_copy(claim);
    json_object_set(statement, "manual", manual);
    orb_claims_group(groups, name, statement);
}

/* Whether `manual` says the same as `statement` somewhere. */
static bool shares(const json_t *statements, const json_t *manual, const json_t *statement)
{
    size_t i;
    const json_t *other;
    json_array_foreach (statements, i, other) {
        if (json_object_get(other, "manual") == manual && orb_quantity_agrees(other, statement)) {
            return true;
        }
    }
    return false;
}

/* A manual that gives two values is at odds with itself, which another rule reports. */
static bool has_consensus(const json_t *statements)
{
    const size_t count = json_array_size(statements);
    for (size_t candidate = 0; candidate < count; candidate++) {
        bool shared = true;
        for (size_t i = 0; i < count && shared; i++) {
            shared = shares(statements, json_object_get(json_array_get(statements, i), "manual"),
                            json_array_get(statements, candidate));
        }
        if (shared) {
            return true;
        }
    }
    return false;
}

static void report_disputes(const OrbRuleRun *run, json_t *groups)
{
    const char *name;
    const json_t *statements;
    json_object_foreach (groups, name, statements) {
        if (has_consensus(statements)) {
            continue;
        }
        g_autofree char *values = orb_quantity_format_all(statements);
        json_t *draft = orb_draft_open(run, name, "The manuals give the %s %s.", name, values);
        size_t i;
        const json_t *statement;
        json_array_foreach (statements, i, statement) {
            g_autofree char *value = orb_quantity_format(statement);
            orb_draft_cite(draft, json_object_get(statement, "manual"), statement, "The %s is %s.",
                           name, value);
        }
    }
}

static void check_shared_facts(const OrbRuleRun *run)
{
    json_auto_t *groups = json_object();
    size_t i;
    json_t *manual;
    json_array_foreach (run->manuals, i, manual) {
        size_t j;
        json_t *claim;
        json_array_foreach (json_object_get(manual, "values"), j, claim) {
            if (json_is_true(json_object_get(claim, "shared"))) {
                add_statement(groups, orb_json_string(claim, "of"), manual, claim);
            }
        }
    }
    report_disputes(run, groups);
}

/* An entry of the table is two statements: the product's code, and the code's product. */
static void add_module_types(json_t *groups, json_t *manual, const json_t *table)
{
    json_t *section = json_object_get(table, "section");
    const char *code;
    const json_t *entry;
    json_object_foreach (json_object_get(table, "products"), code, entry) {
        const char *product = json_string_value(entry);
        if (!product) {
            continue; /* unused when that manual was written */
        }
        const char *const sides[][3] = {{"product of type ", code, product},
                                        {"type of the ", product, code}};
        for (size_t i = 0; i < G_N_ELEMENTS(sides); i++) {
            g_autofree char *name = g_strconcat(sides[i][0], sides[i][1], NULL);
            json_auto_t *statement =
                json_pack("{sO sO ss}", "manual", manual, "section", section, "value", sides[i][2]);
            orb_claims_group(groups, name, statement);
        }
    }
}

static void check_module_types(const OrbRuleRun *run)
{
    json_auto_t *groups = json_object();
    size_t i;
    json_t *manual;
    json_array_foreach (run->manuals, i, manual) {
        size_t j;
        const json_t *table;
        json_array_foreach (json_object_get(manual, "module_types"), j, table) {
            add_module_types(groups, manual, table);
        }
    }
    report_disputes(run, groups);
}

const OrbRule orb_rule_shared_fact = {
    .name = "shared-fact",
    .check_all = check_shared_facts,
    .effect = "What is learnt from one manual may be wrong for a unit of the other model.",
    .reading = "Each model follows its own manual.",
    .why = "The claims alone cannot say which manual is right.",
};

const OrbRule orb_rule_module_type = {
    .name = "module-type",
    .check_all = check_module_types,
    .effect = "A host that identifies displays from one table may name this product wrongly.",
    .reading = "Each model answers with the type that its own manual gives it.",
    .why = "A manual is most likely to be right about its own product.",
};
