#include "tests/support/heard.h"

#define SCRIPT "S 50 FE 58 48 69 P S 50 FE 37 S 51 3E- P S D0 00 FF 80 01 P"
#define TRANSFERS "W28 FE 58 48 69 P W28 FE 37 R28 3E- P W68 00 FF 80 01 P"

static const OrbTrafficOptions GIVEN = {.scl = "D1", .sda = "D0"};

static void assert_decodes(const Probe *probe, const char *expected)
{
    g_autoptr(Heard) given = hear(probe, &GIVEN);
    assert_heard(given->all, expected);
    g_autoptr(Heard) detected = hear(probe, NULL);
    assert_heard(detected->all, expected);
    cr_assert_str_eq(detected->info.scl.name, "D1");
}

static void assert_script_gives(const char *script, const char *expected)
{
    g_autoptr(Probe) probe = probe_new(4e6, 2, 0);
    I2cPen pen = i2c_pen(probe, 1, 0);
    i2c_draw(&pen, script);
    assert_decodes(probe, expected);
}

Test(i2c, repeated_start_and_a_shared_bus)
{
    assert_script_gives(SCRIPT, TRANSFERS);
}

Test(i2c, refused_addresses_and_data)
{
    assert_script_gives("S A0- P S A0- FE- 58- P S 50 41 42- P",
                        "W50- P W50- FE- 58- P W28 41 42- P");
}

Test(i2c, clock_stretching)
{
    assert_script_gives("S 50 ~ FE b0101 ~ b10000 ~ P", "W28 FE 58 P");
}

/* DSView issue 288. */
Test(i2c, a_stop_or_start_counts_anywhere)
{
    assert_script_gives("S P S b010 P S 50 41 b0110 P S 50 b1111111 S 52 42 P " SCRIPT,
                        "W28 41 P W28 W29 42 P " TRANSFERS);
}

Test(i2c, a_capture_that_begins_and_ends_inside_transfers)
{
    const char *const endings[] = {TRANSFERS " W28 41", TRANSFERS " W28 41 42?"};
    for (size_t i = 0; i < G_N_ELEMENTS(endings); i++) {
        g_autoptr(Probe) probe = probe_new(4e6, 2, 0);
        I2cPen pen = i2c_pen(probe, 1, 0);
        i2c_draw(&pen, "S 50 b101");
        probe->start_s = pen.t - 1e-6;
        i2c_draw(&pen, "b010100 41 42 P " SCRIPT " S 50 41 b0100001");
        if (i == 1) {
            i2c_draw(&pen, "b0");
        }
        probe->end_s = pen.t;
        assert_decodes(probe, endings[i]);
    }
}

/* saleae/i2c-analyzer issue 13. */
Test(i2c, lines_that_change_together_make_no_condition)
{
    const double holds_s[] = {0, 5e-6, -0.25e-6};
    for (size_t i = 0; i < G_N_ELEMENTS(holds_s); i++) {
        g_autoptr(Probe) probe = probe_new(4e6, 2, 0);
        I2cPen pen = i2c_pen(probe, 1, 0);
        pen.hold_s = holds_s[i];
        i2c_draw(&pen, SCRIPT);
        assert_decodes(probe, TRANSFERS);
    }
}

/* DSView issue 580. */
Test(i2c, slow_edges_that_bounce)
{
    for (guint32 seed = 0; seed < 10; seed++) {
        g_autoptr(Probe) probe = probe_new(500e6, 2, seed);
        I2cPen pen = i2c_pen(probe, 1, 0);
        pen.hold_s = seed % 2 ? 1e-6 : 20e-9;
        i2c_draw(&pen, SCRIPT);
        int64_t end;
        g_autoptr(GArray) clean = probe_edges(probe, &end);
        for (guint i = 2; i < clean->len; i++) {
            const OrbEdge *edge = &g_array_index(clean, OrbEdge, i);
            double t = (double)edge->time / probe->sample_rate;
            for (int left = g_rand_int_range(probe->random, 0, 2 + (int)seed); left > 0; left--) {
                probe_spike(probe, edge->channel, t + 10e-9,
                            g_rand_double_range(probe->random, 2e-9, 15e-9));
                t += 30e-9;
            }
        }
        assert_decodes(probe, TRANSFERS);
    }
}

Test(i2c, a_spike_on_either_line_changes_nothing)
{
    for (unsigned place = 0; place < 200; place++) {
        g_autoptr(Probe) probe = probe_new(8e6, 2, 0);
        I2cPen pen = i2c_pen(probe, 1, 0);
        probe_spike(probe, place % 2, pen.t + 150e-6 + (place >> 1) * 0.125e-6 * 3, 0.125e-6);
        i2c_draw(&pen, SCRIPT);
        assert_decodes(probe, TRANSFERS);
    }
}

Test(i2c, two_samples_a_clock)
{
    g_autoptr(Probe) probe = probe_new(200e3, 2, 0);
    I2cPen pen = i2c_pen(probe, 1, 0);
    i2c_draw(&pen, SCRIPT);
    assert_decodes(probe, TRANSFERS);
}

Test(i2c, a_faster_device_on_the_same_bus)
{
    g_autoptr(Probe) probe = probe_new(24e6, 2, 0);
    I2cPen pen = i2c_pen(probe, 1, 0);
    pen.period_s = 100e-6;
    i2c_draw(&pen, SCRIPT);
    pen.period_s = 1e-6;
    pen.hold_s = 0.1e-6;
    i2c_draw(&pen, "S 20 55 P");
    assert_decodes(probe, TRANSFERS " W10 55 P");
}

Test(i2c, unknown_levels_end_a_transfer_and_begin_none)
{
    g_autoptr(Probe) probe = probe_new(4e6, 2, 0);
    I2cPen pen = i2c_pen(probe, 1, 0);
    i2c_draw(&pen, "S 50 41 b11");
    probe_set(probe, 0, pen.t, ORB_LEVEL_UNKNOWN);
    probe_set(probe, 0, pen.t + 1e-3, ORB_LEVEL_LOW);
    pen.t += 2e-3;
    i2c_draw(&pen, "50 P " SCRIPT);
    assert_decodes(probe, "W28 41 gap P " TRANSFERS);
}

Test(i2c, says_when_there_is_no_whole_byte)
{
    g_autoptr(Probe) probe = probe_new(4e6, 2, 0);
    I2cPen pen = i2c_pen(probe, 1, 0);
    i2c_draw(&pen, "S b01010 P");
    g_autoptr(Heard) heard = hear(probe, &GIVEN);
    assert_heard(heard->all, "");
    assert_noted(heard, "no whole byte");
}
