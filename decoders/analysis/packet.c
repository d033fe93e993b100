#include "decoders/analysis/packet.h"

#include <glib.h>

const char *orb_packet_error_name(unsigned code)
{
    static const char *const names[] = {"success", "unknown 1-Wire command",
                                        "no devices on the bus", "fatal search error"};
    return code < G_N_ELEMENTS(names) ? names[code] : "an undocumented error";
}
