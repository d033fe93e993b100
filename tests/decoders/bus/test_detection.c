#include "tests/support/heard.h"

#include "decoders/bus/backlog.h"

#define TEXT "FE 58 54 61 6E 6B 20 38 31 20 25 FE 47 01 02 4F 4B"
#define PROSE "The quick brown fox jumps over the lazy dog.\r\n"

static void assert_bytes(const Heard *heard, OrbDirection from, const char *text)
{
    const GByteArray *bytes = heard->bytes[from];
    cr_assert(bytes->len == strlen(text) && memcmp(bytes->data, text, bytes->len) == 0, "%s",
              heard->all->str);
}

/* Enough that detection must decide before the capture ends. */
static void draw_more_than_the_backlog(UartPen *pen)
{
    for (size_t i = 0; i < ORB_BACKLOG_CAPACITY / 80; i++) {
        uart_draw_hex(pen, TEXT);
    }
}

Test(detection, rates_are_named_as_people_write_them)
{
    const double rates[][2] = {{19200 * 1.02, 19200}, {19200 * 0.98, 19200}, {48000, 48000},
                               {10700, 10700},        {1200, 1200},          {74880, 76800}};
    for (size_t i = 0; i < G_N_ELEMENTS(rates); i++) {
        g_autoptr(Probe) probe = probe_new(8e6, 3, 0);
        UartPen pen = uart_pen(probe, 2, rates[i][0], i % 2);
        uart_draw_hex(&pen, TEXT);
        g_autoptr(Heard) heard = hear(probe, NULL);
        assert_heard(heard->all, TEXT);
        cr_assert_eq(heard->info.baud, rates[i][1]);
        cr_assert_float_eq(heard->info.measured_baud / rates[i][0], 1, 0.002);
        cr_assert_eq(heard->info.baud_basis, ORB_BASIS_MEASURED);
        cr_assert_eq(heard->info.inverted, i % 2);
        cr_assert_not(heard->info.device_present);
    }
}

Test(detection, the_polarity_of_text_that_never_pauses)
{
    for (int inverted = 0; inverted < 2; inverted++) {
        g_autoptr(Probe) probe = probe_new(1e6, 1, 0);
        UartPen pen = uart_pen(probe, 0, 9600, inverted);
        probe->start_s = pen.t - 0.5 / 9600;
        uart_draw_text(&pen, PROSE);
        probe->end_s = pen.t;
        g_autoptr(Heard) heard = hear(probe, NULL);
        assert_bytes(heard, ORB_FROM_HOST, PROSE);
    }
}

/* Slow drivers lengthen one level, and fast analyzers see their edges bounce. */
Test(detection, distorted_and_bouncing_edges)
{
    for (unsigned shape = 0; shape < 24; shape++) {
        const double bit_s = 1 / 19200.0;
        const double delay_s = (shape % 6) * 0.04 * bit_s;
        g_autoptr(Probe) clean = probe_new(24e6, 1, 0);
        UartPen pen = uart_pen(clean, 0, 19200, false);
        uart_draw_hex(&pen, TEXT);
        int64_t end;
        g_autoptr(GArray) edges = probe_edges(clean, &end);
        g_autoptr(Probe) probe = probe_new(24e6, 1, shape);
        for (guint i = 0; i < edges->len; i++) {
            const OrbEdge *edge = &g_array_index(edges, OrbEdge, i);
            const double t =
                (double)edge->time / 24e6 + (i > 0 && edge->level == shape / 6 % 2 ? delay_s : 0);
            probe_set(probe, 0, t, (OrbLevel)edge->level);
            for (int bounce = 0; i > 0 && bounce < (shape < 12 ? 0 : 2); bounce++) {
                probe_spike(probe, 0, t + 0.2e-6 + bounce * 0.4e-6,
                            g_rand_double_range(probe->random, 0.05e-6, 0.3e-6));
            }
        }
        g_autoptr(Heard) heard = hear(probe, NULL);
        cr_expect_str_eq(heard->all->str, TEXT, "shape %u: %.0f %s", shape, heard->info.baud,
                         heard->all->str);
        cr_expect_eq(heard->info.baud, 19200, "shape %u: %.0f", shape, heard->info.baud);
    }
}

