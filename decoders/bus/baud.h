/* Baud rates as people write them. */
#pragma once

#include <stdbool.h>

/* The standard rate within 3 % of `baud`, or 0. */
double orb_baud_standard(double baud);

/* That standard rate, or else `baud` to the three digits that a measurement supports. */
double orb_baud_nominal(double baud);

/* Whether a receiver at one rate, or bit time, can be relied on to read the other. */
bool orb_baud_agrees(double one, double other);
