/* The generated pages of docs/, as Markdown. The caller frees each. */
#pragma once

#include "harness/manual/manuals.h"

/* docs/errata.md: the portability table, then every finding. */
char *orb_page_errata(const OrbManuals *manuals, const OrbFindings *findings);

/* docs/commands.md: each opcode by model, from the built-in command tables. */
char *orb_page_commands(void);
