/* What detection looks at: the channels so far, and what the user said of them. */
#pragma once

#include "decoders/bus/trace.h"
#include "decoders/bus/traffic.h"

#define ORB_NO_CHANNEL UINT32_MAX

typedef struct {
    const OrbTrafficOptions *options;
    OrbSignalInfo signal;
    uint32_t host, device, scl, sda; /* as given, or ORB_NO_CHANNEL */
    const OrbTrace *traces;          /* one for each channel */
} OrbScene;

/* Resolves the channel flags. `traces` is left for the caller to set. */
bool orb_scene_init(OrbScene *scene, const OrbTrafficOptions *options, const OrbSignalInfo *signal,
                    GError **error);

/* Whether the flags leave this bus possible. */
bool orb_scene_allows(const OrbScene *scene, OrbBus bus);

/*
 * Whether so many channels move, as in a simulation, that some will read as a few bytes of either
 * bus by chance. Weak evidence then needs a fitting name as well.
 */
bool orb_scene_is_crowded(const OrbScene *scene);

bool orb_scene_is_given(const OrbScene *scene, uint32_t channel);

typedef enum {
    ORB_HINT_SCL,
    ORB_HINT_SDA,
    ORB_HINT_SERIAL, /* TX and RX do not say whose */
    ORB_HINT_HOST,
    ORB_HINT_DEVICE,
} OrbNameHint;

/* Names mislead, so they only ever settle a tie. */
bool orb_name_hints(const char *name, OrbNameHint hint);
