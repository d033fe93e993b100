#include "harness/manual/findings.h"

#include "harness/manual/finding.h"
#include "harness/manual/manuals.h"
#include "harness/manual/rules.h"

#include <string.h>

enum {
    ANY_ARGUMENTS = -1,
};

/* An entry of a finding's "when": a command that depends on it. */
typedef struct {
    const OrbFinding *finding;
    json_int_t byte; /* the index of an argument byte, or ANY_ARGUMENTS */
    uint8_t min;
    uint8_t max;
} Condition;

struct OrbFindings {
    json_t *sources;                   /* by id; they hold the text */
    GPtrArray *all;                    /* of OrbFinding */
    GArray *conditions[UINT8_MAX + 1]; /* by opcode; NULL where there are none */
};

static void annotate(json_t *drafts, const json_t *annotations)
{
    size_t i;
    json_t *annotation;
    json_array_foreach (annotations, i, annotation) {
        size_t j;
        const json_t *id;
        json_array_foreach (json_object_get(annotation, "ids"), j, id) {
            json_t *draft = json_object_get(drafts, json_string_value(id));
            if (draft) {
                json_object_update(draft, annotation);
            }
        }
    }
}

static int compare_findings(const void *left, const void *right)
{
    const OrbFinding *first = *(const OrbFinding *const *)left;
    const OrbFinding *second = *(const OrbFinding *const *)right;
    return first->impact != second->impact ? (int)first->impact - (int)second->impact
                                           : strcmp(first->id, second->id);
}

static void index_conditions(OrbFindings *findings, const OrbFinding *finding)
{
    size_t i;
    const json_t *when;
    json_array_foreach (json_object_get(json_object_get(findings->sources, finding->id), "when"), i,
                        when) {
        GArray **list = &findings->conditions[orb_finding_opcode(json_object_get(when, "opcode"))];
        if (!*list) {
            *list = g_array_new(FALSE, FALSE, sizeof(Condition));
        }
        const Condition condition = {
            .finding = finding,
            .byte = orb_json_integer(when, "byte", ANY_ARGUMENTS),
            .min = (uint8_t)orb_json_integer(when, "min", 0),
            .max = (uint8_t)orb_json_integer(when, "max", UINT8_MAX),
        };
        g_array_append_val(*list, condition);
    }
}

OrbFindings *orb_findings_derive(const OrbManuals *manuals)
{
    OrbFindings *findings = g_new0(OrbFindings, 1);
    findings->sources = orb_rules_apply(manuals->claims);
    annotate(findings->sources, manuals->annotations);
    size_t i;
    json_t *source;
    json_array_foreach (manuals->curated, i, source) {
        json_object_set(findings->sources, orb_json_string(source, "id"), source);
    }

    findings->all = g_ptr_array_new_with_free_func((GDestroyNotify)orb_finding_free);
    const char *id;
    json_object_foreach (findings->sources, id, source) {
        g_ptr_array_add(findings->all, orb_finding_new(source));
    }
    g_ptr_array_sort(findings->all, compare_findings);
    for (i = 0; i < findings->all->len; i++) {
        index_conditions(findings, findings->all->pdata[i]);
    }
    return findings;
}

OrbFindings *orb_findings_load(const char *folder, GError **error)
{
    g_autoptr(OrbManuals) manuals = orb_manuals_load(folder, error);
    return manuals ? orb_findings_derive(manuals) : NULL;
}

void orb_findings_free(OrbFindings *findings)
{
    if (!findings) {
        return;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(findings->conditions); i++) {
        g_clear_pointer(&findings->conditions[i], g_array_unref);
    }
    g_ptr_array_unref(findings->all);
    json_decref(findings->sources);
    g_free(findings);
}

size_t orb_findings_count(const OrbFindings *findings)
{
    return findings->all->len;
}

const OrbFinding *orb_findings_get(const OrbFindings *findings, size_t index)
{
    return findings->all->pdata[index];
}

const OrbFinding *orb_findings_find(const OrbFindings *findings, const char *id)
{
    for (size_t i = 0; i < findings->all->len; i++) {
        if (strcmp(orb_findings_get(findings, i)->id, id) == 0) {
            return orb_findings_get(findings, i);
        }
    }
    return NULL;
}

static bool shares_opcode(const OrbFinding *finding, const OrbVectorBasis *vector)
{
    for (size_t i = 0; i < vector->opcode_count; i++) {
        if (memchr(finding->opcodes, vector->opcodes[i], finding->opcode_count)) {
            return true;
        }
    }
    return false;
}

/* Whether the fault is in that model's manual: in one of `sections`, or anywhere if that is NULL.
 */
static bool lies_in(const OrbFinding *finding, const char *model, const char *const *sections)
{
    for (size_t i = 0; i < finding->cite_count; i++) {
        const OrbFindingCite *cite = &finding->cites[i];
        if (!cite->is_context && g_ascii_strcasecmp(cite->model, model) == 0 &&
            (!sections || g_strv_contains(sections, cite->section))) {
            return true;
        }
    }
    return false;
}

static bool touches(const OrbVectorBasis *vector, const OrbFinding *finding)
{
    if (finding->question) {
        return vector->questions && g_strv_contains(vector->questions, finding->question);
    }
    return finding->opcode_count
               ? shares_opcode(finding, vector)
               : vector->sections && lies_in(finding, vector->model, vector->sections);
}

GPtrArray *orb_findings_for_vector(const OrbFindings *findings, const OrbVectorBasis *vector)
{
    GPtrArray *touched = g_ptr_array_new();
    for (size_t i = 0; i < findings->all->len; i++) {
        const OrbFinding *finding = orb_findings_get(findings, i);
        if (finding->impact == ORB_IMPACT_PROTOCOL && touches(vector, finding) &&
            lies_in(finding, vector->model, NULL)) {
            g_ptr_array_add(touched, (gpointer)finding);
        }
    }
    return touched;
}

static bool holds(const Condition *condition, const char *model, const uint8_t *arguments,
                  size_t length)
{
    if (condition->byte != ANY_ARGUMENTS &&
        ((size_t)condition->byte >= length || arguments[condition->byte] < condition->min ||
         arguments[condition->byte] > condition->max)) {
        return false;
    }
    return lies_in(condition->finding, model, NULL);
}

size_t orb_findings_for_command(const OrbFindings *findings, const char *model, uint8_t opcode,
                                const uint8_t *arguments, size_t length, const OrbFinding **found,
                                size_t capacity)
{
    const GArray *conditions = findings->conditions[opcode];
    size_t count = 0;
    for (guint i = 0; conditions && i < conditions->len && count < capacity; i++) {
        const Condition *condition = &g_array_index(conditions, Condition, i);
        /* A finding's conditions are neighbours, so this keeps it from being given twice. */
        const bool is_new = count == 0 || found[count - 1] != condition->finding;
        if (is_new && holds(condition, model, arguments, length)) {
            found[count++] = condition->finding;
        }
    }
    return count;
}
