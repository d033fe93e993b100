#include "tests/support/heard.h"

#include "decoders/support/hex.h"

#define BAUD 19200.0
#define GREETING "FE 58 48 65 6C 6C 6F 2C 20 77 6F 72 6C 64 FE 47 01 02"

static const OrbTrafficOptions GIVEN = {
    .host = "D0", .baud = BAUD, .frame = {8, ORB_PARITY_NONE, 1}, .polarity = ORB_POLARITY_NORMAL};

Test(uart, every_frame_in_both_polarities)
{
    for (unsigned shape = 0; shape < 4 * 3 * 2 * 2; shape++) {
        const OrbFrame frame = {5 + shape % 4, (OrbParity)(shape / 4 % 3), 1 + shape / 12 % 2};
        const bool inverted = shape / 24;
        uint8_t bytes[256];
        const size_t count = (size_t)1 << frame.data_bits;
        for (size_t i = 0; i < count; i++) {
            bytes[i] = (uint8_t)i;
        }
        g_autoptr(Probe) probe = probe_new(1e6, 1, 0);
        UartPen pen = uart_pen(probe, 0, BAUD, inverted);
        pen.frame = frame;
        uart_draw(&pen, bytes, count);
        OrbTrafficOptions options = GIVEN;
        options.frame = frame;
        options.polarity = inverted ? ORB_POLARITY_INVERTED : ORB_POLARITY_NORMAL;
        g_autoptr(Heard) heard = hear(probe, &options);
        g_autofree char *expected = orb_hex_format(bytes, count);
        assert_heard(heard->all, expected);
    }
}

Test(uart, frame_names)
{
    OrbFrame frame;
    cr_assert(orb_frame_parse("7E2", &frame));
    cr_assert_str_eq(orb_frame_name(frame).text, "7e2");
    const char *const bad[] = {"", "8n", "9n1", "4n1", "8x1", "8n3", "8n11"};
    for (size_t i = 0; i < G_N_ELEMENTS(bad); i++) {
        cr_assert_not(orb_frame_parse(bad[i], &frame), "%s", bad[i]);
    }
}

Test(uart, framing_and_parity_errors_stay_with_their_byte)
{
    g_autoptr(Probe) probe = probe_new(1e6, 1, 0);
    UartPen pen = uart_pen(probe, 0, BAUD, false);
    uart_draw_bits(&pen, "01000001001"
                         "01000001011"
                         "0100000100011"
                         "01000001001");
    OrbTrafficOptions options = GIVEN;
    options.frame.parity = ORB_PARITY_EVEN;
    g_autoptr(Heard) heard = hear(probe, &options);
    assert_heard(heard->all, "41 41!p 41!f 41");
}

/* PulseView issue 110. */
Test(uart, a_break_is_reported_once_and_is_no_byte)
{
    g_autoptr(Probe) probe = probe_new(1e6, 1, 0);
    UartPen pen = uart_pen(probe, 0, BAUD, false);
    uart_draw_hex(&pen, "41 00");
    uart_draw_bits(&pen, "0");
    probe_spike(probe, 0, pen.t + 100 / BAUD, 2e-6);
    pen.t += 300 / BAUD;
    uart_draw_bits(&pen, "11");
    uart_draw_hex(&pen, "42");
    g_autoptr(Heard) heard = hear(probe, &GIVEN);
    assert_heard(heard->all, "41 00 break 42");
}

Test(uart, a_spike_anywhere_changes_no_byte)
{
    for (unsigned place = 0; place < 240; place++) {
        g_autoptr(Probe) probe = probe_new(4e6, 1, 0);
        UartPen pen = uart_pen(probe, 0, BAUD, false);
        probe_spike(probe, 0, pen.t + (place / 10.0 - 2) / BAUD, 0.11 / BAUD);
        uart_draw_hex(&pen, "45 0A 80");
        g_autoptr(Heard) heard = hear(probe, &GIVEN);
        g_string_replace(heard->all, "noise ", "", 1);
        cr_assert_str_eq(heard->all->str, "45 0A 80", "at %u: %s", place, heard->all->str);
    }
}

Test(uart, a_burst_of_false_starts_is_reported_once)
{
    g_autoptr(Probe) probe = probe_new(1e6, 1, 0);
    UartPen pen = uart_pen(probe, 0, BAUD, false);
    uart_draw_hex(&pen, "41");
    for (int i = 1; i <= 5; i++) {
        probe_spike(probe, 0, pen.t + i * 1e-3, 3e-6);
    }
    pen.t += 10e-3;
    uart_draw_hex(&pen, "42");
    g_autoptr(Heard) heard = hear(probe, &GIVEN);
    assert_heard(heard->all, "41 noise 42");
}

Test(uart, both_directions_come_in_time_order)
{
    g_autoptr(Probe) probe = probe_new(1e6, 2, 0);
    UartPen host = uart_pen(probe, 0, BAUD, false);
    UartPen device = uart_pen(probe, 1, BAUD, false);
    device.t += 15 / BAUD;
    uart_draw_hex(&host, "FE 37 41 42");
    uart_draw_hex(&device, "3E 43");
    OrbTrafficOptions options = GIVEN;
    options.device = "1";
    g_autoptr(Heard) heard = hear(probe, &options);
    assert_heard(heard->all, "FE 37 <3E 41 <43 42");
    cr_assert_float_eq(g_array_index(heard->times, double, 2), 35 / BAUD, 1.1e-6);
    int64_t end;
    g_autoptr(GArray) edges = probe_edges(probe, &end);
    cr_assert_eq(heard->edge_count, edges->len);
}

