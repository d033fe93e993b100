/* Baud rates that POSIX has no code for, through Linux's termios2. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* False, with errno, on failure. */
bool orb_any_rate_set(int fd, uint32_t baud);

/* 0 if it cannot be read. */
uint32_t orb_any_rate_get(int fd);
