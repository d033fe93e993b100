#include "decoders/capture/value.h"

#include "decoders/capture/scan.h"

enum {
    DECIMAL_DIGITS = 3
};

void orb_value_add_decimal(OrbValue *value, const char *text, size_t length)
{
    const bool is_negative = length > 0 && *text == '-';
    text += is_negative;
    length -= is_negative;
    uint8_t byte;
    if (length <= DECIMAL_DIGITS && orb_scan_byte(&text, 10, length, &byte) &&
        (!is_negative || byte <= -INT8_MIN)) {
        orb_value_add(value, ORB_RADIX_DECIMAL, is_negative ? (uint8_t)-byte : byte);
    }
}

OrbRadix orb_radix_first(unsigned radixes)
{
    return (OrbRadix)__builtin_ctz(radixes);
}

const char *orb_radix_name(OrbRadix radix)
{
    static const char *const names[ORB_RADIX_COUNT] = {
        [ORB_RADIX_DETECT] = "unknown",  [ORB_RADIX_HEX] = "hex",
        [ORB_RADIX_DECIMAL] = "decimal", [ORB_RADIX_BINARY] = "binary",
        [ORB_RADIX_ASCII] = "ascii",
    };
    return names[radix];
}
