/* A private copy of a model that readings and faults may alter. It must not be moved. */
#pragma once

#include "decoders/protocol/model.h"

typedef struct {
    OrbModel model;
    OrbCommand *commands;
    OrbArgument *arguments; /* ORB_MAX_ARGUMENTS for each command */
    OrbBaudCode *baud_codes;
    OrbKey keys[ORB_MAX_KEYS];
} OrbVariant;

/* Copies `model`, and sets the ranges and figures that depend on a reading. */
void orb_variant_init(OrbVariant *variant, const OrbModel *model, const OrbReadings *readings);
void orb_variant_clear(OrbVariant *variant);

/* The copy of a command that the model has, and of that command's arguments. */
OrbCommand *orb_variant_command(OrbVariant *variant, uint8_t opcode);
OrbArgument *orb_variant_arguments(OrbVariant *variant, uint8_t opcode);
