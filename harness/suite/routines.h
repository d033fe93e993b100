/* What the runner sends around the vectors of one model: vectors/MODEL/routines.json. */
#pragma once

#include "harness/suite/vector.h"

typedef struct {
    GByteArray *bytes;   /* one command */
    const json_t *after; /* the opcodes that make it needed again; NULL if it always is */
} OrbSetupCommand;

typedef struct {
    OrbDocument *document;
    OrbSetupCommand *setup;
    size_t setup_count;
    /* By opcode: what puts the manual's default back. ?? copies the command's own byte. */
    OrbPattern undo[UINT8_MAX + 1];
} OrbRoutines;

OrbRoutines *orb_routines_load(const OrbModel *model, GError **error);

void orb_routines_free(OrbRoutines *routines);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbRoutines, orb_routines_free)

/* Whether the set-up sends `opcode`; whether it sends it or makes up for it. */
bool orb_routines_setup_sends(const OrbRoutines *routines, uint8_t opcode);
bool orb_routines_setup_covers(const OrbRoutines *routines, uint8_t opcode);

/* Whether `opcode` makes `command` needed again. */
bool orb_setup_command_follows(const OrbSetupCommand *command, uint8_t opcode);
