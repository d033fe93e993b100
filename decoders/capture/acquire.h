/* Live acquisition from a logic analyzer, through the one libsigrok driver that the user names. */
#pragma once

#include "decoders/capture/format.h"

typedef struct {
    /* As for sigrok-cli's --driver: "fx2lafw", or "ols:conn=/dev/ttyACM0". */
    const char *driver;
    const char *const *settings; /* NULL, or device options as "KEY=VALUE", then NULL */
    const char *const *channels; /* NULL for every logic channel, or their names, then NULL */
    uint64_t sample_rate;        /* in hertz; 0 keeps the device's own */
    uint64_t sample_limit;       /* 0 for none */
    double time_limit_s;         /* of signal; 0 for none */
    const char *save_path;       /* NULL, or an .sr file to write */
    /* May be NULL. Asked about ten times a second; true ends the acquisition in good order. */
    bool (*should_stop)(void *context);
    void *stop_context;
} OrbAcquireOptions;

/*
 * Feeds `sink->edges` until a limit or a stop request. A missing or lost analyzer is
 * ORB_ERROR_BENCH; a driver, option or rate that does not exist is ORB_ERROR_INPUT. What was
 * acquired before a failure is still decoded and saved.
 */
bool orb_acquire(const OrbAcquireOptions *options, const OrbCaptureSink *sink, GError **error);
