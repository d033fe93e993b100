/* Bytes to and from non-blocking descriptors, with every wait bounded. SIGPIPE must be ignored. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* A write fails once the other end has taken nothing for this long. */
enum {
    ORB_CHANNEL_STALL_S = 5
};

typedef struct OrbChannel OrbChannel;

/* A channel owns none of its members. */
struct OrbChannel {
    const char *name;   /* starts each message */
    const char *ending; /* what it means when the other end is gone */
    int read_fd;
    int write_fd;
    /* For a library that wraps the descriptor: stand-ins for read(2) and write(2), or NULL. */
    ssize_t (*read_some)(void *handle, uint8_t *bytes, size_t capacity);
    ssize_t (*write_some)(void *handle, const uint8_t *bytes, size_t length);
    void *handle;
};

/* Returns as soon as there are any bytes, with `*received` 0 at the deadline. */
bool orb_channel_read(const OrbChannel *channel, uint8_t *bytes, size_t capacity,
                      int64_t deadline_us, size_t *received, GError **error);

bool orb_channel_write(const OrbChannel *channel, const uint8_t *bytes, size_t length,
                       GError **error);

/* Throws input away until it ends, which gives true, or until the deadline. */
bool orb_channel_await_end(const OrbChannel *channel, int64_t deadline_us);
