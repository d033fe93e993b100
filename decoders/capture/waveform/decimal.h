/* The quick way to read a plainly written number. Anything else is left to number.h. */
#pragma once

#include "decoders/capture/waveform/digits.h"

#include <stdbool.h>

enum {
    ORB_DECIMAL_DIGITS_MAX = 18
};

typedef struct {
    int64_t mantissa;
    int exponent;
} OrbDecimal;

/* For digits that are usually few. */
static inline unsigned orb_decimal_scan_few(const char *text, uint64_t *value)
{
    unsigned count = 0;
    for (*value = 0; count < ORB_DIGITS_MAX && (unsigned)(text[count] - '0') <= 9; count++) {
        *value = *value * 10 + (unsigned)(text[count] - '0');
    }
    return count;
}

/* Returns where the number ends, or NULL. `text` is in an OrbLineBlock. Drops excess digits. */
static inline const char *orb_decimal_scan(const char *text, char delimiter, OrbDecimal *decimal)
{
    const bool negative = *text == '-';
    text += negative || *text == '+';
    uint64_t whole;
    uint64_t fraction = 0;
    const unsigned whole_count = orb_decimal_scan_few(text, &whole);
    unsigned fraction_count = 0;
    text += whole_count;
    if (*text == '.' || (*text == ',' && delimiter != ',')) {
        fraction_count = orb_digits_scan(text + 1, &fraction);
        text += 1 + fraction_count;
        while ((unsigned)(*text - '0') <= 9) {
            text++;
        }
    }
    if (whole_count == 0) {
        return NULL;
    }
    if (G_UNLIKELY(whole_count + fraction_count > ORB_DECIMAL_DIGITS_MAX)) {
        const unsigned excess = whole_count + fraction_count - ORB_DECIMAL_DIGITS_MAX;
        fraction /= (uint64_t)orb_power_of_ten((int)excess);
        fraction_count -= excess;
    }
    const int64_t magnitude =
        (int64_t)whole * orb_power_of_ten((int)fraction_count) + (int64_t)fraction;
    *decimal = (OrbDecimal){negative ? -magnitude : magnitude, -(int)fraction_count};
    if (*text == 'e' || *text == 'E') {
        const bool is_small = *++text == '-';
        text += is_small || *text == '+';
        uint64_t exponent;
        const unsigned count = orb_decimal_scan_few(text, &exponent);
        decimal->exponent += is_small ? -(int)(exponent & 0xFFF) : (int)(exponent & 0xFFF);
        return count >= 1 && count <= 3 ? text + count : NULL;
    }
    return text;
}
