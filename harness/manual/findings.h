/* Where the manuals contradict themselves or each other, or leave something open. */
#pragma once

#include <glib.h>
#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum {
    ORB_ORIGIN_COMPUTED, /* derived from the claims by a general rule */
    ORB_ORIGIN_CURATED,  /* read from the prose; model-labelled */
} OrbFindingOrigin;

typedef enum {
    ORB_IMPACT_PROTOCOL,  /* it changes what a host sends, or what it can expect */
    ORB_IMPACT_HARDWARE,  /* wiring, ratings and dimensions */
    ORB_IMPACT_EDITORIAL, /* slips of wording, references and indexes */
    ORB_IMPACT_COUNT,
} OrbFindingImpact;

/* One thing that one section says. */
typedef struct {
    const char *model;
    const char *section;
    const char *claim; /* in our own words */
    bool is_context;   /* only for comparison: the fault is not in this section */
} OrbFindingCite;

/* Everything in it belongs to its OrbFindings. */
typedef struct {
    const char *id;
    OrbFindingOrigin origin;
    const char *rule; /* NULL if curated */
    OrbFindingImpact impact;
    const char *summary;         /* one sentence */
    const OrbFindingCite *cites; /* each section once */
    size_t cite_count;
    const uint8_t *opcodes; /* the commands that it bears on */
    size_t opcode_count;
    const char *question; /* an id in vectors/questions.json, or NULL */
    const char *effect;   /* on a user */
    const char *reading;  /* the one that the simulator takes */
    const char *why;
    const char *evidence;   /* from field reports, or NULL */
    bool possible_artefact; /* of converting the PDF to text */
} OrbFinding;

/* It does not change once loaded, so threads may share it. */
typedef struct OrbFindings OrbFindings;

/*
 * The built-in findings if `folder` is NULL. Otherwise the folder is laid out as vectors/ is, and
 * each file in it takes the place of the built-in one; claims for another model add a manual.
 */
OrbFindings *orb_findings_load(const char *folder, GError **error);

void orb_findings_free(OrbFindings *findings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbFindings, orb_findings_free)

/* In order of impact, then of id. */
size_t orb_findings_count(const OrbFindings *findings);
const OrbFinding *orb_findings_get(const OrbFindings *findings, size_t index);

/* NULL if there is none. */
const OrbFinding *orb_findings_find(const OrbFindings *findings, const char *id);

/* What a vector rests on, for one of its models. A list ends in NULL, or is NULL. */
typedef struct {
    const char *model;
    const char *const *sections;
    const uint8_t *opcodes; /* under test */
    size_t opcode_count;
    const char *const *questions; /* that its steps ask */
} OrbVectorBasis;

/*
 * The protocol findings that a vector touches. One with a question is touched by asking it, one
 * with opcodes by testing one of them, and any other by citing one of its sections. A manual that
 * is cited only for comparison touches nothing. The caller unrefs the array, whose entries are
 * `const OrbFinding *`.
 */
GPtrArray *orb_findings_for_vector(const OrbFindings *findings, const OrbVectorBasis *vector);

/*
 * The findings on which the meaning of this very command depends: FE 42 05, but not FE 42 00. It
 * also knows opcodes that a model lacks but a misprint suggests. `arguments` are the bytes after
 * the opcode. Stores at most `capacity` and returns how many. Cheap enough for every command.
 */
size_t orb_findings_for_command(const OrbFindings *findings, const char *model, uint8_t opcode,
                                const uint8_t *arguments, size_t length, const OrbFinding **found,
                                size_t capacity);

/* Whether it cites that model's manual, named in any letter case. */
bool orb_finding_concerns(const OrbFinding *finding, const char *model);

/* A new object, as `lint --json` writes it: id, origin, summary, cites and the rest. */
json_t *orb_finding_to_json(const OrbFinding *finding);
