/* Seeded, so a failure names the seed that repeats it. */
#include "tests/support/heard.h"

#include "decoders/bus/backlog.h"
#include "decoders/support/hex.h"

/* Any bytes, or text with commands. None is a baud command. */
static GByteArray *random_bytes(GRand *random, int length)
{
    GByteArray *bytes = g_byte_array_new();
    const bool is_text = g_rand_boolean(random);
    for (int i = 0; i < length; i++) {
        uint8_t value = (uint8_t)(is_text ? g_rand_int_range(random, ' ', '~')
                                          : g_rand_int_range(random, 0, 256));
        value = is_text && i % 9 == 0 ? 0xFE : value;
        value = value == 0x39 ? 0x38 : value;
        g_byte_array_append(bytes, &value, 1);
    }
    return bytes;
}

Test(bus_properties, uart_survives_jitter_rate_error_and_glitches)
{
    static const double rates[] = {1200, 9600, 19200, 48000, 115200, 250000};
    for (guint32 seed = 0; seed < probe_seed_count(200); seed++) {
        const double baud = rates[seed % G_N_ELEMENTS(rates)];
        g_autoptr(Probe) probe = probe_new(0, 3, seed);
        GRand *random = probe->random;
        probe->sample_rate = baud * g_rand_double_range(random, 12, 100);
        UartPen pen = uart_pen(probe, 1, baud * g_rand_double_range(random, 0.975, 1.025),
                               g_rand_boolean(random));
        pen.jitter_bits = g_rand_double_range(random, 0, 0.08);
        pen.max_gap_bits = g_rand_boolean(random) ? 0 : g_rand_double_range(random, 0, 30);
        g_autoptr(GByteArray) bytes = random_bytes(random, g_rand_int_range(random, 12, 120));
        const double glitch_share = g_rand_double_range(random, -0.5, 0.5);
        for (guint i = 0; i < bytes->len; i++) {
            if (g_rand_double(random) < glitch_share) {
                probe_spike(probe, 1, pen.t + g_rand_double_range(random, 0, 9.5) / pen.baud,
                            1 / probe->sample_rate);
            }
            uart_draw(&pen, &bytes->data[i], 1);
        }
        g_autofree char *expected = orb_hex_format(bytes->data, bytes->len);
        const OrbTrafficOptions flags[] = {{0}, {.host = "D1", .baud = baud}};
        for (size_t i = 0; i < G_N_ELEMENTS(flags); i++) {
            g_autoptr(Heard) heard = hear(probe, &flags[i]);
            g_string_replace(heard->all, "noise ", "", 0);
            g_string_replace(heard->all, " noise", "", 0);
            cr_expect(strcmp(heard->all->str, expected) == 0 && heard->mismatches == 0,
                      "seed %u, flags %zu, %.0f baud:\n%s\n%s\n%s", seed, i, heard->info.baud,
                      heard->all->str, expected, heard->notes->str);
        }
    }
}

static void draw_random_transfer(I2cPen *pen, GString *expected)
{
    GRand *random = pen->probe->random;
    const int address = g_rand_int_range(random, 0x10, 0xF0);
    g_autoptr(GByteArray) bytes = random_bytes(random, g_rand_int_range(random, 0, 12));
    g_autofree char *data = orb_hex_format(bytes->data, bytes->len);
    const char *space = bytes->len ? " " : "";
    const char *nak = address % 2 ? "-" : "";
    g_autofree char *script = g_strdup_printf("S %02X%s%s%s P", address, space, data, nak);
    i2c_draw(pen, script);
    g_string_append_printf(expected, "%s%c%02X%s%s%s P", expected->len ? " " : "",
                           address % 2 ? 'R' : 'W', address / 2, space, data, nak);
}

