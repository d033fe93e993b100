/*
 * Watches spare channels for the display's line, which may first move long after the link was
 * detected. While a channel is on trial the decoder is held back, so events stay in time order.
 */
#pragma once

#include "decoders/bus/scene.h"
#include "decoders/bus/uart.h"

typedef struct OrbLookout OrbLookout;

/* The first three must outlive it. `link` is the setting of the host's line. */
OrbLookout *orb_lookout_new(const OrbScene *scene, OrbUart *uart, OrbOutlet *outlet,
                            const OrbUartSetting *link);
void orb_lookout_free(OrbLookout *lookout);

void orb_lookout_watch(OrbLookout *lookout, uint32_t channel);
bool orb_lookout_is_watching(const OrbLookout *lookout, uint32_t channel);

/* Ends the trials that are over by `now`. Call it before each edge of any line. */
bool orb_lookout_advance(OrbLookout *lookout, int64_t now, GError **error);

/* An edge of any channel but the host's. */
bool orb_lookout_push(OrbLookout *lookout, const OrbEdge *edge, GError **error);

bool orb_lookout_end(OrbLookout *lookout, int64_t time, GError **error);

/* The channel that was added to the decoder as the display's line, or ORB_NO_CHANNEL. */
uint32_t orb_lookout_found(const OrbLookout *lookout);
