/*
 * Reckons when written bytes will have left an 8N1 line. No call reports on the buffer of a USB
 * adapter or a serial server, and a rate that changes too early garbles what is still in there.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t baud;
    int64_t idle_at_us; /* on the monotonic clock */
} OrbLine;

void orb_line_count(OrbLine *line, size_t bytes_written);

void orb_line_await_idle(const OrbLine *line);

/* Whether a UART at `actual` can talk to one at `wanted`. */
bool orb_line_rates_agree(uint32_t wanted, uint32_t actual);
