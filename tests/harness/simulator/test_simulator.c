#include "decoders/support/error.h"
#include "harness/target/fixture_reply.h"
#include "harness/target/simulated.h"
#include "tests/support/bench.h"
#include "tests/support/rig.h"

#include <criterion/criterion.h>
#include <string.h>

#define ROM "02 1C B8 01 00 00 00 A2" /* its last byte is the CRC of the rest */

static OrbSimulator *serial(const char *model)
{
    return rig_new(model, ORB_INTERFACE_SERIAL, NULL, NULL);
}

Test(simulator, the_key_buffer_holds_ten_and_flags_all_but_the_last)
{
    g_autoptr(OrbSimulator) simulator = serial("VK204-25");
    rig_send(simulator, "FE 4F");
    for (unsigned i = 0; i < 11; i++) {
        rig_press(simulator, 1 + i / 5, 1 + i % 5);
    }
    for (unsigned i = 0; i < 11; i++) {
        rig_send(simulator, "FE 26");
    }
    rig_expect_output(simulator, "C1 C2 C3 C4 C5 C6 C7 C8 C9 4A 00");
}

Test(simulator, keys_debounce_and_repeat_on_the_clock)
{
    g_autoptr(OrbSimulator) simulator = serial("LK204-7T-1U");
    rig_send(simulator, "FE 7E 00");
    orb_simulator_key(simulator, 2, 2, true);
    cr_assert_eq(orb_simulator_idle_us(simulator), 52432);
    orb_simulator_advance(simulator, 52431);
    rig_expect_output(simulator, "");
    orb_simulator_advance(simulator, 500000);
    rig_expect_output(simulator, "45");
    orb_simulator_advance(simulator, 400001);
    rig_expect_output(simulator, "45 45 45");
    rig_send(simulator, "FE 7E 01");
    orb_simulator_key(simulator, 2, 2, false);
    rig_expect_output(simulator, "65");
    cr_assert_not(orb_simulator_key(simulator, 2, 3, true));
}

Test(simulator, a_stall_fills_the_buffer_and_flow_control_says_so)
{
    g_autoptr(OrbSimulator) simulator = serial("MOS-AL-162A");
    rig_send(simulator, "FE 58 FE 3A 02 00");
    rig_control(simulator, "{'op': 'stall', 'on': true}", true);
    for (unsigned i = 0; i < 38; i++) {
        rig_send(simulator, "FE 48");
    }
    rig_send(simulator, "'a'");
    rig_expect_output(simulator, "");
    rig_send(simulator, "'bcde'");
    rig_expect_output(simulator, "FE FE FE FE");
    rig_control(simulator, "{'op': 'stall', 'on': false}", true);
    rig_expect_output(simulator, "FF");
    rig_expect_screen(orb_simulator_display(simulator), "abcd|");
}

Test(simulator, one_wire_devices_are_found_addressed_and_read)
{
    g_autoptr(OrbSimulator) simulator = serial("VK162-12");
    rig_send(simulator, "FE C8 02");
    rig_expect_output(simulator, "23 2A 0A 31 02 00 00 00 00 00 00 00 00 00");
    rig_control(simulator,
                "{'op': 'one_wire', 'devices': [{'rom': '" ROM "', 'scratchpad': '3C 01'},"
                "{'rom': '01 00 00 00 00 00 00 00', 'scratchpad': '0F'}]}",
                true);
    rig_send(simulator, "FE C8 02");
    rig_expect_output(simulator,
                      "23 2A 8A 31 00 " ROM " 00 23 2A 0A 31 00 01 00 00 00 00 00 00 00 43");
    rig_send(simulator, "FE C8 01 01 50 18 55 " ROM " BE");
    rig_expect_output(simulator, "23 2A 04 31 00 3C 01 FF");
    rig_send(simulator, "FE C8 01 01 10 04 CC BE FE C8 01 00 00 04");
    rig_expect_output(simulator, "23 2A 02 31 00 0C 23 2A 02 31 00 00");
    rig_send(simulator, "FE C8 01 09 40 00 55 02 1C B8 01 00 00 00 FE C8 09");
    rig_expect_output(simulator, "23 2A 01 31 00 23 2A 01 31 01");
}

