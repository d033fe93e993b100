/* What one manual claims: a document that fits claims.schema.json. */
#pragma once

#include "decoders/support/document.h"

/* Checks what the schema cannot: that sections exist, ranges are in order and formulas work. */
bool orb_claims_check(const OrbDocument *document, GError **error);

/* Every claim of a command's forms: the chapters', then each index's. The caller frees it. */
json_t *orb_claims_forms(const json_t *manual);

/* The first of `claims` whose member `key` is `text`, or NULL. */
json_t *orb_claims_find(const json_t *claims, const char *key, const char *text);

/* Adds `claim` to the list that the object `groups` keeps under `name`. */
void orb_claims_group(json_t *groups, const char *name, json_t *claim);

/* A new object of such lists, by opcode. Every claim must have one. */
json_t *orb_claims_by_opcode(const json_t *claims);

/* The display's size, as the manual first gives it. */
const json_t *orb_claims_geometry(const json_t *manual);

/* The claim of the formula that `example` works through, or NULL. */
const json_t *orb_claims_formula(const json_t *manual, const json_t *example);
