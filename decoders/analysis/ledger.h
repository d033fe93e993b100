/* Collects findings, so that one that repeats appears once with a count. Its size is bounded. */
#pragma once

#include "decoders/analysis/diagnostics.h"
#include "decoders/protocol/model.h"

typedef struct OrbLedger OrbLedger;

OrbLedger *orb_ledger_new(void);
void orb_ledger_free(OrbLedger *ledger);

/*
 * Counts one occurrence. `key`, often an opcode, tells apart the findings of one code. The first
 * time, it returns the finding for the caller to word; after that NULL, at no cost.
 */
OrbDiagnostic *orb_ledger_raise(OrbLedger *ledger, OrbCode code, uint8_t key,
                                const OrbPlace *place);

/* A key for findings that only a text tells apart. */
uint8_t orb_ledger_key(OrbLedger *ledger, const char *label);

/* NULL if it was not raised. */
OrbDiagnostic *orb_ledger_find(const OrbLedger *ledger, OrbCode code, uint8_t key);

/* Takes back, for good, a finding that later traffic disproved. */
void orb_ledger_withdraw(OrbLedger *ledger, OrbCode code, uint8_t key);

/* In the order raised. A withdrawn finding is NULL. `key` may be NULL. */
size_t orb_ledger_count(const OrbLedger *ledger);
const OrbDiagnostic *orb_ledger_get(const OrbLedger *ledger, size_t index, uint8_t *key);

/* These replace the message and the remedy. */
void orb_diagnostic_say(OrbDiagnostic *diagnostic, const char *format, ...) G_GNUC_PRINTF(2, 3);
void orb_diagnostic_advise(OrbDiagnostic *diagnostic, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Does nothing if `model` or `section` is NULL. */
void orb_diagnostic_cite(OrbDiagnostic *diagnostic, const OrbModel *model, const char *section);
