/* What an RFC 2217 server sends. Any chunking must give the same, and escaping must round-trip. */
#include "harness/target/telnet.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void assert_equal(const GByteArray *bytes, const uint8_t *expected, size_t length)
{
    g_assert(bytes->len == length && (length == 0 || memcmp(bytes->data, expected, length) == 0));
}

static void receive(const uint8_t *data, size_t size, size_t chunk, GByteArray *outgoing,
                    GByteArray *incoming)
{
    g_autoptr(OrbTelnet) telnet = orb_telnet_new(outgoing, incoming);
    for (size_t done = 0; done < size; done += chunk) {
        if (!orb_telnet_receive(telnet, data + done, chunk, NULL)) {
            break;
        }
    }
}

static void check_chunking(const uint8_t *data, size_t size)
{
    g_autoptr(GByteArray) whole_out = g_byte_array_new();
    g_autoptr(GByteArray) whole_in = g_byte_array_new();
    g_autoptr(GByteArray) single_out = g_byte_array_new();
    g_autoptr(GByteArray) single_in = g_byte_array_new();
    receive(data, size, size, whole_out, whole_in);
    receive(data, size, 1, single_out, single_in);
    assert_equal(whole_out, single_out->data, single_out->len);
    assert_equal(whole_in, single_in->data, single_in->len);
}

static void check_round_trip(const uint8_t *data, size_t size)
{
    g_autoptr(GByteArray) escaped = g_byte_array_new();
    g_autoptr(GByteArray) answers = g_byte_array_new();
    g_autoptr(GByteArray) unescaped = g_byte_array_new();
    g_autoptr(OrbTelnet) sender = orb_telnet_new(escaped, unescaped);
    orb_telnet_send(sender, data, size);
    receive(escaped->data, escaped->len, 1, answers, unescaped);
    assert_equal(unescaped, data, size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_chunking(data, size);
    check_round_trip(data, size);
    return 0;
}
