/* The data that findings come from: each manual's claims, and the files of vectors/errata/. */
#pragma once

#include "decoders/support/document.h"
#include "harness/manual/findings.h"

/* Each member is a list whose entries fit their schema. */
typedef struct {
    json_t *claims; /* one document a manual */
    json_t *curated;
    json_t *annotations;
    json_t *differences;
} OrbManuals;

/* `folder` is as for orb_findings_load. */
OrbManuals *orb_manuals_load(const char *folder, GError **error);

/* Checks a document that fits the claims schema, and adds it or replaces its model's claims. */
bool orb_manuals_add(OrbManuals *manuals, const OrbDocument *claims, GError **error);

void orb_manuals_free(OrbManuals *manuals);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbManuals, orb_manuals_free)

/* A model's claims, in any letter case. The error suggests the nearest name. */
const json_t *orb_manuals_find(const OrbManuals *manuals, const char *model, GError **error);

/* Sets an input error unless the manual has that section. */
bool orb_manuals_check_cite(const OrbManuals *manuals, const char *model, const char *section,
                            GError **error);

/* Applies the rules and adds the curated findings. The result outlives `manuals`. */
OrbFindings *orb_findings_derive(const OrbManuals *manuals);
