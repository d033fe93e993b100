/* One finding, between its JSON shape (errata.schema.json) and its C shape. */
#pragma once

#include "harness/manual/findings.h"

/* Its text stays in `source`, which must outlive it. */
OrbFinding *orb_finding_new(const json_t *source);
void orb_finding_free(OrbFinding *finding);

const char *orb_finding_origin_name(OrbFindingOrigin origin);

/* As in JSON; as a heading; and what it covers. */
const char *orb_finding_impact_name(OrbFindingImpact impact);
const char *orb_finding_impact_title(OrbFindingImpact impact);
const char *orb_finding_impact_meaning(OrbFindingImpact impact);

/* The byte that an opcode such as "4E" stands for. */
uint8_t orb_finding_opcode(const json_t *text);

/* "VK204-25 4.5.7, 7.5; MOS-AL-162A 2.2", or only those that say `claim`. The caller frees it. */
char *orb_finding_format_cites(const OrbFinding *finding, const char *claim);

/* Whether cite `index` is the first to make its claim. */
bool orb_finding_is_new_claim(const OrbFinding *finding, size_t index);