Test(simulator, bytes_take_their_wire_time_and_need_the_right_rate)
{
    g_autoptr(OrbSimulator) simulator = serial("VK162-12");
    g_autoptr(OrbTarget) target = orb_target_simulated(simulator);
    bench_write(target, "FE 37");
    bench_expect(target, "3B");
    cr_assert_eq(target->ops->now_us(target), 3L * 521);

    bench_write(target, "FE 39 67 FE 37 41");
    uint8_t byte;
    size_t received;
    const int64_t before_us = target->ops->now_us(target);
    cr_assert(target->ops->read(target, &byte, 1, 5000, &received, NULL));
    cr_assert_eq(received, 0);
    cr_assert_eq(target->ops->now_us(target) - before_us, 5000);
    rig_expect_screen(orb_simulator_display(simulator), "|");

    target->ops->set_baud(target, 9950, NULL);
    cr_assert_not(orb_simulator_rates_match(simulator));
    target->ops->set_baud(target, 9850, NULL);
    orb_simulator_key(simulator, 1, 2, true);
    bench_expect(target, "42");
}

Test(simulator, i2c_needs_the_address_and_the_route)
{
    g_autoptr(OrbSimulator) simulator = rig_new("LK204-7T-1U", ORB_INTERFACE_I2C, NULL, NULL);
    g_autoptr(OrbTarget) target = orb_target_simulated(simulator);
    bench_write(target, "FE 37");
    bench_expect(target, "00");
    rig_press(simulator, 1, 1);
    bench_write(target, "FE A0 00 FE 37 FE 35");
    bench_expect(target, "2B FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 41 00");

    bench_write(target, "FE 33 52");
    GError *error = NULL;
    cr_assert_not(target->ops->write(target, (const uint8_t *)"a", 1, &error));
    bench_expect_error(&error, ORB_ERROR_NAK, "0x50 (7-bit 0x28)");
    target->ops->set_address(target, 0x29, NULL);
    rig_control(simulator, "{'op': 'stall', 'on': true}", true);
    const uint8_t filling[128] = {0};
    cr_assert(target->ops->write(target, filling, sizeof filling, NULL));
    cr_assert_not(target->ops->write(target, filling, 1, NULL));
}

Test(simulator, its_fixture_replies_fit_the_protocol)
{
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        g_autoptr(OrbSimulator) simulator = serial((*model)->name);
        g_autoptr(OrbFixture) fixture = orb_fixture_simulated(simulator);
        rig_send(simulator, "FE 44 'text that runs off the first row'");
        static const char *const ops[] = {"hello", "observe", "power_cycle", "override",
                                          "factory_reset"};
        for (size_t i = 0; i < G_N_ELEMENTS(ops); i++) {
            json_auto_t *request = json_pack("{ss}", "op", ops[i]);
            json_auto_t *reply = fixture->call(fixture, request, NULL);
            g_autofree char *line = json_dumps(reply, 0);
            g_autoptr(GError) error = NULL;
            json_auto_t *checked = orb_fixture_reply_parse(ops[i], line, strlen(line), &error);
            cr_assert_not_null(checked, "%s", error->message);
        }
    }
}

Test(simulator, refuses_bad_requests)
{
    static const char *const requests[] = {
        "{}",
        "{'op': 'dance'}",
        "{'op': 'hello', 'format': 2}",
        "{'op': 'key', 'row': 1, 'column': 1}",
        "{'op': 'key', 'row': 4294967297, 'column': 1, 'down': true}",
        "{'op': 'advance_time', 'ms': -1}",
        "{'op': 'advance_time', 'ms': 1e300}",
        "{'op': 'stall'}",
        "{'op': 'one_wire'}",
        "{'op': 'one_wire', 'devices': [{'rom': '01'}]}",
    };
    g_autoptr(OrbSimulator) simulator = serial("VK162-12");
    for (size_t i = 0; i < G_N_ELEMENTS(requests); i++) {
        rig_control(simulator, requests[i], false);
    }
}

Test(simulator, refuses_what_the_model_lacks)
{
    const OrbModel *model = orb_model_find("MOS-AL-162A", NULL);
    const struct {
        OrbSimulatorOptions options;
        const char *message;
    } cases[] = {
        {{.model = model, .interface = ORB_INTERFACE_I2C}, "has no I2C interface"},
        {{model, ORB_INTERFACE_SERIAL, .faults = (const char *const[]){"key-buffer-9", NULL}},
         "has no fault"},
        {{model, ORB_INTERFACE_SERIAL,
          .readings = (const char *const[]){"display-timr=on-for", NULL}},
         "did you mean display-timer?"},
        {{model, ORB_INTERFACE_SERIAL, .readings = (const char *const[]){"display-timer", NULL}},
         "on-for or on-after"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        GError *error = NULL;
        cr_assert_null(orb_simulator_new(&cases[i].options, &error));
        bench_expect_error(&error, ORB_ERROR_INPUT, cases[i].message);
    }
}
