/* Looks for a UART link: which lines, their setting, and which is the host's. */
#pragma once

#include "decoders/bus/outlet.h"
#include "decoders/bus/uart_line.h"

typedef struct {
    GArray *lines; /* OrbUartLine, for each channel that moves or was given */
    /* Into `lines`, or NULL. The lead is the one of the two that shows the link's setting. */
    OrbUartLine *host, *device, *lead;
    bool roles_guessed;
    GArray *repeats; /* uint32_t: channels that carry the signal of one of the two again */
} OrbUartSurvey;

/* Leaves out the two channels of `taken`, which may be ORB_NO_CHANNEL. */
OrbUartSurvey orb_survey_uart(const OrbScene *scene, const uint32_t taken[2]);

void orb_survey_uart_clear(OrbUartSurvey *survey);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OrbUartSurvey, orb_survey_uart_clear)

/* Whether the channel is known to be something other than the display's line. */
bool orb_survey_uart_rules_out(const OrbUartSurvey *survey, const OrbScene *scene,
                               uint32_t channel);

/* Fills in the outlet's description, and notes what was guessed or left aside. */
void orb_survey_uart_report(const OrbUartSurvey *survey, const OrbScene *scene, OrbOutlet *outlet);
