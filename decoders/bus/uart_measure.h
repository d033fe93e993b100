/* Measures the bit time, polarity and frame of one line. */
#pragma once

#include "decoders/bus/traffic.h"
#include "decoders/bus/uart_fit.h"

/* What is known beforehand. A zero leaves that part to be measured. */
typedef struct {
    double bit;
    OrbFrame frame;
    OrbPolarity polarity;
    double ticks_per_second; /* lets a standard rate settle a tie */
} OrbUartKnown;

typedef struct {
    OrbUartSetting setting; /* `bit` is 0 if nothing fits at all */
    OrbUartFit fit;
    bool polarity_guessed; /* the line reads as cleanly the other way up */
} OrbUartMeasure;

/* The setting that best explains the first few hundred edges. */
OrbUartMeasure orb_uart_measure(const OrbTrace *trace, const OrbUartKnown *known);

/* The same for the first stretch that is convincing, since noise often comes before the traffic. */
OrbUartMeasure orb_uart_measure_anywhere(const OrbTrace *trace, const OrbUartKnown *known);