Test(uart, few_samples_a_bit)
{
    const double sample_rates[] = {3e6, 4e6, 5e6};
    for (size_t i = 0; i < G_N_ELEMENTS(sample_rates); i++) {
        g_autoptr(Probe) probe = probe_new(sample_rates[i], 1, 0);
        UartPen pen = uart_pen(probe, 0, 921600, false);
        uart_draw_hex(&pen, GREETING);
        g_autoptr(Heard) heard = hear(probe, NULL);
        assert_heard(heard->all, GREETING);
        cr_assert_eq(heard->info.baud, 921600);
    }
}

/* gusmanb/logicanalyzer issue 218. */
Test(uart, a_capture_that_begins_in_a_start_bit_keeps_that_byte)
{
    const char *const streams[] = {GREETING, "48 65 6C 6C 6F 20 77 6F 72 6C 64"};
    for (unsigned i = 0; i < 8; i++) {
        g_autoptr(Probe) probe = probe_new(1e6, 1, 0);
        UartPen pen = uart_pen(probe, 0, BAUD, false);
        probe->start_s = pen.t + (i >> 1) * 0.22 / BAUD;
        uart_draw_hex(&pen, streams[i % 2]);
        g_autoptr(Heard) heard = hear(probe, &GIVEN);
        assert_heard(heard->all, streams[i % 2]);
        cr_assert_geq(g_array_index(heard->times, double, 0), 0);
    }
}

Test(uart, gets_in_step_wherever_a_capture_of_unbroken_traffic_begins)
{
    for (unsigned half_bit = 3; half_bit < 160; half_bit += 2) {
        for (unsigned flags = 0; flags < 2; flags++) {
            g_autoptr(Probe) probe = probe_new(1e6, 1, 0);
            UartPen pen = uart_pen(probe, 0, BAUD, false);
            probe->start_s = pen.t + half_bit / 2.0 / BAUD;
            uart_draw_hex(&pen, GREETING " " GREETING);
            g_autoptr(Heard) heard = hear(probe, flags ? &GIVEN : NULL);
            const size_t lost = half_bit / 20 + (half_bit % 20 > 1);
            cr_assert_str_eq(heard->all->str, &(GREETING " " GREETING)[3 * lost], "from bit %u: %s",
                             half_bit / 2, heard->all->str);
        }
    }
}

Test(uart, a_cut_byte_before_a_pause_is_left_out)
{
    g_autoptr(Probe) probe = probe_new(1e6, 1, 0);
    UartPen pen = uart_pen(probe, 0, BAUD, false);
    probe->start_s = pen.t + 2.5 / BAUD;
    uart_draw_hex(&pen, "48");
    pen.t += 0.01;
    uart_draw_hex(&pen, "41 42");
    probe->end_s = pen.t - 4 / BAUD;
    g_autoptr(Heard) heard = hear(probe, &GIVEN);
    assert_heard(heard->all, "41");
    assert_noted(heard, "begins inside a byte");
    assert_noted(heard, "ends inside a byte");
}

Test(uart, unknown_levels_make_a_gap_and_no_start_bit)
{
    g_autoptr(Probe) probe = probe_new(1e6, 1, 0);
    UartPen pen = uart_pen(probe, 0, BAUD, false);
    uart_draw_hex(&pen, "41");
    uart_draw_bits(&pen, "0101");
    probe_set(probe, 0, pen.t, ORB_LEVEL_UNKNOWN);
    probe_set(probe, 0, pen.t + 0.01, ORB_LEVEL_LOW);
    probe_set(probe, 0, pen.t + 0.02, ORB_LEVEL_HIGH);
    pen.t += 0.03;
    uart_draw_hex(&pen, "42");
    g_autoptr(Heard) heard = hear(probe, &GIVEN);
    assert_heard(heard->all, "41 gap 42");
}

Test(uart, idle_time_and_fine_ticks_cost_nothing)
{
    g_autoptr(Probe) probe = probe_new(1e15, 1, 0);
    UartPen pen = uart_pen(probe, 0, BAUD, false);
    uart_draw_hex(&pen, "FE 58");
    pen.t += 2 * 3600;
    uart_draw_hex(&pen, "41");
    g_autoptr(Heard) heard = hear(probe, NULL);
    assert_heard(heard->all, "FE 58 41");
}

Test(uart, endless_noise_within_one_bit_does_not_stop_decoding)
{
    g_autoptr(Probe) probe = probe_new(1e9, 1, 0);
    UartPen pen = uart_pen(probe, 0, 110, false);
    uart_draw_hex(&pen, GREETING);
    probe_noise(probe, 0, 50e-9, pen.t + 1, pen.t + 1.008);
    probe_set(probe, 0, pen.t + 1.009, ORB_LEVEL_HIGH);
    pen.t += 2;
    uart_draw_hex(&pen, "41 42");
    probe->end_s = pen.t + 1;
    g_autoptr(Heard) heard = hear(probe, NULL);
    cr_assert(g_str_has_prefix(heard->all->str, GREETING " noise"), "%s", heard->all->str);
    cr_assert(g_str_has_suffix(heard->all->str, " 41 42"));
}
