/* The server's sockets. Each call returns a descriptor, or -1. */
#pragma once

#include <glib.h>

/* Non-blocking. `address` is [HOST:]PORT; the caller frees `*bound`, which says what was bound. */
int orb_socket_listen_tcp(const char *address, char **bound, GError **error);

/* Non-blocking, and for this user only. A socket at `path` that nobody serves is replaced. */
int orb_socket_listen_unix(const char *path, GError **error);

/* Blocking. */
int orb_socket_connect_unix(const char *path, GError **error);

/* Non-blocking; -1 if nobody is waiting. */
int orb_socket_accept(int listen_fd);
