/*
 * What undoes one vector, worked out before it runs. A plan is the JSON of
 * vectors/schemas/recovery.schema.json, so that it can be written down and outlive a crash.
 */
#pragma once

#include "harness/runner/session.h"

/* Why no plan could be carried out on this bench, or NULL. The caller frees the text. */
char *orb_restore_plan_obstacle(const OrbSession *session, const OrbFootprint *footprint);

json_t *orb_restore_plan_new(const OrbSession *session, const OrbVector *vector,
                             const OrbFootprint *footprint);

typedef enum {
    ORB_FATE_UNTOUCHED,
    ORB_FATE_RESTORED,  /* to what was read from the unit, or to the link that it was found on */
    ORB_FATE_DEFAULTED, /* it cannot be read, so it gets the manual's default */
    ORB_FATE_LOST,
} OrbFate;

/* What becomes of the stored value or output that `use` changes. */
OrbFate orb_restore_plan_fate(const OrbSession *session, const OrbUse *use);
