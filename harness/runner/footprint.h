/* All that a vector would do to a unit, worked out from its bytes before any is sent. */
#pragma once

#include "harness/runner/shadow.h"
#include "harness/suite/vector.h"

typedef struct {
    const OrbModel *model;
    OrbInterface interface;
    OrbLink link;
    bool model_confirmed; /* if not, an opcode is as hazardous as on the worst model */
    const uint8_t *serial;
} OrbFootprintContext;

typedef struct {
    const OrbCommand *command;
    uint8_t bytes[ORB_MAX_COMMAND_BYTES];
    size_t length;
    unsigned hazards;
    bool stores;
    bool under_remember;
} OrbUse;

typedef struct {
    unsigned hazards;
    GArray *uses; /* OrbUse, in order */
    unsigned nvm_writes;
    uint64_t wait_ms;
    bool needs_reset;    /* it starts from factory state */
    bool out_of_touch;   /* it sends at a rate or to an address that the unit does not have */
    bool breaks_link;    /* it sets a rate or an address that no host could follow */
    bool burns_unchosen; /* it could burn a serial number other than the chosen one */
} OrbFootprint;

void orb_footprint_init(OrbFootprint *footprint, const OrbVector *vector,
                        const OrbFootprintContext *context);

void orb_footprint_clear(OrbFootprint *footprint);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbFootprint, orb_footprint_clear)

const OrbUse *orb_footprint_use(const OrbFootprint *footprint, size_t index);

bool orb_footprint_has(const OrbFootprint *footprint, OrbAction action);
