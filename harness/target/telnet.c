#include "harness/target/telnet.h"

#include "decoders/support/error.h"

enum {
    SE = 240,
    SB = 250,
    WILL,
    WONT,
    DO,
    DONT,
    IAC
};

enum {
    OPTION_BINARY = 0,
    OPTION_SUPPRESS_GO_AHEAD = 3,
    OPTION_COM_PORT = 44,
    OPTION_COUNT = 256
};

enum {
    COM_PORT_SUSPEND = 8,
    COM_PORT_RESUME = 9,
    COM_PORT_FROM_SERVER = 100, /* added to each command code */
};

typedef enum {
    IN_DATA,
    AFTER_IAC,
    AFTER_VERB,
    IN_SUBNEGOTIATION,
    AFTER_SUBNEGOTIATION_IAC
} State;

typedef enum {
    OPTION_OFF,
    OPTION_ASKED,
    OPTION_ON
} OptionState;

struct OrbTelnet {
    GByteArray *outgoing;
    GByteArray *incoming;
    State state;
    uint8_t verb;
    uint8_t subnegotiation[ORB_TELNET_MAX_SUBNEGOTIATION];
    size_t subnegotiation_length;
    OptionState ours[OPTION_COUNT];
    OptionState theirs[OPTION_COUNT];
    bool answered[ORB_TELNET_SETTING_END];
    uint32_t answers[ORB_TELNET_SETTING_END];
    bool suspended;
};

static void send_verb(OrbTelnet *telnet, uint8_t verb, uint8_t option)
{
    const uint8_t command[] = {IAC, verb, option};
    g_byte_array_append(telnet->outgoing, command, sizeof command);
}

static void ask(OrbTelnet *telnet, uint8_t verb, uint8_t option)
{
    (verb == WILL ? telnet->ours : telnet->theirs)[option] = OPTION_ASKED;
    send_verb(telnet, verb, option);
}

OrbTelnet *orb_telnet_new(GByteArray *outgoing, GByteArray *incoming)
{
    OrbTelnet *telnet = g_new0(OrbTelnet, 1);
    telnet->outgoing = outgoing;
    telnet->incoming = incoming;
    ask(telnet, WILL, OPTION_BINARY);
    ask(telnet, DO, OPTION_BINARY);
    ask(telnet, WILL, OPTION_COM_PORT);
    return telnet;
}

void orb_telnet_free(OrbTelnet *telnet)
{
    g_free(telnet);
}

/* Only a change that we did not ask for is answered, so that negotiation cannot loop (RFC 1143). */
static void negotiate(OrbTelnet *telnet, uint8_t verb, uint8_t option)
{
    const bool about_us = verb == DO || verb == DONT;
    const bool proposed = verb == DO || verb == WILL;
    const bool supported =
        option == OPTION_BINARY || option == OPTION_SUPPRESS_GO_AHEAD || option == OPTION_COM_PORT;
    OptionState *state = &(about_us ? telnet->ours : telnet->theirs)[option];
    const bool needs_answer = *state == (proposed ? OPTION_OFF : OPTION_ON);

    *state = proposed && supported ? OPTION_ON : OPTION_OFF;
    if (needs_answer && *state == OPTION_ON) {
        send_verb(telnet, about_us ? WILL : DO, option);
    } else if (needs_answer) {
        send_verb(telnet, about_us ? WONT : DONT, option);
    }
}

static size_t value_size(OrbTelnetSetting setting)
{
    return setting == ORB_TELNET_BAUD ? sizeof(uint32_t) : 1;
}

static void end_subnegotiation(OrbTelnet *telnet)
{
    enum {
        HEADER = 2
    };
    const uint8_t *bytes = telnet->subnegotiation;
    const size_t length = telnet->subnegotiation_length;
    if (length < HEADER || bytes[0] != OPTION_COM_PORT) {
        return;
    }
    const int command = bytes[1] - COM_PORT_FROM_SERVER;
    if (command == COM_PORT_SUSPEND || command == COM_PORT_RESUME) {
        telnet->suspended = command == COM_PORT_SUSPEND;
    } else if (command >= ORB_TELNET_BAUD && command < ORB_TELNET_SETTING_END &&
               length == HEADER + value_size((OrbTelnetSetting)command)) {
        uint32_t value = 0;
        for (size_t i = HEADER; i < length; i++) {
            value = value << 8 | bytes[i];
        }
        telnet->answered[command] = true;
        telnet->answers[command] = value;
    }
}

