#include "decoders/support/error.h"
#include "decoders/support/hex.h"
#include "harness/target/telnet.h"
#include "tests/support/bench.h"

#include <criterion/criterion.h>

static GByteArray *outgoing;
static GByteArray *incoming;
static OrbTelnet *telnet;

static void expect_and_clear(GByteArray *bytes, const char *hex)
{
    g_autofree char *held = orb_hex_format(bytes->data, bytes->len);
    cr_expect_str_eq(held, hex);
    g_byte_array_set_size(bytes, 0);
}

static void start(void)
{
    outgoing = g_byte_array_new();
    incoming = g_byte_array_new();
    telnet = orb_telnet_new(outgoing, incoming);
    expect_and_clear(outgoing, "FF FB 00 FF FD 00 FF FB 2C");
}

static void finish(void)
{
    orb_telnet_free(telnet);
    g_byte_array_unref(outgoing);
    g_byte_array_unref(incoming);
}

TestSuite(telnet, .init = start, .fini = finish);

/* A byte at a time, the worst chunking. */
static void receive(const char *hex)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    cr_assert(orb_hex_parse(hex, bytes));
    for (size_t i = 0; i < bytes->len; i++) {
        cr_assert(orb_telnet_receive(telnet, &bytes->data[i], 1, NULL));
    }
}

Test(telnet, needs_binary_both_ways_and_the_com_port_option)
{
    receive("FF FD 2C FF FD 00");
    cr_expect_eq(orb_telnet_agreement(telnet), ORB_TELNET_PENDING);
    receive("FF FB 00");
    cr_expect_eq(orb_telnet_agreement(telnet), ORB_TELNET_AGREED);
    expect_and_clear(outgoing, "");
    receive("FF FC 00");
    cr_expect_eq(orb_telnet_agreement(telnet), ORB_TELNET_REFUSED);
    expect_and_clear(outgoing, "FF FE 00");
}

Test(telnet, refuses_echo_and_never_answers_an_answer)
{
    receive("FF FB 01 FF FD 18 FF FB 03");
    expect_and_clear(outgoing, "FF FE 01 FF FC 18 FF FD 03");
    receive("FF FC 01 FF FE 18 FF FB 03 FF FE 2C");
    expect_and_clear(outgoing, "");
}

Test(telnet, doubles_ff_in_data_and_in_values)
{
    orb_telnet_send(telnet, (const uint8_t *)"\xFE\xFF\r", 3);
    expect_and_clear(outgoing, "FE FF FF 0D");
    orb_telnet_request(telnet, ORB_TELNET_BAUD, 0x1FF);
    expect_and_clear(outgoing, "FF FA 2C 01 00 00 01 FF FF FF F0");

    receive("0D 00 FF FF FF F1 FF FA 2C 65 00 00 01 FF FF FF F0 F0");
    expect_and_clear(incoming, "0D 00 FF F0");
    uint32_t baud = 0;
    cr_assert(orb_telnet_answer(telnet, ORB_TELNET_BAUD, &baud));
    cr_expect_eq(baud, 0x1FF);
    orb_telnet_request(telnet, ORB_TELNET_BAUD, 9600);
    cr_expect_not(orb_telnet_answer(telnet, ORB_TELNET_BAUD, NULL));
}

Test(telnet, passes_over_notices_and_malformed_answers)
{
    receive("FF FA 2C 6B B0 FF F0 FF FA FF F0 FF FA 2C 65 4B FF F0 FF FA 18 65 00 00 4B 00 FF F0");
    receive("FF FA 2C 65 00 00 4B 00 FF F1 41");
    cr_expect_not(orb_telnet_answer(telnet, ORB_TELNET_BAUD, NULL));
    expect_and_clear(incoming, "41");
}

Test(telnet, follows_suspend_and_resume)
{
    receive("FF FA 2C 6C FF F0");
    cr_expect(orb_telnet_is_suspended(telnet));
    receive("FF FA 2C 6D FF F0");
    cr_expect_not(orb_telnet_is_suspended(telnet));
}

Test(telnet, limits_a_subnegotiation)
{
    static const uint8_t filler[ORB_TELNET_MAX_SUBNEGOTIATION] = {0};
    receive("FF FA");
    cr_assert(orb_telnet_receive(telnet, filler, sizeof filler, NULL));
    GError *error = NULL;
    cr_assert_not(orb_telnet_receive(telnet, filler, 1, &error));
    bench_expect_error(&error, ORB_ERROR_BENCH, "limit of 1024 bytes");
}
