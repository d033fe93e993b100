/* Phrases that several report formats share. The caller frees each. */
#pragma once

#include "reports/run/result.h"

/* "FE 47 Set Cursor Position", or "FE 47" if `model` is NULL or lacks it. */
char *orb_wording_command(const OrbModel *model, const char *opcode);

/* The commands under test in `result`, separated by commas. */
char *orb_wording_commands(const OrbModel *model, const json_t *result);

/* "VK162-12 manual, revision 1.2, sections 5.4, 5.8", for each manual that `cites` names. */
char *orb_wording_cites(const json_t *cites);

/* "fell from pass to skip" or "vanished; it was pass", for an entry of a unit's `regressions`. */
char *orb_wording_regression(const json_t *regression);

/* The first `limit` strings of `array`, then "and 3 more". */
char *orb_wording_some(const json_t *array, size_t limit);

/* A unit's or a result's `readings`, as "question=reading" separated by spaces. */
char *orb_wording_readings(const json_t *object);
