/* Offers the manuals' findings to the analyzer, which lies below them. */
#pragma once

#include "decoders/analysis/analyzer.h"
#include "harness/manual/findings.h"

/* `findings` must outlive the analyzer. */
OrbErrataSource orb_errata_source(const OrbFindings *findings);