Test(detection, short_and_monotonous_traffic)
{
    const char *const streams[][2] = {
        {"FE 58", ""},
        {"FE 37", "3E"},
        {"FE 26 FE 26 FE 26 FE 26 FE 26 FE 26 FE 26 FE 26 FE 26", "00"},
        {"20 20 20 20 20 20 20 20 20 20 20 20 20", ""},
        {"FE 58 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF", ""},
        {"FE 4E 00 00 00 00 00 00 00 00 00", ""},
        {"FE 35", "FF FF"},
    };
    for (size_t i = 0; i < 4 * G_N_ELEMENTS(streams); i++) {
        const char *const *stream = streams[i / 4];
        g_autoptr(Probe) probe = probe_new(1e6, 2, 0);
        UartPen host = uart_pen(probe, 1, 19200, i % 2);
        UartPen device = uart_pen(probe, 0, 19200, i % 2);
        host.max_gap_bits = i & 2 ? 40 : 0;
        uart_draw_hex(&host, stream[0]);
        device.t = host.t + 0.001;
        uart_draw_hex(&device, stream[1]);
        g_autoptr(Heard) heard = hear(probe, NULL);
        cr_expect_str_eq(heard->lines[ORB_FROM_HOST]->str, stream[0], "case %zu: %s", i,
                         heard->all->str);
        cr_expect_str_eq(heard->lines[ORB_FROM_DEVICE]->str, stream[1], "case %zu: %s", i,
                         heard->all->str);
    }
}

Test(detection, frames_that_can_be_told)
{
    const char *const names[] = {"8n1", "8e1", "8o1", "7e1", "7o1", "7n1"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(Probe) probe = probe_new(1e6, 1, 0);
        UartPen pen = uart_pen(probe, 0, 9600, false);
        cr_assert(orb_frame_parse(names[i], &pen.frame));
        uart_draw_text(&pen, PROSE);
        g_autoptr(Heard) heard = hear(probe, NULL);
        cr_assert_str_eq(orb_frame_name(heard->info.frame).text, names[i]);
        assert_bytes(heard, ORB_FROM_HOST, PROSE);
    }
}

Test(detection, commands_show_the_host_whatever_the_names_and_volume)
{
    g_autoptr(Probe) probe = probe_new(1e6, 2, 0);
    probe->names[0] = "host TX";
    probe->names[1] = "display";
    UartPen device = uart_pen(probe, 0, 19200, false);
    UartPen host = uart_pen(probe, 1, 19200, false);
    host.t += 0.001;
    uart_draw_hex(&host, "FE 35");
    uart_draw_text(&device, PROSE);
    g_autoptr(Heard) heard = hear(probe, NULL);
    assert_heard(heard->lines[ORB_FROM_HOST], "FE 35");
    assert_bytes(heard, ORB_FROM_DEVICE, PROSE);
    cr_assert_eq(heard->info.host.basis, ORB_BASIS_MEASURED);
}

Test(detection, without_commands_the_host_is_a_guess_that_a_flag_settles)
{
    g_autoptr(Probe) probe = probe_new(1e6, 2, 0);
    UartPen keys = uart_pen(probe, 0, 19200, false);
    UartPen text = uart_pen(probe, 1, 19200, false);
    uart_draw_text(&keys, "AB");
    uart_draw_text(&text, PROSE);
    g_autoptr(Heard) guessed = hear(probe, NULL);
    assert_bytes(guessed, ORB_FROM_HOST, PROSE);
    cr_assert_eq(guessed->info.host.basis, ORB_BASIS_GUESS);
    assert_noted(guessed, "--host settles it");

    const OrbTrafficOptions flags[] = {{.host = "D0"}, {.device = "d1"}};
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++) {
        g_autoptr(Heard) told = hear(probe, &flags[i]);
        assert_bytes(told, ORB_FROM_HOST, "AB");
        assert_bytes(told, ORB_FROM_DEVICE, PROSE);
    }
}

