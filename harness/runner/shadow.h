/*
 * What the bytes sent so far should have done to the link. It decides only how the runner can
 * listen and what it must undo, never what a vector expects.
 */
#pragma once

#include "decoders/protocol/parser.h"

typedef struct {
    uint32_t baud;
    uint8_t address7;
} OrbLink;

typedef struct {
    OrbParser parser;
    OrbInterface interface;
    OrbLink host;
    OrbLink unit;
    OrbLink stored;
    uint8_t lock;
    uint8_t stored_lock;
    bool remember;
    bool replies_to_i2c;
    bool keys_live; /* a key press may be sent unasked */
    bool flow_control;
    bool stalled;
} OrbShadow;

/* A unit just powered on, and a host on the same `link`. */
void orb_shadow_init(OrbShadow *shadow, const OrbModel *model, OrbInterface interface,
                     OrbLink link);

/* As orb_parser_next. `stores` says whether the token writes non-volatile memory. */
size_t orb_shadow_next(OrbShadow *shadow, const uint8_t *bytes, size_t length, OrbToken *token,
                       bool *stores);

void orb_shadow_power_cycle(OrbShadow *shadow, bool override);

bool orb_shadow_in_command(const OrbShadow *shadow);

/* Whether the host's rate or address is the unit's. */
bool orb_shadow_in_touch(const OrbShadow *shadow);

/* Whether a command sent now would be carried out; and whether a query would also be answered. */
bool orb_shadow_takes_commands(const OrbShadow *shadow);
bool orb_shadow_answers(const OrbShadow *shadow);

OrbLink orb_link_default(const OrbModel *model);

/* Within the 3 % that the manuals allow. */
bool orb_bauds_agree(uint32_t left, uint32_t right);
