#include "tests/support/heard.h"

#include "decoders/support/hex.h"

typedef struct {
    OrbStreamSink sink;
    double t;
} Export;

static Export export_of(Heard *heard, const OrbStreamInfo *streams, size_t count)
{
    const Export export = {.sink = orb_traffic_capture_sink(heard->traffic, false).streams};
    for (size_t i = 0; i < count; i++) {
        cr_assert(export.sink.stream(export.sink.context, &streams[i], NULL));
    }
    return export;
}

static void put(Export *export, uint32_t stream, OrbWireEvent event)
{
    event.timed = true;
    event.t = export->t;
    event.acked = true;
    export->t += event.duration;
    cr_assert(export->sink.event(export->sink.context, stream, &event, NULL));
}

static void put_bytes(Export *export, uint32_t stream, double baud, const char *hex)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    cr_assert(orb_hex_parse(hex, bytes));
    for (guint i = 0; i < bytes->len; i++) {
        put(export, stream,
            (OrbWireEvent){.data = bytes->data + i, .length = 1, .duration = 9.5 / baud});
    }
}

static const OrbStreamInfo ANALYZERS[] = {{.name = "console"}, {.name = "keys"}, {.name = "lcd"}};

static Heard *hear_three_analyzers(const OrbTrafficOptions *options)
{
    Heard *heard = heard_new(options);
    Export export = export_of(heard, ANALYZERS, G_N_ELEMENTS(ANALYZERS));
    put_bytes(&export, 0, 115200, "62 6F 6F 74 69 6E 67 0D 0A");
    put_bytes(&export, 1, 19200, "41");
    put_bytes(&export, 2, 19200, "FE 37");
    put_bytes(&export, 1, 19200, "3E");
    orb_traffic_end(heard->traffic, &heard->error);
    return heard;
}

Test(streams, commands_show_the_host_and_the_rate_its_partner)
{
    g_autoptr(Heard) heard = hear_three_analyzers(NULL);
    assert_heard(heard->all, "<41 FE 37 <3E");
    cr_assert_eq(heard->info.baud, 19200);
    assert_noted(heard, "also holds \"console\"");
}

Test(streams, flags_choose_by_name_or_index)
{
    g_autoptr(Heard) console = hear_three_analyzers(&(OrbTrafficOptions){.host = "Console"});
    assert_heard(console->all, "62 6F 6F 74 69 6E 67 0D 0A");
    g_autoptr(Heard) swapped =
        hear_three_analyzers(&(OrbTrafficOptions){.host = "1", .device = "lcd"});
    assert_heard(swapped->all, "41 <FE <37 3E");
    g_autoptr(Heard) missing = hear_three_analyzers(&(OrbTrafficOptions){.host = "TX"});
    cr_assert(strstr(missing->error->message, "\"keys\""));
}

Test(streams, one_command_among_much_text_shows_the_host)
{
    g_autoptr(Heard) heard = heard_new(NULL);
    Export export = export_of(heard, ANALYZERS, 2);
    for (int i = 0; i < 100; i++) {
        put_bytes(&export, 0, 9600, "74 69 63 6B");
        put_bytes(&export, 1, 9600, i == 0 ? "FE 58" : "74 6F 63 6B");
    }
    cr_assert(orb_traffic_end(heard->traffic, NULL));
    cr_assert_str_eq(heard->info.host.name, "keys");
}

Test(streams, two_analyzers_on_one_line_count_once)
{
    g_autoptr(Heard) heard = heard_new(NULL);
    Export export = export_of(heard, ANALYZERS, 2);
    for (int i = 0; i < 3; i++) {
        const uint8_t value = (uint8_t)('a' + i);
        put(&export, 0, (OrbWireEvent){.data = &value, .length = 1});
        put(&export, 1, (OrbWireEvent){.data = &value, .length = 1});
        export.t += 0.001;
    }
    cr_assert(orb_traffic_end(heard->traffic, NULL));
    assert_heard(heard->all, "61 62 63");
}

Test(streams, one_that_begins_late_is_still_found)
{
    const OrbTrafficOptions flags[] = {{0}, {.device = "keys"}, {.host = "keys"}};
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++) {
        g_autoptr(Heard) heard = heard_new(&flags[i]);
        Export export = export_of(heard, &ANALYZERS[2], 1);
        for (int count = 0; count < 22000; count++) {
            put_bytes(&export, 0, 19200, "FE 48 2E");
        }
        cr_assert(export.sink.stream(export.sink.context, &ANALYZERS[1], NULL));
        put_bytes(&export, 1, 19200, "41");
        cr_assert(orb_traffic_end(heard->traffic, NULL));
        assert_heard(heard->lines[flags[i].host ? ORB_FROM_HOST : ORB_FROM_DEVICE], "41");
    }
}

Test(streams, the_form_of_i2c_addresses)
{
    const struct {
        OrbTrafficOptions options;
        const char *expected;
        OrbBasis basis;
        uint8_t written, read;
    } cases[] = {
        {{0}, "W24 FE 58 R24", ORB_BASIS_MEASURED, 0x48, 0x49},
        {{0}, "W68 FE 58", ORB_BASIS_MEASURED, 0xD0, 0},
        {{0}, "W27 FE 58", ORB_BASIS_MEASURED, 0x27, 0},
        {{0}, "W28 FE 58 R28", ORB_BASIS_GUESS, 0x50, 0x50},
        {{0}, "W68 FE 58 R68", ORB_BASIS_GUESS, 0x68, 0x68},
        {{0}, "W28 FE 58", ORB_BASIS_GUESS, 0x50, 0},
        {{0}, "W28 FE 58", ORB_BASIS_GUESS, 0x28, 0},
        {{.address_bits = 7}, "W50 FE 58", ORB_BASIS_GIVEN, 0x50, 0},
        {{0}, "W2E FE 58", ORB_BASIS_GUESS, 0x5C, 0},
        {{.address7 = 0x30}, "W30 FE 58", ORB_BASIS_GIVEN, 0x60, 0},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Heard) heard = heard_new(&cases[i].options);
        Export export = export_of(
            heard, &(OrbStreamInfo){.name = "", .is_i2c = true, .address_form_unknown = true}, 1);
        put(&export, 0, (OrbWireEvent){.kind = ORB_WIRE_START, .address7 = cases[i].written});
        put_bytes(&export, 0, 1e5, "FE 58");
        if (cases[i].read) {
            put(&export, 0,
                (OrbWireEvent){
                    .kind = ORB_WIRE_START, .from = ORB_FROM_DEVICE, .address7 = cases[i].read});
        }
        cr_assert(orb_traffic_end(heard->traffic, NULL));
        assert_heard(heard->all, cases[i].expected);
        cr_assert_eq(heard->info.address_bits_basis, cases[i].basis);
        cr_assert_eq(strstr(heard->notes->str, "--address-bits") != NULL,
                     cases[i].basis == ORB_BASIS_GUESS);
    }
}
