#include "harness/manual/finding.h"

#include "decoders/support/document.h"
#include "decoders/support/hex.h"

#include <string.h>

static const struct {
    const char *name;
    const char *title;
    const char *meaning;
} impacts[ORB_IMPACT_COUNT] = {
    [ORB_IMPACT_PROTOCOL] = {"protocol", "Protocol", "what a host sends, or what it can expect"},
    [ORB_IMPACT_HARDWARE] = {"hardware", "Hardware", "wiring, ratings and dimensions"},
    [ORB_IMPACT_EDITORIAL] = {"editorial", "Editorial", "slips of wording, references and indexes"},
};

const char *orb_finding_origin_name(OrbFindingOrigin origin)
{
    return origin == ORB_ORIGIN_COMPUTED ? "computed" : "curated";
}

const char *orb_finding_impact_name(OrbFindingImpact impact)
{
    return impacts[impact].name;
}

const char *orb_finding_impact_title(OrbFindingImpact impact)
{
    return impacts[impact].title;
}

const char *orb_finding_impact_meaning(OrbFindingImpact impact)
{
    return impacts[impact].meaning;
}

static OrbFindingImpact read_impact(const char *name)
{
    OrbFindingImpact impact = ORB_IMPACT_PROTOCOL;
    while (impact < ORB_IMPACT_EDITORIAL && g_strcmp0(name, orb_finding_impact_name(impact)) != 0) {
        impact++;
    }
    return impact;
}

uint8_t orb_finding_opcode(const json_t *text)
{
    return (uint8_t)g_ascii_strtoull(json_string_value(text), NULL, 16);
}

/* Keeps a model's cites together, and joins what one section says. */
static void add_cite(GArray *cites, const char *model, const char *section, const json_t *claim)
{
    const char *says = orb_json_string(claim, "says");
    const bool is_context = json_is_true(json_object_get(claim, "context"));
    guint place = cites->len;
    for (guint i = 0; i < cites->len; i++) {
        OrbFindingCite *cite = &g_array_index(cites, OrbFindingCite, i);
        if (strcmp(cite->model, model) != 0) {
            continue;
        }
        place = i + 1;
        if (strcmp(cite->section, section) == 0) {
            g_autofree char *earlier = (char *)cite->claim;
            cite->claim = g_strjoin(" ", earlier, strstr(earlier, says) ? NULL : says, NULL);
            cite->is_context &= is_context;
            return;
        }
    }
    const OrbFindingCite cite = {model, section, g_strdup(says), is_context};
    g_array_insert_val(cites, place, cite);
}

static void read_cites(OrbFinding *finding, const json_t *claims)
{
    GArray *cites = g_array_new(FALSE, FALSE, sizeof(OrbFindingCite));
    size_t i;
    const json_t *claim;
    json_array_foreach (claims, i, claim) {
        const char *model;
        const json_t *sections;
        json_object_foreach (json_object_get(claim, "cites"), model, sections) {
            for (size_t j = 0; j < json_array_size(sections); j++) {
                add_cite(cites, model, json_string_value(json_array_get(sections, j)), claim);
            }
        }
    }
    finding->cite_count = cites->len;
    finding->cites = (OrbFindingCite *)(void *)g_array_free(cites, FALSE);
}

OrbFinding *orb_finding_new(const json_t *source)
{
    const json_t *listed = json_object_get(source, "opcodes");
    uint8_t *opcodes = g_malloc(json_array_size(listed));
    for (size_t i = 0; i < json_array_size(listed); i++) {
        opcodes[i] = orb_finding_opcode(json_array_get(listed, i));
    }
    OrbFinding *finding = g_new(OrbFinding, 1);
    *finding = (OrbFinding){
        .id = orb_json_string(source, "id"),
        .origin = json_object_get(source, "rule") ? ORB_ORIGIN_COMPUTED : ORB_ORIGIN_CURATED,
        .rule = orb_json_string(source, "rule"),
        .impact = read_impact(orb_json_string(source, "impact")),
        .summary = orb_json_string(source, "summary"),
        .opcodes = opcodes,
        .opcode_count = json_array_size(listed),
        .question = orb_json_string(source, "question"),
        .effect = orb_json_string(source, "effect"),
        .reading = orb_json_string(source, "reading"),
        .why = orb_json_string(source, "why"),
        .evidence = orb_json_string(source, "evidence"),
        .possible_artefact = json_is_true(json_object_get(source, "artefact")),
    };
    read_cites(finding, json_object_get(source, "claims"));
    return finding;
}

void orb_finding_free(OrbFinding *finding)
{
    if (!finding) {
        return;
    }
    for (size_t i = 0; i < finding->cite_count; i++) {
        g_free((char *)finding->cites[i].claim);
    }
    g_free((OrbFindingCite *)finding->cites);
    g_free((uint8_t *)finding->opcodes);
    g_free(finding);
}

bool orb_finding_concerns(const OrbFinding *finding, const char *model)
{
    for (size_t i = 0; i < finding->cite_count; i++) {
        if (g_ascii_strcasecmp(finding->cites[i].model, model) == 0) {
            return true;
        }
    }
    return false;
}

bool orb_finding_is_new_claim(const OrbFinding *finding, size_t index)
{
    for (size_t i = 0; i < index; i++) {
        if (strcmp(finding->cites[i].claim, finding->cites[index].claim) == 0) {
            return false;
        }
    }
    return true;
}

char *orb_finding_format_cites(const OrbFinding *finding, const char *claim)
{
    GString *text = g_string_new(NULL);
    const char *model = NULL;
    for (size_t i = 0; i < finding->cite_count; i++) {
        const OrbFindingCite *cite = &finding->cites[i];
        if (claim && strcmp(cite->claim, claim) != 0) {
            continue;
        }
        if (g_strcmp0(model, cite->model) == 0) {
            g_string_append_printf(text, ", %s", cite->section);
        } else {
            g_string_append_printf(text, "%s%s %s", model ? "; " : "", cite->model, cite->section);
        }
        model = cite->model;
    }
    return g_string_free(text, FALSE);
}

json_t *orb_finding_to_json(const OrbFinding *finding)
{
    json_t *cites = json_array();
    json_t *claims = json_array();
    for (size_t i = 0; i < finding->cite_count; i++) {
        const OrbFindingCite *cite = &finding->cites[i];
        json_t *place = json_pack("{ss ss}", "model", cite->model, "section", cite->section);
        json_t *claim = json_copy(place);
        json_object_set_new(claim, "says", json_string(cite->claim));
        json_array_append_new(cites, place);
        json_array_append_new(claims, claim);
    }
    json_t *opcodes = json_array();
    for (size_t i = 0; i < finding->opcode_count; i++) {
        json_array_append_new(opcodes, orb_hex_to_json(&finding->opcodes[i], 1));
    }
    return json_pack("{ss ss ss* ss ss so so so ss* ss ss ss ss* sb}", "id", finding->id, "origin",
                     orb_finding_origin_name(finding->origin), "rule", finding->rule, "impact",
                     orb_finding_impact_name(finding->impact), "summary", finding->summary, "cites",
                     cites, "claims", claims, "opcodes", opcodes, "question", finding->question,
                     "effect", finding->effect, "reading", finding->reading, "why", finding->why,
                     "evidence", finding->evidence, "possible_artefact",
                     finding->possible_artefact);
}