Test(detection, both_sides_of_a_level_shifter_count_once)
{
    g_autoptr(Probe) probe = probe_new(4e6, 4, 0);
    for (uint32_t side = 0; side < 2; side++) {
        UartPen host = uart_pen(probe, side, 19200, side == 0);
        UartPen device = uart_pen(probe, 2 + side, 19200, side == 0);
        host.t += side * 2e-6;
        uart_draw_hex(&host, TEXT " FE 37");
        device.t = host.t + 0.001;
        uart_draw_hex(&device, "3E");
    }
    g_autoptr(Heard) heard = hear(probe, NULL);
    assert_heard(heard->all, TEXT " FE 37 <3E");
    cr_assert_str_eq(heard->info.host.name, "D1");
    assert_noted(heard, "\"D0\" repeats");
}

Test(detection, clocks_noise_and_power_up_do_not_mislead)
{
    for (guint32 seed = 0; seed < 8; seed++) {
        g_autoptr(Probe) probe = probe_new(4e6, 5, seed);
        probe_clock(probe, 0, 9600, 0.5, 0.1);
        probe_clock(probe, 1, 1920, 0.8, 0.1);
        probe_noise(probe, 2, 20e-6 * (1 + seed * seed), 0, 0.1);
        probe_clock(probe, 4, 100e3, 0.5, 0.1);
        UartPen host = uart_pen(probe, 3, 19200, false);
        probe_noise(probe, 3, 2e-6, 0, 0.002);
        probe_set(probe, 3, 0.01, ORB_LEVEL_HIGH);
        host.t = 0.05;
        uart_draw_hex(&host, TEXT);
        g_autoptr(Heard) heard = hear(probe, NULL);
        cr_assert(g_str_has_suffix(heard->all->str, TEXT), "seed %u: %s", seed, heard->all->str);
        cr_assert_eq(heard->info.baud, 19200);
        cr_assert_not(heard->info.device_present, "seed %u", seed);
    }
}

Test(detection, a_fast_clock_does_not_push_out_the_traffic)
{
    g_autoptr(Probe) probe = probe_new(4e6, 2, 0);
    probe_clock(probe, 0, 1e6, 0.5, 0.45);
    UartPen host = uart_pen(probe, 1, 19200, false);
    uart_draw_text(&host, "A");
    host.t = 0.4;
    uart_draw_hex(&host, TEXT);
    g_autoptr(Heard) heard = hear(probe, NULL);
    assert_heard(heard->all, "41 " TEXT);
}

Test(detection, a_line_that_first_moves_late_is_picked_up_in_order)
{
    g_autoptr(Probe) probe = probe_new(1e6, 4, 0);
    UartPen device = uart_pen(probe, 0, 19200, false);
    UartPen host = uart_pen(probe, 1, 19200, false);
    probe_set(probe, 2, 0, ORB_LEVEL_HIGH);
    draw_more_than_the_backlog(&host);
    probe_spike(probe, 2, host.t - 0.5, 0.1);
    probe_spike(probe, 2, host.t - 0.2, 2e-6);
    uart_draw_hex(&host, "FE 37");
    device.t = host.t + 15 / 19200.0;
    uart_draw_hex(&device, "3E");
    uart_draw_hex(&host, "41 42 43");
    for (size_t chunk_size = 0; chunk_size < 2; chunk_size++) {
        g_autoptr(Heard) heard = hear_in_chunks(probe, NULL, chunk_size);
        cr_assert_not(heard->first_info.device_present);
        cr_assert_str_eq(heard->info.device.name, "D0");
        cr_assert(g_str_has_suffix(heard->all->str, "FE 37 41 42 <3E 43"));
        assert_heard(heard->lines[ORB_FROM_DEVICE], "3E");
    }
}

