/*
 * How a fault is written. Healthy code knows nothing of faults: one either alters the simulator's
 * copy of the model when it is planted, or meddles before and after a token is executed.
 */
#pragma once

#include "harness/simulator/module.h"

typedef struct OrbFaultKind OrbFaultKind;

typedef struct {
    const OrbFaultKind *kind;
    const OrbCommand *command; /* of the unaltered model; NULL unless the scope is a command */
    size_t argument;
} OrbFault;

/* One token on its way through a faulty unit. */
typedef struct {
    OrbSimulator *simulator;
    OrbDisplay *display;
    const OrbFault *fault;
    OrbToken token;
    uint8_t bytes[ORB_MAX_COMMAND_BYTES]; /* the token's, padded with zeros */
    uint8_t *arguments;                   /* within `bytes` */
    bool skip;                            /* set it to leave the token unexecuted */
    OrbDisplay earlier;                   /* as it was before any meddling */
    unsigned effects;                     /* afterwards */
} OrbFaultStep;

typedef enum {
    ORB_FAULT_ONCE,         /* one fault a model */
    ORB_FAULT_PER_COMMAND,  /* NAME:OPCODE; its hooks see only that command */
    ORB_FAULT_PER_ARGUMENT, /* NAME:OPCODE:ARGUMENT */
} OrbFaultScope;

/* Members that are not needed stay zero. */
struct OrbFaultKind {
    const char *name;
    const char *description; /* for the other scopes, what follows the command's name */
    OrbFaultScope scope;
    unsigned interface; /* if it can show on only one */
    /* If `tied`, only models with `action` have the fault, and its hooks see only that. */
    OrbAction action;
    bool tied;
    bool on_text; /* its hooks see only text */
    bool (*applies)(const OrbModel *model, const OrbFault *fault);
    void (*plant)(OrbSimulator *simulator, const OrbFault *fault);
    void (*on_byte)(OrbSimulator *simulator, uint8_t byte); /* before the parser sees it */
    void (*before)(OrbFaultStep *step);
    void (*after)(OrbFaultStep *step);
};

#define ORB_FAULT_ON(name) .tied = true, .action = ORB_ACTION_##name

/* Each table ends in an entry with no name. */
extern const OrbFaultKind orb_command_faults[];
extern const OrbFaultKind orb_screen_faults[];
extern const OrbFaultKind orb_firmware_faults[];

/* Call it before the display is first powered. */
bool orb_fault_plant(OrbSimulator *simulator, const OrbModel *model, const char *name,
                     GError **error);

/* Parses and executes one byte under the planted faults. */
void orb_faults_process(OrbSimulator *simulator, uint8_t byte);