Test(bus_properties, i2c_survives_any_timing_and_glitches)
{
    for (guint32 seed = 0; seed < probe_seed_count(100); seed++) {
        g_autoptr(Probe) probe = probe_new(0, 3, seed);
        GRand *random = probe->random;
        probe->sample_rate = g_rand_double_range(random, 2e6, 24e6);
        I2cPen pen = i2c_pen(probe, seed % 3, (seed + 1) % 3);
        g_autoptr(GString) expected = g_string_new(NULL);
        for (int i = 0; i < 6; i++) {
            pen.period_s = g_rand_double_range(random, 8e-6, 12e-6);
            pen.hold_s = g_rand_double_range(random, 0, 3e-6);
            const double start = pen.t;
            draw_random_transfer(&pen, expected);
            probe_spike(probe, g_rand_boolean(random) ? pen.scl : pen.sda,
                        g_rand_double_range(random, start, pen.t), 1 / probe->sample_rate);
        }
        const OrbTrafficOptions flags[] = {{0}, {.sda = probe->names[pen.sda]}};
        for (size_t i = 0; i < G_N_ELEMENTS(flags); i++) {
            g_autoptr(Heard) heard = hear(probe, &flags[i]);
            cr_expect_str_eq(heard->all->str, expected->str, "seed %u:\n%s\n%s", seed,
                             heard->all->str, expected->str);
        }
    }
}

/* Only what comes after the backlog is decoded as it arrives, so the capture must be longer. */
static void draw_eventful_uart(Probe *probe)
{
    UartPen host = uart_pen(probe, 0, 19200, false);
    UartPen device = uart_pen(probe, 1, 19200, false);
    probe_clock(probe, 2, 1e6, 0.5, ORB_BACKLOG_CAPACITY / 2e6);
    uart_draw_text(&host, "\xFE\x58The link is found here.");
    host.t = 0.2;
    for (int i = 0; i < 40; i++) {
        g_autoptr(GByteArray) bytes =
            random_bytes(probe->random, g_rand_int_range(probe->random, 1, 30));
        const int happening = g_rand_int_range(probe->random, 0, 8);
        if (happening == 0) {
            uart_draw_hex(&host, "FE 39 67");
        } else if (happening == 1) {
            host.baud = device.baud = host.baud == 9600 ? 19200 : 9600;
        } else if (happening == 2) {
            probe_noise(probe, i % 2, 30e-6, host.t, host.t + 1e-3);
        } else if (happening == 3) {
            probe_set(probe, i % 2, host.t, ORB_LEVEL_UNKNOWN);
        }
        device.t = MAX(device.t, host.t + 1e-3);
        uart_draw(i % 3 ? &host : &device, bytes->data, bytes->len);
        host.t += g_rand_double(probe->random) * 0.02;
    }
}

static void draw_eventful_i2c(Probe *probe)
{
    I2cPen pen = i2c_pen(probe, 0, 1);
    g_autoptr(GString) ignored = g_string_new(NULL);
    for (int i = 0; i < ORB_BACKLOG_CAPACITY / 130; i++) {
        probe_spike(probe, i % 2, pen.t + 50e-6,
                    g_rand_double(probe->random) * (i > 1500 ? 3e-6 : 0));
        draw_random_transfer(&pen, ignored);
    }
}

Test(bus_properties, any_chunking_gives_the_same_events)
{
    for (guint32 seed = 0; seed < probe_seed_count(4); seed++) {
        g_autoptr(Probe) probe = probe_new(4e6, 3, seed);
        (seed % 4 ? draw_eventful_uart : draw_eventful_i2c)(probe);
        g_autoptr(Heard) whole = hear(probe, NULL);
        cr_assert_gt(whole->times->len, 300);
        const size_t chunk_sizes[] = {1, (size_t)g_rand_int_range(probe->random, 2, 500)};
        for (size_t i = 0; i < G_N_ELEMENTS(chunk_sizes); i++) {
            g_autoptr(Heard) chunked = hear_in_chunks(probe, NULL, chunk_sizes[i]);
            cr_assert(g_string_equal(chunked->all, whole->all), "seed %u", seed);
            cr_assert_str_eq(chunked->notes->str, whole->notes->str, "seed %u", seed);
            cr_assert_arr_eq(chunked->times->data, whole->times->data,
                             whole->times->len * sizeof(double));
        }
    }
}
