/* Which rate holds at one place of a line whose rate may change. */
#pragma once

#include "decoders/bus/uart_measure.h"

/*
 * Whether the bit time `rival` reads the opening of `trace` better than that of `setting` does.
 * Here and below, the trace's second edge must be a start.
 */
bool orb_uart_rate_prevails(const OrbTrace *trace, const OrbUartSetting *setting, double rival);

/* The bit time at the opening of `trace`: that of `setting`, unless another is plainly right. */
double orb_uart_rate_at(const OrbTrace *trace, const OrbUartSetting *setting,
                        double ticks_per_second);

/*
 * For a line that changes its rate too often for any one to fit: the setting at which it opens
 * with a display command. `bit` is 0 if there is none.
 */
OrbUartMeasure orb_uart_opening(const OrbTrace *trace, const OrbUartKnown *known);

/* The bit time of the first traffic in `trace`, which may be brief; `setting` fits most of it. */
double orb_uart_first_rate(const OrbTrace *trace, const OrbUartSetting *setting,
                           double ticks_per_second);
