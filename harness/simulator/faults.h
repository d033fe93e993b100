/* The faults that can be planted in the simulator, to show that the suite catches them. */
#pragma once

#include "decoders/protocol/model.h"

typedef struct {
    char *name;                /* such as "ignored:58" or "key-buffer-9" */
    const char *kind;          /* the name up to its first colon */
    char *description;         /* one sentence */
    const OrbCommand *command; /* the one command that it damages, or NULL */
    unsigned interfaces;       /* OrbInterface bits: where it can show */
} OrbFaultInfo;

/* Every fault of `model`, as OrbFaultInfo. Unreferencing the array frees them. */
GPtrArray *orb_faults_list(const OrbModel *model);
