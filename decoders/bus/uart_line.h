/* What one channel looks like as a UART line. */
#pragma once

#include "decoders/bus/scene.h"
#include "decoders/bus/uart_measure.h"

typedef struct {
    uint32_t channel;
    OrbUartSetting setting; /* of its first traffic; `bit` is 0 if there is nothing to go by */
    double main_bit;        /* of most of its traffic */
    double measured_bit;    /* of its first traffic, whatever --baud says; 0 if not known */
    bool defies_baud_flag;
    bool plausible;
    bool convincing;
    bool periodic;
    bool polarity_guessed;
    OrbUartFit fit;    /* of its first few thousand edges */
    unsigned commands; /* beyond what binary data would have by chance */
} OrbUartLine;

OrbUartLine orb_uart_line_examine(const OrbScene *scene, uint32_t channel);

/*
 * Whether `trace` could be the other direction of a link with this bit time and frame. If so,
 * `measure` has its own polarity.
 */
bool orb_uart_line_answers(const OrbTrace *trace, const OrbUartSetting *link, OrbPolarity polarity,
                           OrbUartMeasure *measure);

/* Sets what follows from `fit`. */
void orb_uart_line_set_fit(OrbUartLine *line, const OrbUartFit *fit);
