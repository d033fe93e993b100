#include "decoders/bus/baud.h"

#include <glib.h>
#include <math.h>

#define STANDARD_TOLERANCE 0.03
/* Half a bit over the 9.5 bits of a character is 5.3 %, and sampling takes some of that. */
#define RECEIVER_TOLERANCE 0.045

double orb_baud_standard(double baud)
{
    static const double rates[] = {110,     300,     600,     1200,   2400,   4800,   9600,
                                   14400,   19200,   28800,   31250,  38400,  57600,  76800,
                                   115200,  230400,  250000,  460800, 500000, 921600, 1000000,
                                   1500000, 2000000, 3000000, 4000000};
    for (size_t i = 0; i < G_N_ELEMENTS(rates); i++) {
        if (fabs(baud / rates[i] - 1) <= STANDARD_TOLERANCE) {
            return rates[i];
        }
    }
    return 0;
}

double orb_baud_nominal(double baud)
{
    const double standard = orb_baud_standard(baud);
    if (standard > 0 || !(baud > 0)) {
        return standard;
    }
    const double step = pow(10, floor(log10(baud)) - 2);
    return round(baud / step) * step;
}

bool orb_baud_agrees(double one, double other)
{
    return fabs(one - other) <= RECEIVER_TOLERANCE * MAX(one, other);
}
