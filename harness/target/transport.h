/* What a transport gives to the table in target.c. */
#pragma once

#include "harness/target/target.h"

typedef struct {
    const char *prefix; /* of the target's text; what follows it is the `address` */
    const char *form;   /* for messages */
    const OrbTargetOps *ops;
    /* NULL if any address but an empty one will do. */
    bool (*is_well_formed)(const char *address);
    OrbTarget *(*open)(const char *address, const OrbTargetOptions *options, GError **error);
} OrbTransport;

extern const OrbTransport orb_transport_exec;
extern const OrbTransport orb_transport_i2c;
extern const OrbTransport orb_transport_rfc2217;
extern const OrbTransport orb_transport_tcp;

/* Takes any path, and leaves to orb_transport_pty the terminals that libserialport does not know.
 */
extern const OrbTransport orb_transport_serial;
extern const OrbTransport orb_transport_pty;
