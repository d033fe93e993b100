/* What the system knows of its serial ports. Nothing here opens one. */
#pragma once

#include <glib.h>
#include <libserialport.h>

typedef struct {
    char *path;
    char *by_id; /* its link in /dev/serial/by-id, or NULL */
    /* Each is NULL if the port is not on USB or does not say. */
    char *usb_id; /* vendor and product, as "0403:6001" */
    char *manufacturer;
    char *product;
    char *serial_number;
} OrbPort;

/* An array of OrbPort pointers that frees them, in natural order of their paths. */
GPtrArray *orb_ports_list(void);

/*
 * The port that `path` names or links to, or NULL if libserialport does not know it. The caller
 * frees it with sp_free_port().
 */
struct sp_port *orb_ports_find(const char *path);

/* The live process named by the port's UUCP lock file in `directory`, or 0. */
int orb_ports_lock_holder(const char *directory, const char *port_path);