Test(detection, an_idle_second_line_is_guessed_to_be_the_displays)
{
    g_autoptr(Probe) probe = probe_new(1e6, 2, 0);
    uart_pen(probe, 0, 19200, false);
    UartPen host = uart_pen(probe, 1, 19200, false);
    uart_draw_hex(&host, TEXT);
    g_autoptr(Heard) heard = hear(probe, NULL);
    cr_assert(heard->info.device_present);
    cr_assert_eq(heard->info.device.basis, ORB_BASIS_GUESS);
}

Test(detection, of_two_buses_the_one_with_commands_wins)
{
    for (int display_on_i2c = 0; display_on_i2c < 2; display_on_i2c++) {
        g_autoptr(Probe) probe = probe_new(4e6, 3, 0);
        probe->names[0] = "SCL";
        I2cPen i2c = i2c_pen(probe, 2, 0);
        UartPen uart = uart_pen(probe, 1, 19200, false);
        i2c_draw(&i2c, display_on_i2c ? "S 50 FE 58 41 42 43 44 P" : "S D0 00 01 02 03 04 05 P");
        uart_draw_text(&uart, display_on_i2c ? PROSE : "\xFE\x58Hi");
        g_autoptr(Heard) heard = hear(probe, NULL);
        assert_heard(heard->all, display_on_i2c ? "W28 FE 58 41 42 43 44 P" : "FE 58 48 69");
        assert_noted(heard, display_on_i2c ? "--host selects it" : "--scl and --sda select it");
    }
}

Test(detection, says_plainly_when_there_is_nothing)
{
    g_autoptr(Probe) probe = probe_new(1e6, 2, 0);
    probe_set(probe, 0, 0, ORB_LEVEL_HIGH);
    g_autoptr(Heard) flat = hear(probe, NULL);
    cr_assert_eq(flat->info.bus, ORB_BUS_NONE);
    assert_noted(flat, "no bus activity");

    probe_clock(probe, 0, 1000, 0.5, 0.1);
    probe_noise(probe, 1, 100e-6, 0, 0.1);
    g_autoptr(Heard) noisy = hear(probe, NULL);
    assert_heard(noisy->all, "");
    assert_noted(noisy, "no whole byte");
}

Test(detection, bad_channel_flags_are_refused)
{
    g_autoptr(Probe) probe = probe_new(1e6, 2, 0);
    g_autoptr(Heard) missing = hear(probe, &(OrbTrafficOptions){.host = "TX"});
    cr_assert(g_str_has_prefix(missing->error->message, "--host: there is no channel"));
    g_autoptr(Heard) twice = hear(probe, &(OrbTrafficOptions){.scl = "D1", .sda = "1"});
    cr_assert(strstr(twice->error->message, "the same channel"));
}

Test(detection, a_live_source_is_decoded_before_it_ends)
{
    g_autoptr(Probe) probe = probe_new(1e6, 1, 0);
    UartPen host = uart_pen(probe, 0, 19200, false);
    uart_draw_hex(&host, TEXT);
    int64_t end;
    g_autoptr(GArray) edges = probe_edges(probe, &end);
    g_autoptr(Heard) heard = heard_new(NULL);
    const OrbEdgeSink sink = orb_traffic_capture_sink(heard->traffic, true).edges;
    const OrbSignalInfo signal = {
        .channel_names = probe->names, .channel_count = 1, .ticks_per_second = 1e6};
    cr_assert(sink.begin(sink.context, &signal, NULL));
    cr_assert(sink.edges(sink.context, (OrbEdge *)edges->data, edges->len, end + 500000, NULL));
    assert_heard(heard->all, TEXT);
}
