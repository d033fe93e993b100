/* A serial server whose port we set up ourselves, by RFC 2217 over a raw TCP target. */
#include "decoders/support/error.h"
#include "harness/target/deadline.h"
#include "harness/target/line.h"
#include "harness/target/tcp.h"
#include "harness/target/telnet.h"
#include "harness/target/transport.h"

#include <string.h>

enum {
    ANSWER_S = 5,
    MAX_UNREAD_BYTES = 1024 * 1024,
    QUERY = 0,
    PARITY_NONE = 1,
    FLOW_CONTROL_NONE = 1,
};

static const struct {
    const char *name;
    uint32_t wanted;
} settings[ORB_TELNET_SETTING_END] = {
    [ORB_TELNET_BAUD] = {"baud rate", QUERY},
    [ORB_TELNET_DATA_BITS] = {"data size", 8},
    [ORB_TELNET_PARITY] = {"parity", PARITY_NONE},
    [ORB_TELNET_STOP_BITS] = {"stop size", 1},
    [ORB_TELNET_FLOW_CONTROL] = {"flow control", FLOW_CONTROL_NONE},
};

typedef struct {
    OrbTarget target;
    char *name;
    OrbTarget *tcp;
    OrbTelnet *telnet;
    GByteArray *outgoing;
    GByteArray *incoming;
    OrbLine line;
    bool answered_last_write;
    uint32_t found[ORB_TELNET_SETTING_END]; /* 0 where the server did not say */
} Rfc2217;

static bool flush(Rfc2217 *link, GError **error)
{
    if (orb_telnet_is_suspended(link->telnet)) {
        return true;
    }
    const bool sent =
        link->tcp->ops->write(link->tcp, link->outgoing->data, link->outgoing->len, error);
    g_byte_array_set_size(link->outgoing, 0);
    return sent;
}

/* Takes one chunk from the server, if it comes by the deadline, and sends what that calls for. */
static bool exchange(Rfc2217 *link, int64_t deadline_us, GError **error)
{
    uint8_t chunk[4096];
    size_t received;
    if (!flush(link, error) ||
        !link->tcp->ops->read(link->tcp, chunk, sizeof chunk, deadline_us - g_get_monotonic_time(),
                              &received, error)) {
        return false;
    }
    if (!orb_telnet_receive(link->telnet, chunk, received, error)) {
        g_prefix_error(error, "%s: ", link->name);
        return false;
    }
    if (received > 0 && link->incoming->len + link->outgoing->len > MAX_UNREAD_BYTES) {
        return orb_fail(error, ORB_ERROR_BENCH, "%s: over the limit of %d KiB of waiting data",
                        link->name, MAX_UNREAD_BYTES >> 10);
    }
    return flush(link, error);
}

static int64_t answer_deadline(void)
{
    return orb_deadline_after(ANSWER_S * G_TIME_SPAN_SECOND);
}

static bool keep_waiting(Rfc2217 *link, int64_t deadline_us, const char *complaint, GError **error)
{
    if (g_get_monotonic_time() >= deadline_us) {
        return orb_fail(error, ORB_ERROR_BENCH, "%s: after %d s, %s", link->name, ANSWER_S,
                        complaint);
    }
    return exchange(link, deadline_us, error);
}

static bool request(Rfc2217 *link, OrbTelnetSetting setting, uint32_t value, uint32_t *actual,
                    GError **error)
{
    g_autofree char *complaint =
        g_strdup_printf("the server has not reported its %s", settings[setting].name);
    const int64_t deadline_us = answer_deadline();
    orb_telnet_request(link->telnet, setting, value);
    while (!orb_telnet_answer(link->telnet, setting, actual)) {
        if (!keep_waiting(link, deadline_us, complaint, error)) {
            return false;
        }
    }
    return true;
}

static bool set(Rfc2217 *link, OrbTelnetSetting setting, uint32_t value, GError **error)
{
    uint32_t actual = 0;
    if (!request(link, setting, value, &actual, error)) {
        return false;
    }
    return (setting == ORB_TELNET_BAUD ? orb_line_rates_agree(value, actual) : actual == value) ||
           orb_fail(error, ORB_ERROR_BENCH, "%s: asked for %s %u, and the server chose %u",
                    link->name, settings[setting].name, value, actual);
}

static bool rfc2217_write(OrbTarget *target, const uint8_t *bytes, size_t length, GError **error)
{
    Rfc2217 *link = (Rfc2217 *)target;
    /* The server may have asked for a pause since we last listened. */
    if (!exchange(link, 0, error)) {
        return false;
    }
    const int64_t deadline_us = answer_deadline();
    while (orb_telnet_is_suspended(link->telnet)) {
        if (!keep_waiting(link, deadline_us, "the server still takes no data", error)) {
            return false;
        }
    }
    orb_telnet_send(link->telnet, bytes, length);
    orb_line_count(&link->line, length);
    link->answered_last_write = false;
    return flush(link, error);
}

static bool rfc2217_read(OrbTarget *target, uint8_t *bytes, size_t capacity, int64_t timeout_us,
                         size_t *received, GError **error)
{
    Rfc2217 *link = (Rfc2217 *)target;
    const int64_t deadline_us = orb_deadline_after(timeout_us);
    *received = 0;
    for (bool in_time = true; link->incoming->len == 0 && in_time;) {
        if (!exchange(link, deadline_us, error)) {
            return false;
        }
        in_time = g_get_monotonic_time() < deadline_us;
    }
    *received = MIN(capacity, link->incoming->len);
    if (*received > 0) {
        memcpy(bytes, link->incoming->data, *received);
        g_byte_array_remove_range(link->incoming, 0, (guint)*received);
        link->answered_last_write = true;
    }
    return true;
}

