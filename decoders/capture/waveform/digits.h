/* Decimal digits, eight at a time. Times make up most of a VCD or CSV file. */
#pragma once

#include "decoders/capture/powers.h"
#include "decoders/capture/waveform/little_endian.h"

enum {
    ORB_DIGITS_MAX = 16
};

#define ORB_EVERY_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

/* The leading digits among eight bytes: returns their count. */
static inline unsigned orb_digits_scan_word(const char *text, uint64_t *value)
{
    uint64_t word = orb_le64(text) ^ ORB_EVERY_BYTE('0');
    /* A byte above 9 now gets its top bit set, and a carry harms only the bytes after it. */
    const uint64_t others = ((word + ORB_EVERY_BYTE(0x76)) | word) & ORB_EVERY_BYTE(0x80);
    const unsigned count = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
    word = count ? word << (64 - 8 * count) : 0;
    word = (word * 10 + (word >> 8)) & UINT64_C(0x00FF00FF00FF00FF);
    word = (word * 100 + (word >> 16)) & UINT64_C(0x0000FFFF0000FFFF);
    *value = (word * 10000 + (word >> 32)) & UINT32_MAX;
    return count;
}

/* Reads up to ORB_DIGITS_MAX digits and returns their count. That many bytes must be readable. */
static inline unsigned orb_digits_scan(const char *text, uint64_t *value)
{
    const unsigned count = orb_digits_scan_word(text, value);
    if (count < 8) {
        return count;
    }
    uint64_t rest;
    const unsigned rest_count = orb_digits_scan_word(text + 8, &rest);
    *value = *value * (uint64_t)orb_power_of_ten((int)rest_count) + rest;
    return count + rest_count;
}
