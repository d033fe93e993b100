/* What a command could do to a real unit, or to what is wired to it. */
#pragma once

#include "decoders/protocol/parser.h"

#include <jansson.h>

typedef enum {
    ORB_HAZARD_OUTPUTS = 1 << 0,
    ORB_HAZARD_NVM = 1 << 1,
    ORB_HAZARD_LINK = 1 << 2,
    ORB_HAZARD_PERMANENT = 1 << 3,
    ORB_HAZARD_ALL = (1 << 4) - 1,
} OrbHazard;

/* Adds the classes of a list such as "nvm,link". */
bool orb_hazards_parse(const char *list, unsigned *hazards, GError **error);

/* As such a list, which the caller frees; and as a new array of names. */
char *orb_hazards_format(unsigned hazards);
json_t *orb_hazards_to_json(unsigned hazards);

/* Of a whole command, or of an unknown opcode, as `model` would take it. */
unsigned orb_hazards_of_token(const OrbModel *model, const OrbToken *token, OrbInterface interface);

/* Of `opcode` with any arguments; 0 if `model` lacks it. */
unsigned orb_hazards_of_opcode(const OrbModel *model, uint8_t opcode, OrbInterface interface);

/* The same, on whichever model a unit may really be. */
unsigned orb_hazards_on_any_model(uint8_t opcode, OrbInterface interface);
