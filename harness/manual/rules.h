/*
 * General rules that derive findings from claims. None knows any model. A rule writes drafts: JSON
 * objects of the same shape as curated findings, which annotations may then complete.
 */
#pragma once

#include <glib.h>
#include <jansson.h>

typedef struct OrbRule OrbRule;

/* One application of a rule. */
typedef struct {
    const OrbRule *rule;
    const json_t *manuals; /* the claims of all of them */
    const json_t *manual;  /* the one in hand; NULL for a rule that compares manuals */
    json_t *drafts;        /* by id */
} OrbRuleRun;

struct OrbRule {
    const char *name;                         /* the middle part of its findings' ids */
    void (*check_one)(const OrbRuleRun *run); /* exactly one of these two is set */
    void (*check_all)(const OrbRuleRun *run);
    /* For a finding that has no annotation. */
    const char *effect;
    const char *reading;
    const char *why;
};

extern const OrbRule orb_rule_forms;
extern const OrbRule orb_rule_two_values;
extern const OrbRule orb_rule_persistence;
extern const OrbRule orb_rule_default;
extern const OrbRule orb_rule_geometry;
extern const OrbRule orb_rule_example;
extern const OrbRule orb_rule_undefined;
extern const OrbRule orb_rule_index;
extern const OrbRule orb_rule_shared_fact;
extern const OrbRule orb_rule_module_type;

/* A new object of every rule's drafts, by id. */
json_t *orb_rules_apply(const json_t *manuals);

/*
 * The draft with the id MODEL/RULE/SUBJECT, which is made, with this summary, if it is new. An id
 * names what a finding is about and never a value, so it lasts while the data is corrected.
 */
json_t *orb_draft_open(const OrbRuleRun *run, const char *subject, const char *summary_format, ...)
    G_GNUC_PRINTF(3, 4);

/* Cites the section of `claim` with what it says, and notes the claim's opcode, if any. */
void orb_draft_cite(json_t *draft, const json_t *manual, const json_t *claim,
                    const char *says_format, ...) G_GNUC_PRINTF(4, 5);

/*
 * Says that a command depends on the draft when the argument byte that `range` describes is from
 * `min` to `max`. Does nothing if the range describes no byte, or no byte has such a value.
 */
void orb_draft_depend(json_t *draft, const json_t *range, double min, double max);