/*
 * RFC 2217 cannot drain, and servers apply a setting at once. The answer to a query shows that all
 * earlier bytes have crossed the network; their time on the wire is reckoned from there.
 */
static bool drain(Rfc2217 *link, GError **error)
{
    const int64_t asked_us = g_get_monotonic_time();
    if (!request(link, ORB_TELNET_BAUD, QUERY, NULL, error)) {
        return false;
    }
    link->line.idle_at_us += g_get_monotonic_time() - asked_us;
    orb_line_await_idle(&link->line);
    return true;
}

static bool rfc2217_set_baud(OrbTarget *target, uint32_t baud, GError **error)
{
    Rfc2217 *link = (Rfc2217 *)target;
    if (!drain(link, error) || !set(link, ORB_TELNET_BAUD, baud, error)) {
        return false;
    }
    link->line.baud = baud;
    return true;
}

static void restore(Rfc2217 *link)
{
    if (link->answered_last_write) {
        link->line.idle_at_us = 0;
    }
    if (!link->found[ORB_TELNET_BAUD] || !drain(link, NULL)) {
        return;
    }
    for (OrbTelnetSetting setting = ORB_TELNET_BAUD; setting < ORB_TELNET_SETTING_END; setting++) {
        if (link->found[setting]) {
            orb_telnet_request(link->telnet, setting, link->found[setting]);
        }
    }
    flush(link, NULL);
}

static void rfc2217_close(OrbTarget *target)
{
    Rfc2217 *link = (Rfc2217 *)target;
    restore(link);
    orb_target_close(link->tcp);
    orb_telnet_free(link->telnet);
    g_byte_array_unref(link->outgoing);
    g_byte_array_unref(link->incoming);
    g_free(link->name);
    g_free(link);
}

static const OrbTargetOps rfc2217_ops = {
    .write = rfc2217_write,
    .read = rfc2217_read,
    .set_baud = rfc2217_set_baud,
    .close = rfc2217_close,
};

static bool negotiate(Rfc2217 *link, GError **error)
{
    const int64_t deadline_us = answer_deadline();
    while (orb_telnet_agreement(link->telnet) == ORB_TELNET_PENDING) {
        if (!keep_waiting(link, deadline_us,
                          "the server has not agreed to RFC 2217; for a raw port use tcp:HOST:PORT",
                          error)) {
            return false;
        }
    }
    return orb_telnet_agreement(link->telnet) == ORB_TELNET_AGREED ||
           orb_fail(error, ORB_ERROR_BENCH, "%s: the server refuses RFC 2217 or binary mode",
                    link->name);
}

/* Servers differ in which queries they answer and in how they confirm flow control. */
static bool set_up_port(Rfc2217 *link, GError **error)
{
    for (OrbTelnetSetting setting = ORB_TELNET_DATA_BITS; setting < ORB_TELNET_SETTING_END;
         setting++) {
        orb_telnet_request(link->telnet, setting, QUERY);
    }
    if (!request(link, ORB_TELNET_BAUD, QUERY, NULL, error)) {
        return false;
    }
    for (OrbTelnetSetting setting = ORB_TELNET_BAUD; setting < ORB_TELNET_SETTING_END; setting++) {
        orb_telnet_answer(link->telnet, setting, &link->found[setting]);
    }
    orb_telnet_request(link->telnet, ORB_TELNET_FLOW_CONTROL, FLOW_CONTROL_NONE);
    for (OrbTelnetSetting setting = ORB_TELNET_DATA_BITS; setting <= ORB_TELNET_STOP_BITS;
         setting++) {
        if (link->found[setting] != settings[setting].wanted &&
            !set(link, setting, settings[setting].wanted, error)) {
            return false;
        }
    }
    return set(link, ORB_TELNET_BAUD, link->line.baud, error);
}

/* A server says in plain text why it hangs up, as with "Port already in use". */
static void quote_server(const GByteArray *said, GError **error)
{
    enum {
        MAX_QUOTE = 80
    };
    g_autofree char *text = g_strndup((const char *)said->data, MIN(said->len, MAX_QUOTE));
    if (error && text && *g_strstrip(text)) {
        g_autoptr(GError) cause = g_steal_pointer(error);
        orb_fail(error, ORB_ERROR_BENCH, "%s; it said \"%s\"", cause->message, text);
    }
}

static OrbTarget *rfc2217_open(const char *address, const OrbTargetOptions *options, GError **error)
{
    Rfc2217 *link = g_new0(Rfc2217, 1);
    link->target.ops = &rfc2217_ops;
    link->name = g_strconcat(orb_transport_rfc2217.prefix, address, NULL);
    link->outgoing = g_byte_array_new();
    link->incoming = g_byte_array_new();
    link->telnet = orb_telnet_new(link->outgoing, link->incoming);
    link->line.baud = options->baud;
    link->tcp = orb_tcp_connect(address, link->name, error);

    g_autoptr(OrbTarget) target = &link->target;
    if (!link->tcp || !negotiate(link, error) || !set_up_port(link, error)) {
        quote_server(link->incoming, error);
        return NULL;
    }
    /* What came so far is a banner, or was received at the wrong rate. */
    g_byte_array_set_size(link->incoming, 0);
    return g_steal_pointer(&target);
}

const OrbTransport orb_transport_rfc2217 = {
    .prefix = "rfc2217:",
    .form = "rfc2217:HOST:PORT",
    .ops = &rfc2217_ops,
    .is_well_formed = orb_tcp_is_address,
    .open = rfc2217_open,
};
