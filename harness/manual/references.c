#include "harness/manual/references.h"

#include "harness/manual/claims.h"

typedef struct {
    const OrbManuals *manuals;
    GPtrArray *problems;
} Checker;

/* `kind` and `name` say who cites. */
static void check_cite(const Checker *checker, const char *kind, const char *name,
                       const char *model, const char *section)
{
    g_autoptr(GError) problem = NULL;
    if (!orb_manuals_check_cite(checker->manuals, model, section, &problem)) {
        g_ptr_array_add(checker->problems,
                        g_strdup_printf("%s \"%s\": %s", kind, name, problem->message));
    }
}

static void check_vector(const Checker *checker, const OrbVector *vector)
{
    json_t *cites = json_object_get(vector->source, "cites");
    const char *model;
    const json_t *sections;
    json_object_foreach (cites, model, sections) {
        for (size_t i = 0; i < json_array_size(sections); i++) {
            const char *section = json_string_value(json_array_get(sections, i));
            g_autoptr(GError) cause = NULL;
            g_autoptr(GError) placed = NULL;
            if (!orb_manuals_check_cite(checker->manuals, model, section, &cause)) {
                orb_document_fail(vector->document, cites, model, &placed, "%s", cause->message);
                g_ptr_array_add(checker->problems, g_strdup(placed->message));
            }
        }
    }
}

static void check_question(const Checker *checker, const json_t *question)
{
    const char *model;
    const json_t *sections;
    json_object_foreach (json_object_get(question, "cites"), model, sections) {
        for (size_t i = 0; i < json_array_size(sections); i++) {
            check_cite(checker, "question", orb_json_string(question, "id"), model,
                       json_string_value(json_array_get(sections, i)));
        }
    }
}

static void check_difference(const Checker *checker, const json_t *difference)
{
    const char *model;
    const json_t *cell;
    json_object_foreach (json_object_get(difference, "models"), model, cell) {
        const char *section = orb_json_string(cell, "section");
        if (section) {
            check_cite(checker, "difference", orb_json_string(difference, "topic"), model, section);
        }
    }
}

static void check_finding(const Checker *checker, const OrbFinding *finding,
                          const json_t *questions)
{
    for (size_t i = 0; i < finding->cite_count; i++) {
        check_cite(checker, "finding", finding->id, finding->cites[i].model,
                   finding->cites[i].section);
    }
    if (finding->question && !orb_claims_find(questions, "id", finding->question)) {
        g_ptr_array_add(checker->problems,
                        g_strdup_printf("finding \"%s\": there is no question \"%s\"", finding->id,
                                        finding->question));
    }
}

static void check_ids_differ(const Checker *checker, const json_t *curated)
{
    size_t i;
    const json_t *finding;
    json_array_foreach (curated, i, finding) {
        const char *id = orb_json_string(finding, "id");
        if (orb_claims_find(curated, "id", id) != finding) {
            g_ptr_array_add(checker->problems,
                            g_strdup_printf("finding \"%s\": the id is used twice", id));
        }
    }
}

GPtrArray *orb_references_check(const OrbManuals *manuals, const OrbFindings *findings,
                                const OrbSuite *suite)
{
    const Checker checker = {manuals, g_ptr_array_new_with_free_func(g_free)};
    const GPtrArray *vectors = orb_suite_vectors(suite);
    for (size_t i = 0; i < vectors->len; i++) {
        check_vector(&checker, vectors->pdata[i]);
    }
    const json_t *questions = orb_suite_questions(suite);
    for (size_t i = 0; i < json_array_size(questions); i++) {
        check_question(&checker, json_array_get(questions, i));
    }
    for (size_t i = 0; i < json_array_size(manuals->differences); i++) {
        check_difference(&checker, json_array_get(manuals->differences, i));
    }
    for (size_t i = 0; i < orb_findings_count(findings); i++) {
        check_finding(&checker, orb_findings_get(findings, i), questions);
    }
    check_ids_differ(&checker, manuals->curated);
    return checker.problems;
}
