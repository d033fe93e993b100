/* The decoder for the bus that was found, fed with the edges of all channels. */
#pragma once

#include "decoders/bus/survey_i2c.h"
#include "decoders/bus/survey_uart.h"

typedef struct OrbLink OrbLink;

/* Both fill in the outlet's description. `scene` and `outlet` must outlive the link. */
OrbLink *orb_link_new_i2c(const OrbScene *scene, const OrbI2cSurvey *survey, OrbOutlet *outlet);
/* A live link waits only briefly for evidence, so that bytes appear as they pass. */
OrbLink *orb_link_new_uart(const OrbScene *scene, const OrbUartSurvey *survey, bool live,
                           OrbOutlet *outlet);

void orb_link_free(OrbLink *link);

/* As in OrbEdgeSink. */
bool orb_link_push(OrbLink *link, const OrbEdge *edges, size_t count, int64_t now, GError **error);
bool orb_link_end(OrbLink *link, int64_t time, GError **error);
bool orb_link_wants(const OrbLink *link, uint32_t channel);

void orb_link_follow_baud(OrbLink *link, double baud);
