/* A link to one display. One thread uses a target at a time; different targets are independent. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct OrbTarget OrbTarget;

typedef struct {
    uint32_t baud;
    uint8_t address7;
} OrbTargetOptions;

/* A transport fills one of these. Failures are ORB_ERROR_BENCH, or ORB_ERROR_NAK on I2C. */
typedef struct {
    bool is_i2c;
    /* Hands over every byte or fails, within a bounded time. */
    bool (*write)(OrbTarget *target, const uint8_t *bytes, size_t length, GError **error);
    /*
     * A stream returns as soon as it has any bytes, with `*received` 0 after `timeout_us`. I2C
     * clocks in exactly `capacity` bytes.
     */
    bool (*read)(OrbTarget *target, uint8_t *bytes, size_t capacity, int64_t timeout_us,
                 size_t *received, GError **error);
    /* Takes effect after all written bytes have left. NULL if the transport has no rate. */
    bool (*set_baud)(OrbTarget *target, uint32_t baud, GError **error);
    /* NULL unless `is_i2c`. */
    bool (*set_address)(OrbTarget *target, uint8_t address7, GError **error);
    /* Both NULL for the real clock. */
    int64_t (*now_us)(const OrbTarget *target);
    void (*wait_us)(OrbTarget *target, int64_t duration_us);
    /* Puts the port back as it was found and frees the target. */
    void (*close)(OrbTarget *target);
} OrbTargetOps;

/* The first member of each transport's own struct. */
struct OrbTarget {
    const OrbTargetOps *ops;
};

/*
 * Opens a path, "i2c:PATH", "tcp:HOST:PORT", "rfc2217:HOST:PORT" or "exec:COMMAND". A malformed
 * `spec` is ORB_ERROR_INPUT.
 */
OrbTarget *orb_target_open(const char *spec, const OrbTargetOptions *options, GError **error);

/* Checks the form of `spec` and says what it would give, without opening anything. */
const OrbTargetOps *orb_target_describe(const char *spec, GError **error);

/* False for the addresses that I2C reserves, which an "i2c:" target refuses to talk to. */
bool orb_target_address_is_usable(uint8_t address7);

void orb_target_close(OrbTarget *target);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbTarget, orb_target_close)
