/* The client's side of Telnet (RFC 854, 856) with the COM port option (RFC 2217). It does no I/O.
 */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    ORB_TELNET_MAX_SUBNEGOTIATION = 1024
};

/* The values are RFC 2217's command codes. */
typedef enum {
    ORB_TELNET_BAUD = 1,
    ORB_TELNET_DATA_BITS,
    ORB_TELNET_PARITY,
    ORB_TELNET_STOP_BITS,
    ORB_TELNET_FLOW_CONTROL,
    ORB_TELNET_SETTING_END,
} OrbTelnetSetting;

typedef enum {
    ORB_TELNET_PENDING,
    ORB_TELNET_AGREED, /* to binary mode in both directions, and to the COM port option */
    ORB_TELNET_REFUSED,
} OrbTelnetAgreement;

typedef struct OrbTelnet OrbTelnet;

/*
 * Bytes for the server are appended to `outgoing`, starting with our offers, and bytes from the
 * serial line to `incoming`. Both must outlive the codec; the caller takes bytes out as it likes.
 */
OrbTelnet *orb_telnet_new(GByteArray *outgoing, GByteArray *incoming);

void orb_telnet_free(OrbTelnet *telnet);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbTelnet, orb_telnet_free)

/* Takes bytes from the server, in any chunks. A subnegotiation over the limit is ORB_ERROR_BENCH.
 */
bool orb_telnet_receive(OrbTelnet *telnet, const uint8_t *bytes, size_t length, GError **error);

/* Queues bytes for the serial line. */
void orb_telnet_send(OrbTelnet *telnet, const uint8_t *bytes, size_t length);

/* Asks for a setting to take `value`; 0 only asks what it is. Forgets its earlier answer. */
void orb_telnet_request(OrbTelnet *telnet, OrbTelnetSetting setting, uint32_t value);

/* False until the server has answered the last request for `setting`. `value` may be NULL. */
bool orb_telnet_answer(const OrbTelnet *telnet, OrbTelnetSetting setting, uint32_t *value);

OrbTelnetAgreement orb_telnet_agreement(const OrbTelnet *telnet);

/* Whether the server has asked us to send nothing for now. */
bool orb_telnet_is_suspended(const OrbTelnet *telnet);
