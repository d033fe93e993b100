/* Fields of binary files, which need not be aligned. */
#pragma once

#include <glib.h>
#include <stdint.h>
#include <string.h>

static inline uint16_t orb_le16(const void *bytes)
{
    uint16_t value;
    memcpy(&value, bytes, sizeof value);
    return GUINT16_FROM_LE(value);
}

static inline uint32_t orb_le32(const void *bytes)
{
    uint32_t value;
    memcpy(&value, bytes, sizeof value);
    return GUINT32_FROM_LE(value);
}

static inline uint64_t orb_le64(const void *bytes)
{
    uint64_t value;
    memcpy(&value, bytes, sizeof value);
    return GUINT64_FROM_LE(value);
}

static inline float orb_le_float(const void *bytes)
{
    const uint32_t bits = orb_le32(bytes);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline double orb_le_double(const void *bytes)
{
    const uint64_t bits = orb_le64(bytes);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}
