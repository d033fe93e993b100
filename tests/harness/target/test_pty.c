#include "decoders/support/error.h"
#include "harness/target/served_pty.h"
#include "tests/support/bench.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

static char *directory;
static char *link_path;
static OrbServedPty *served;
static int server_fd;

static void serve(void)
{
    directory = g_dir_make_tmp(NULL, NULL);
    link_path = g_build_filename(directory, "display", NULL);
    served = orb_served_pty_open(link_path, 9600, NULL);
    cr_assert_not_null(served);
    server_fd = orb_served_pty_fd(served);
}

static void stop_serving(void)
{
    orb_served_pty_close(g_steal_pointer(&served));
}

static void tidy(void)
{
    stop_serving();
    unlink(link_path);
    rmdir(directory);
    g_free(link_path);
    g_free(directory);
}

TestSuite(pty, .init = serve, .fini = tidy);

static struct termios make_cooked(void)
{
    struct termios settings = {0};
    cr_assert_eq(tcgetattr(server_fd, &settings), 0);
    settings.c_iflag |= ICRNL | IXON | ISTRIP;
    settings.c_oflag |= OPOST | ONLCR;
    settings.c_lflag |= ICANON | ECHO | ISIG;
    settings.c_cflag |= CSTOPB | CRTSCTS;
    cr_assert_eq(tcsetattr(server_fd, TCSANOW, &settings), 0);
    return settings;
}

Test(pty, passes_every_byte_and_puts_the_settings_back)
{
    const struct termios before = make_cooked();
    g_autofree char *every = bench_every_byte();
    OrbTarget *target = bench_open(link_path);
    bench_write_fd(server_fd, every);
    bench_expect(target, every);
    bench_write(target, every);
    bench_expect_fd(server_fd, every);
    cr_expect_eq(orb_served_pty_baud(served), 19200);
    orb_target_close(target);

    struct termios after = {0};
    cr_assert_eq(tcgetattr(server_fd, &after), 0);
    cr_expect(before.c_iflag == after.c_iflag && before.c_oflag == after.c_oflag &&
              before.c_lflag == after.c_lflag && before.c_cflag == after.c_cflag);
    cr_expect_eq(orb_served_pty_baud(served), 9600);
}

Test(pty, sets_standard_and_other_rates)
{
    g_autoptr(OrbTarget) target = bench_open(link_path);
    static const uint32_t rates[] = {14400, 76800, 977, 115200};
    for (size_t i = 0; i < G_N_ELEMENTS(rates); i++) {
        cr_assert(target->ops->set_baud(target, rates[i], NULL));
        cr_expect_eq(orb_served_pty_baud(served), rates[i]);
    }
    struct termios settings;
    cr_assert_eq(tcgetattr(server_fd, &settings), 0);
    cr_expect_eq(cfgetospeed(&settings), B115200);
}

Test(pty, puts_a_non_standard_rate_back)
{
    stop_serving();
    served = orb_served_pty_open(link_path, 28800, NULL);
    orb_target_close(bench_open(link_path));
    cr_expect_eq(orb_served_pty_baud(served), 28800);
}

Test(pty, silence_is_not_an_error_even_with_no_time_to_wait)
{
    g_autoptr(OrbTarget) target = bench_open(link_path);
    for (int64_t timeout_us = -1; timeout_us <= 1; timeout_us++) {
        uint8_t byte;
        size_t received = 1;
        cr_assert(target->ops->read(target, &byte, 1, timeout_us, &received, NULL));
        cr_expect_eq(received, 0);
    }
}

Test(pty, is_busy_until_closed)
{
    OrbTarget *first = bench_open(link_path);
    cr_assert(first->ops->set_baud(first, 2400, NULL));
    GError *error = NULL;
    cr_assert_null(bench_try_open(link_path, &error));
    bench_expect_error(&error, ORB_ERROR_BENCH, "busy");
    cr_expect_eq(orb_served_pty_baud(served), 2400);
    orb_target_close(first);
    orb_target_close(bench_open(link_path));
}

Test(pty, reports_a_vanished_port)
{
    g_autoptr(OrbTarget) target = bench_open(link_path);
    stop_serving();
    GError *error = NULL;
    bench_read_to_failure(target, &error);
    bench_expect_error(&error, ORB_ERROR_BENCH, "the port is gone");
    cr_assert_not(target->ops->write(target, (const uint8_t *)"A", 1, &error));
    bench_expect_error(&error, ORB_ERROR_BENCH, "the port is gone");
    cr_assert_not(target->ops->set_baud(target, 9600, &error));
    bench_expect_error(&error, ORB_ERROR_BENCH, "the port is gone");
}

Test(pty, gives_up_a_write_that_nobody_takes)
{
    enum {
        MORE_THAN_THE_BUFFERS = 1 << 20
    };
    g_autofree uint8_t *bytes = g_malloc0(MORE_THAN_THE_BUFFERS);
    g_autoptr(OrbTarget) target = bench_open(link_path);
    GError *error = NULL;
    cr_assert_not(target->ops->write(target, bytes, MORE_THAN_THE_BUFFERS, &error));
    bench_expect_error(&error, ORB_ERROR_BENCH, "took no data");
}

Test(pty, served_terminal_is_raw_and_outlives_its_hosts)
{
    for (int i = 0; i < 3; i++) {
        const int host = open(link_path, O_RDWR | O_NOCTTY);
        bench_write_fd(server_fd, "0D 03 13");
        bench_expect_fd(host, "0D 03 13");
        bench_write_fd(host, "FE 0A");
        close(host);
        bench_expect_fd(server_fd, "FE 0A");
    }
    stop_serving();
    cr_expect_not(g_file_test(link_path, G_FILE_TEST_IS_SYMLINK));
}

Test(pty, served_link_is_left_to_the_server_that_took_it_over)
{
    g_autoptr(OrbServedPty) second = orb_served_pty_open(link_path, 9600, NULL);
    cr_assert_not_null(second);
    stop_serving();
    g_autoptr(OrbTarget) target = bench_open(link_path);
    bench_write(target, "41");
    bench_expect_fd(orb_served_pty_fd(second), "41");
}

Test(pty, served_link_replaces_neither_a_file_nor_a_link_to_one)
{
    stop_serving();
    GError *error = NULL;
    cr_assert(g_file_set_contents(link_path, "notes", -1, NULL));
    cr_assert_null(orb_served_pty_open(link_path, 9600, &error));
    bench_expect_error(&error, ORB_ERROR_INPUT, "left as it is");
    cr_expect(g_file_test(link_path, G_FILE_TEST_IS_REGULAR));

    unlink(link_path);
    cr_assert_eq(symlink(directory, link_path), 0);
    cr_assert_null(orb_served_pty_open(link_path, 9600, &error));
    bench_expect_error(&error, ORB_ERROR_INPUT, "left as it is");
    cr_expect(g_file_test(link_path, G_FILE_TEST_IS_DIR));
}
