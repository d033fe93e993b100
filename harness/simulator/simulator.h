/* A whole display module on a virtual clock. It does no I/O and reads no clock. */
#pragma once

#include "decoders/protocol/model.h"

#include <jansson.h>

typedef struct OrbSimulator OrbSimulator;

typedef struct {
    const OrbModel *model;
    OrbInterface interface;
    /* Each list ends in NULL, or is NULL. */
    const char *const *readings; /* "QUESTION=READING"; otherwise a question's first reading */
    const char *const *faults;
} OrbSimulatorOptions;

/* An unknown reading or fault, or an interface that the model lacks, is ORB_ERROR_INPUT. */
OrbSimulator *orb_simulator_new(const OrbSimulatorOptions *options, GError **error);

void orb_simulator_free(OrbSimulator *simulator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbSimulator, orb_simulator_free)

/* Answers one request of docs/fixture-protocol.md. The caller drops the reply. */
json_t *orb_simulator_control(OrbSimulator *simulator, const json_t *request);
