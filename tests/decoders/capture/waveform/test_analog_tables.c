#include "tests/support/waveform.h"

#include <criterion/criterion.h>
#include <string.h>

Test(analog_tables, one_signal_from_every_scope)
{
    static const char *const texts[] = {
        "X,CH1,Start,Increment,\nSequence,Volt,-2.2e-05,1.0e-06\n22,3.1e+00,\n23,3.1e+00,\n"
        "24,4.0e-02,\n25,3.0e+00,\n",
        "X,CH1,\nSecond,Volt,\n0,3.1,\n1e-6,3.1,\n2e-6,0.04,\n3e-6,3.0,\n",
        ",CH1,CH4\n0,3.1,0.5\n1e-6,3.1,0.5\n2e-6,0.04,0.5\n3e-6,3.0,0.5\n",
        "CH1,t0 = 0,tInc = 1e-06\n3.1\n3.1\n0.04\n3.0\n",
        "Record Length,Analog:4\nSample Interval,CH1:1e-6\nHorizontal Units,Second\n"
        "Horizontal Scale,1e-3\nSource,CH1\nSecond,Value\n0,3.1\n1e-6,3.1\n2e-6,0.04\n3e-6,3.0\n",
        "Time;CH1\n(ms);(V)\n\n0,000;6,2\n0,001;9,9E37\n0,002;-6,1\n0,003;6,0\n0,003;6,2\n",
        "time,CH1\n0,5\n0.000001,5\n0.000002,0\n0.000003,5\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(Waveform) read = waveform_read_text(texts[i]);
        cr_assert_str_empty(read->error, "case %zu: %s", i, read->error);
        cr_assert_str_eq(read->format, "scope-csv", "case %zu: %s", i, read->format);
        cr_assert_str_eq(waveform_changes(read, "CH1"), "1@0 0@2000 1@3000", "case %zu: %s", i,
                         read->text->str);
    }
}

/* 20 000 samples at 1 MHz, low from 15 000 to 15 100, with slow edges, noise and a spike. */
static GString *make_trace(const char *row_format, double low, double high)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    GString *text = g_string_new("Time (s),Volts\n");
    double volts = high;
    for (int i = 0; i < 20000; i++) {
        volts += ((i >= 15000 && i < 15100 ? low : high) - volts) * 0.2;
        const double noise = g_rand_double_range(random, -0.1, 0.1) + (i == 900 ? 2 : 0);
        g_string_append_printf(text, row_format, i * 1e-6, volts + noise * (high - low));
    }
    return text;
}

static void assert_one_pulse(const Waveform *read)
{
    cr_assert_eq(read->edges->len, 3, "%u edges; %s", read->edges->len, read->notes->str);
    const OrbEdge *edges = &g_array_index(read->edges, OrbEdge, 0);
    cr_assert_float_eq(read->origin_s + (double)edges[1].time / read->ticks_per_second, 15004e-6,
                       3e-6);
    cr_assert_float_eq((double)(edges[2].time - edges[1].time) / read->ticks_per_second, 100e-6,
                       3e-6);
}

Test(analog_tables, finds_the_threshold_of_a_line_that_mostly_idles)
{
    static const double levels[][2] = {{0, 3.3}, {-9, 9}, {2.1, 2.9}, {0, 0.33}, {200, 3900}};
    for (size_t i = 0; i < G_N_ELEMENTS(levels); i++) {
        g_autoptr(GString) text = make_trace("%.6f,%.3f\n", levels[i][0], levels[i][1]);
        g_autoptr(Waveform) read = waveform_read_text(text->str);
        assert_one_pulse(read);
        waveform_assert_has(read->notes->str, "threshold");
    }
}

Test(analog_tables, noise_alone_gives_no_edges_unless_a_threshold_is_given)
{
    g_autoptr(GString) text = make_trace("%.6f,%.4f\n", 3.2, 3.3);
    g_autoptr(Waveform) read = waveform_read_text(text->str);
    cr_assert_str_eq(waveform_changes(read, "Volts"), "1@0");
    waveform_assert_has(read->notes->str, "--threshold");
    g_autoptr(Waveform) given = waveform_read(
        text->str, text->len, &(OrbReadOptions){.has_threshold = true, .threshold_v = 3.25});
    assert_one_pulse(given);
}

/* qrigol issue 3. */
Test(analog_tables, times_with_too_few_digits_are_spread_evenly)
{
    static const char *const row_formats[] = {"%.2e,%.2f\n", "%.3f,%.2f\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(row_formats); i++) {
        g_autoptr(GString) text = make_trace(row_formats[i], 0, 3.3);
        g_autoptr(Waveform) read = waveform_read_text(text->str);
        assert_one_pulse(read);
        waveform_assert_has(read->notes->str, "guess: the times have too few digits");
    }
}

Test(analog_tables, damage_is_placed_after_what_came_before_it)
{
    g_autoptr(Waveform) read =
        waveform_read_text("Second,Volt\n0,3.1\n1e-6,0.1\n2e-6,3.1\n3e-6,3.1e");
    waveform_assert_has(read->error, "line 5: \"3.1e\" in the column Volt is not a number");
    cr_assert_str_eq(waveform_changes(read, "Volt"), "1@0 0@1000 1@2000");
}

Test(analog_tables, the_real_rigol_export)
{
    waveform_need_captures();
    g_autoptr(Waveform) read =
        waveform_read_file(SHARED_CAPTURES "exports/scope-csv/rigol_ds1054z_uart_115200.csv", NULL);
    cr_assert_str_empty(read->error);
    cr_assert_str_eq(waveform_names(read), "CH1|CH2");
    cr_assert_float_eq(read->ticks_per_second, 25e6, 1e-3);
    cr_assert(g_str_has_prefix(waveform_changes(read, "CH2"), "1@-40000 0@"), "%s",
              read->text->str);
}
