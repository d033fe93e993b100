#include "harness/cli/errata.h"

#include <string.h>

/* A finding depends on one argument byte at most, so trying each value in all of them is enough. */
static bool concerns(const void *findings, const OrbModel *model, uint8_t opcode)
{
    const OrbCommand *command = orb_model_command(model, opcode);
    const size_t length = command ? ORB_MAX_COMMAND_BYTES : 0;
    uint8_t arguments[ORB_MAX_COMMAND_BYTES];
    for (int value = 0; value <= (length ? UINT8_MAX : 0); value++) {
        const OrbFinding *found;
        memset(arguments, value, sizeof arguments);
        if (orb_findings_for_command(findings, model->name, opcode, arguments, length, &found, 1)) {
            return true;
        }
    }
    return false;
}

static OrbErratum to_erratum(const OrbFinding *finding, const OrbModel *model)
{
    OrbErratum erratum = {
        .id = finding->id, .summary = finding->summary, .reading = finding->reading};
    for (size_t i = 0; i < finding->cite_count && erratum.cite_count < G_N_ELEMENTS(erratum.cites);
         i++) {
        const OrbFindingCite *cite = &finding->cites[i];
        if (strcmp(cite->model, model->name) == 0) {
            erratum.cites[erratum.cite_count++] = (OrbCite){cite->model, cite->section};
        }
    }
    return erratum;
}

static size_t find(const void *findings, const OrbModel *model, const OrbToken *token,
                   OrbErratum errata[ORB_MAX_ERRATA])
{
    const OrbFinding *found[ORB_MAX_ERRATA];
    const size_t count = orb_findings_for_command(
        findings, model->name, token->bytes[1], token->bytes + ORB_COMMAND_HEADER_BYTES,
        token->length - ORB_COMMAND_HEADER_BYTES, found, ORB_MAX_ERRATA);
    for (size_t i = 0; i < count; i++) {
        errata[i] = to_erratum(found[i], model);
    }
    return count;
}

OrbErrataSource orb_errata_source(const OrbFindings *findings)
{
    return (OrbErrataSource){findings, concerns, find};
}
