/* Exact powers of ten, for reading decimals. */
#pragma once

#include <stdint.h>

enum {
    ORB_POWER_MAX = 18
};

static inline int64_t orb_power_of_ten(int exponent)
{
    static const int64_t powers[ORB_POWER_MAX + 1] = {
        1,
        10,
        100,
        1000,
        10000,
        100000,
        1000000,
        10000000,
        100000000,
        1000000000,
        10000000000,
        100000000000,
        1000000000000,
        10000000000000,
        100000000000000,
        1000000000000000,
        10000000000000000,
        100000000000000000,
        1000000000000000000,
    };
    return powers[exponent];
}
