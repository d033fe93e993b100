/* Points to the flaws in the manual on which the meaning of a command depends. */
#include "decoders/analysis/checks.h"

#include <string.h>

enum {
    /* The commands that hosts send all the time have no more argument bytes than this. */
    MEMO_BYTES = 2,
};

/* Where the answer for these arguments is kept, or NULL if they are too many. */
static OrbErrataMemo *memo_for(OrbPass *pass, const OrbToken *token)
{
    const size_t bytes = token->length - ORB_COMMAND_HEADER_BYTES;
    if (bytes > MEMO_BYTES) {
        return NULL;
    }
    OrbErrataMemo **memos = &pass->errata[token->bytes[1]];
    if (!*memos) {
        *memos = g_new0(OrbErrataMemo, (size_t)1 << CHAR_BIT * bytes);
    }
    size_t index = 0;
    for (size_t i = 0; i < bytes; i++) {
        index = index << CHAR_BIT | token->bytes[ORB_COMMAND_HEADER_BYTES + i];
    }
    return &(*memos)[index];
}

static void report(OrbPass *pass, const OrbToken *token, const OrbErratum *erratum, uint8_t key,
                   const OrbPlace *place)
{
    OrbDiagnostic *finding = orb_pass_raise_at(pass, ORB_CODE_MANUAL_FINDING, key, place);
    if (finding) {
        orb_diagnostic_say(finding, "FE %02X rests on a flaw in the manual. %s", token->bytes[1],
                           erratum->summary);
        orb_diagnostic_advise(finding, "Check it on the unit. The reading taken here: %s",
                              erratum->reading);
        finding->finding_id = erratum->id;
        finding->cite_count = erratum->cite_count;
        memcpy(finding->cites, erratum->cites, sizeof finding->cites);
    }
}

/* Kept out of line, so that the remembered answer costs no stack frame of this size. */
G_GNUC_NO_INLINE
static void ask(OrbPass *pass, const OrbToken *token, const OrbPlace *place, OrbErrataMemo *memo)
{
    const OrbErrataSource *source = &pass->options.errata;
    OrbErratum errata[ORB_MAX_ERRATA];
    OrbErrataMemo answer = {.asked = true};
    answer.count = (uint8_t)source->find(source->context, pass->model, token, errata);
    for (size_t i = 0; i < answer.count; i++) {
        answer.keys[i] = orb_ledger_key(pass->ledger, errata[i].id);
        report(pass, token, &errata[i], answer.keys[i], place);
    }
    if (memo) {
        *memo = answer;
    }
}

void orb_check_errata(OrbPass *pass, const OrbToken *token, const OrbPlace *place)
{
    OrbErrataMemo *memo = memo_for(pass, token);
    if (memo && memo->asked) {
        for (size_t i = 0; i < memo->count; i++) {
            orb_pass_raise_at(pass, ORB_CODE_MANUAL_FINDING, memo->keys[i], place);
        }
    } else if (!pass->before_window) {
        ask(pass, token, place, memo);
    }
}