static State take_command(OrbTelnet *telnet, uint8_t byte)
{
    if (byte == IAC) {
        g_byte_array_append(telnet->incoming, &byte, 1);
        return IN_DATA;
    }
    telnet->verb = byte;
    telnet->subnegotiation_length = 0;
    return byte == SB ? IN_SUBNEGOTIATION : byte >= WILL ? AFTER_VERB : IN_DATA;
}

static bool take_parameter(OrbTelnet *telnet, uint8_t byte, GError **error)
{
    telnet->state = IN_SUBNEGOTIATION;
    if (telnet->subnegotiation_length == ORB_TELNET_MAX_SUBNEGOTIATION) {
        return orb_fail(error, ORB_ERROR_BENCH,
                        "a Telnet subnegotiation is over the limit of %d bytes",
                        ORB_TELNET_MAX_SUBNEGOTIATION);
    }
    telnet->subnegotiation[telnet->subnegotiation_length++] = byte;
    return true;
}

static bool take(OrbTelnet *telnet, uint8_t byte, GError **error)
{
    switch (telnet->state) {
    case IN_DATA:
        if (byte == IAC) {
            telnet->state = AFTER_IAC;
        } else {
            g_byte_array_append(telnet->incoming, &byte, 1);
        }
        break;
    case AFTER_IAC:
        telnet->state = take_command(telnet, byte);
        break;
    case AFTER_VERB:
        negotiate(telnet, telnet->verb, byte);
        telnet->state = IN_DATA;
        break;
    case IN_SUBNEGOTIATION:
        if (byte != IAC) {
            return take_parameter(telnet, byte, error);
        }
        telnet->state = AFTER_SUBNEGOTIATION_IAC;
        break;
    case AFTER_SUBNEGOTIATION_IAC:
        if (byte == IAC) {
            return take_parameter(telnet, byte, error);
        }
        if (byte == SE) {
            end_subnegotiation(telnet);
        }
        /* Any other command abandons the subnegotiation. */
        telnet->state = take_command(telnet, byte);
        break;
    }
    return true;
}

bool orb_telnet_receive(OrbTelnet *telnet, const uint8_t *bytes, size_t length, GError **error)
{
    for (size_t i = 0; i < length; i++) {
        if (!take(telnet, bytes[i], error)) {
            return false;
        }
    }
    return true;
}

void orb_telnet_send(OrbTelnet *telnet, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        const uint8_t doubled[] = {bytes[i], IAC};
        g_byte_array_append(telnet->outgoing, doubled, bytes[i] == IAC ? 2 : 1);
    }
}

void orb_telnet_request(OrbTelnet *telnet, OrbTelnetSetting setting, uint32_t value)
{
    const uint8_t start[] = {IAC, SB, OPTION_COM_PORT, (uint8_t)setting};
    const uint8_t end[] = {IAC, SE};
    g_byte_array_append(telnet->outgoing, start, sizeof start);
    for (size_t i = value_size(setting); i-- > 0;) {
        const uint8_t byte = (uint8_t)(value >> (8 * i));
        orb_telnet_send(telnet, &byte, 1);
    }
    g_byte_array_append(telnet->outgoing, end, sizeof end);
    telnet->answered[setting] = false;
}

bool orb_telnet_answer(const OrbTelnet *telnet, OrbTelnetSetting setting, uint32_t *value)
{
    if (value && telnet->answered[setting]) {
        *value = telnet->answers[setting];
    }
    return telnet->answered[setting];
}

OrbTelnetAgreement orb_telnet_agreement(const OrbTelnet *telnet)
{
    const OptionState needed[] = {telnet->ours[OPTION_BINARY], telnet->theirs[OPTION_BINARY],
                                  telnet->ours[OPTION_COM_PORT]};
    OrbTelnetAgreement agreement = ORB_TELNET_AGREED;
    for (size_t i = 0; i < G_N_ELEMENTS(needed); i++) {
        if (needed[i] == OPTION_OFF) {
            return ORB_TELNET_REFUSED;
        }
        if (needed[i] == OPTION_ASKED) {
            agreement = ORB_TELNET_PENDING;
        }
    }
    return agreement;
}

bool orb_telnet_is_suspended(const OrbTelnet *telnet)
{
    return telnet->suspended;
}
