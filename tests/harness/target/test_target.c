#include "decoders/support/error.h"
#include "harness/target/line.h"
#include "harness/target/ports.h"
#include "tests/support/bench.h"

#include <criterion/criterion.h>
#include <unistd.h>

Test(target, describes_each_form_without_opening_it)
{
    static const struct {
        const char *spec;
        bool is_i2c;
        bool has_rate;
    } forms[] = {
        {"/nowhere/ttyUSB0", false, true},
        {"/nowhere/by-path/pci-0000:00:14.0-usb-0:2:1.0", false, true},
        {"display", false, true},
        {"i2c:/nowhere/i2c-1", true, false},
        {"tcp:bench.invalid:4000", false, false},
        {"tcp:[::1]:4000", false, false},
        {"tcp:::1:4000", false, false},
        {"rfc2217:[fe80::1%eth0]:65535", false, true},
        {"exec:./emulator --port a:b", false, false},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        const OrbTargetOps *ops = orb_target_describe(forms[i].spec, NULL);
        cr_assert_not_null(ops, "%s", forms[i].spec);
        cr_expect_eq(ops->is_i2c, forms[i].is_i2c, "%s", forms[i].spec);
        cr_expect_eq(ops->set_address != NULL, forms[i].is_i2c, "%s", forms[i].spec);
        cr_expect_eq(ops->set_baud != NULL, forms[i].has_rate, "%s", forms[i].spec);
    }
}

Test(target, names_the_form_that_was_expected)
{
    static const char *const cases[][2] = {
        {"", "expected PATH"},
        {"i2c:", "expected i2c:PATH"},
        {"exec:  ", "expected exec:COMMAND"},
        {"tcp:host", "expected tcp:HOST:PORT"},
        {"tcp::4000", "expected tcp:HOST:PORT"},
        {"tcp:host:0", "expected tcp:HOST:PORT"},
        {"tcp:host:65536", "expected tcp:HOST:PORT"},
        {"tcp:host:telnet", "expected tcp:HOST:PORT"},
        {"tcp:[::1:4000", "expected tcp:HOST:PORT"},
        {"tcp:::1", "expected tcp:HOST:PORT"},
        {"rfc2217://host:4000", "expected rfc2217:HOST:PORT"},
        {"rfc2271:host:4000", "did you mean rfc2217:host:4000?"},
        {"bluetooth:display", "the forms are PATH, i2c:PATH"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        GError *error = NULL;
        cr_assert_null(orb_target_describe(cases[i][0], &error), "%s", cases[i][0]);
        bench_expect_error(&error, ORB_ERROR_INPUT, cases[i][1]);
    }
}

Test(target, refuses_reserved_addresses_and_a_rate_of_zero)
{
    static const uint8_t reserved[] = {0x00, 0x07, 0x78, 0x7F};
    GError *error = NULL;
    for (size_t i = 0; i < sizeof reserved; i++) {
        const OrbTargetOptions options = {.address7 = reserved[i]};
        cr_assert_null(orb_target_open("i2c:/nowhere", &options, &error));
        bench_expect_error(&error, ORB_ERROR_INPUT, "reserved");
    }
    cr_expect(orb_target_address_is_usable(0x08) && orb_target_address_is_usable(0x77));
    cr_assert_null(orb_target_open("/nowhere", &(OrbTargetOptions){0}, &error));
    bench_expect_error(&error, ORB_ERROR_INPUT, "not a baud rate");
}

Test(target, leaves_a_regular_file_alone)
{
    g_autofree char *path = NULL;
    const int fd = g_file_open_tmp(NULL, &path, NULL);
    bench_write_fd(fd, "41");
    close(fd);

    GError *error = NULL;
    cr_assert_null(bench_try_open(path, &error));
    bench_expect_error(&error, ORB_ERROR_BENCH, "not a serial port");
    g_autofree char *as_bus = g_strconcat("i2c:", path, NULL);
    cr_assert_null(bench_try_open(as_bus, &error));
    bench_expect_error(&error, ORB_ERROR_BENCH, "not an I2C adapter");

    g_autofree char *contents = NULL;
    cr_assert(g_file_get_contents(path, &contents, NULL, NULL));
    cr_expect_str_eq(contents, "A");
    unlink(path);
    cr_assert_null(bench_try_open(path, &error));
    bench_expect_error(&error, ORB_ERROR_BENCH, "no such port");
}

Test(target, respects_a_lock_file_only_while_its_process_lives)
{
    g_autofree char *directory = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(directory, "LCK..ttyUSB0", NULL);
    g_autofree char *ours = g_strdup_printf("%10d\n", getpid());
    cr_assert(g_file_set_contents(path, ours, -1, NULL));
    cr_expect_eq(orb_ports_lock_holder(directory, "/dev/ttyUSB0"), getpid());
    cr_expect_eq(orb_ports_lock_holder(directory, "/dev/ttyUSB1"), 0);

    static const char *const stale[] = {"2147483647\n", "-1\n", "", "minicom"};
    for (size_t i = 0; i < G_N_ELEMENTS(stale); i++) {
        cr_assert(g_file_set_contents(path, stale[i], -1, NULL));
        cr_expect_eq(orb_ports_lock_holder(directory, "/dev/ttyUSB0"), 0, "%s", stale[i]);
    }
    unlink(path);
    rmdir(directory);
}

Test(target, reckons_a_backlog_at_ten_bits_a_byte)
{
    const int64_t start_us = g_get_monotonic_time();
    OrbLine line = {.baud = 1200};
    orb_line_count(&line, 120000);
    orb_line_count(&line, 120000);
    cr_expect_geq(line.idle_at_us - start_us, 2000 * G_TIME_SPAN_SECOND);

    cr_expect(orb_line_rates_agree(115200, 117647));
    cr_expect_not(orb_line_rates_agree(14400, 9600));
}
