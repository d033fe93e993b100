/* The raw TCP target, for transports that are layered on it. */
#pragma once

#include "harness/target/target.h"

/* Whether `address` is HOST:PORT. An IPv6 literal may stand in brackets. */
bool orb_tcp_is_address(const char *address);

/* `address` has passed orb_tcp_is_address(). Messages start with `name`. */
OrbTarget *orb_tcp_connect(const char *address, const char *name, GError **error);
