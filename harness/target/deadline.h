/* Waiting on the monotonic clock. A deadline is a g_get_monotonic_time(); signals do not move it.
 */
#pragma once

#include <stdint.h>

int64_t orb_deadline_after(int64_t duration_us);

void orb_deadline_sleep(int64_t deadline_us);

/* Returns poll's `revents` for `fd`, or 0 at the deadline. It looks once even if that has passed.
 */
int orb_deadline_poll(int fd, short events, int64_t deadline_us);
