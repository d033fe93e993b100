#include "tests/support/heard.h"

#define TEXT "FE 58 54 61 6E 6B 20 38 31 20 25 FE 47 01 02 4F 4B"

typedef struct {
    double first, second;
    const char *command;
} Change;

static const Change CHANGES[] = {
    {19200, 9600, "FE 39 67"},  {19200, 115200, "FE 39 08"}, {9600, 19200, "FE 39 33"},
    {115200, 9600, "FE 39 67"}, {9600, 115200, "FE 39 08"},  {115200, 19200, "FE 39 33"},
};

Test(rate_changes, both_lines_follow_a_command_and_the_first_rate_is_reported)
{
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(CHANGES); i++) {
        const Change *change = &CHANGES[i / 2];
        g_autoptr(Probe) probe = probe_new(4e6, 2, 0);
        UartPen host = uart_pen(probe, 1, change->first, false);
        UartPen device = uart_pen(probe, 0, change->second, false);
        uart_draw_hex(&host, change->command);
        host.baud = change->second;
        host.t += i % 2 ? 0.01 : 0;
        uart_draw_hex(&host, TEXT " " TEXT " FE 37");
        device.t = host.t + 0.001;
        uart_draw_hex(&device, "3E");
        g_autoptr(Heard) heard = hear(probe, NULL);
        g_autofree char *expected =
            g_strconcat(change->command, " " TEXT " " TEXT " FE 37 <3E", NULL);
        cr_assert_str_eq(heard->all->str, expected, "case %zu: %s", i, heard->all->str);
        cr_assert_eq(heard->first_info.baud, change->first);
        cr_assert_eq(heard->mismatches, 0, "case %zu: %s", i, heard->notes->str);
    }
}

Test(rate_changes, a_host_that_does_not_follow_is_still_decoded_and_reported)
{
    for (size_t i = 0; i < G_N_ELEMENTS(CHANGES); i++) {
        g_autoptr(Probe) probe = probe_new(4e6, 1, 0);
        UartPen host = uart_pen(probe, 0, CHANGES[i].first, false);
        g_autofree char *sent = g_strconcat(TEXT " ", CHANGES[i].command, " " TEXT, NULL);
        uart_draw_hex(&host, sent);
        g_autoptr(Heard) heard = hear(probe, &(OrbTrafficOptions){.baud = CHANGES[i].first});
        assert_heard(heard->all, sent);
        cr_assert_eq(heard->mismatches, 1);
        cr_assert(heard->mismatch.after_command);
        cr_assert_eq(heard->mismatch.expected_baud, CHANGES[i].second);
        cr_assert_eq(heard->mismatch.measured_baud, CHANGES[i].first);
    }
}

Test(rate_changes, a_change_without_a_command_is_followed_and_reported)
{
    for (size_t i = 0; i < G_N_ELEMENTS(CHANGES); i++) {
        g_autoptr(Probe) probe = probe_new(4e6, 1, 0);
        UartPen host = uart_pen(probe, 0, CHANGES[i].first, false);
        uart_draw_hex(&host, TEXT);
        host.t += 0.01;
        host.baud = CHANGES[i].second;
        uart_draw_hex(&host, TEXT " " TEXT);
        g_autoptr(Heard) heard = hear(probe, NULL);
        cr_assert_str_eq(heard->all->str, TEXT " " TEXT " " TEXT, "case %zu: %s", i,
                         heard->all->str);
        cr_assert_eq(heard->info.baud, CHANGES[i].first);
        cr_assert_eq(heard->mismatches, 1);
        cr_assert_not(heard->mismatch.after_command);
        cr_assert_eq(heard->mismatch.measured_baud, CHANGES[i].second);
    }
}

Test(rate_changes, one_command_after_another)
{
    g_autoptr(Probe) probe = probe_new(4e6, 1, 0);
    UartPen host = uart_pen(probe, 0, 19200, false);
    uart_draw_hex(&host, "FE 39 67");
    host.baud = 9600;
    uart_draw_hex(&host, "FE 39 08");
    host.baud = 115200;
    uart_draw_hex(&host, "FE 39 33");
    host.baud = 19200;
    uart_draw_hex(&host, TEXT);
    g_autoptr(Heard) heard = hear(probe, NULL);
    assert_heard(heard->all, "FE 39 67 FE 39 08 FE 39 33 " TEXT);
    cr_assert_eq(heard->mismatches, 0);
}

Test(rate_changes, a_wrong_flag_is_obeyed_and_reported)
{
    const double flags[] = {9600, 38400, 115200, 21000};
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++) {
        g_autoptr(Probe) probe = probe_new(4e6, 2, 0);
        UartPen host = uart_pen(probe, 1, 19200, false);
        uart_draw_hex(&host, TEXT);
        g_autoptr(Heard) heard = hear(probe, &(OrbTrafficOptions){.baud = flags[i]});
        cr_assert_str_neq(heard->all->str, TEXT);
        cr_assert_eq(heard->mismatches, 1, "%.0f: %s", flags[i], heard->notes->str);
        cr_assert_eq(heard->mismatch.expected_baud, flags[i]);
        cr_assert_eq(heard->mismatch.measured_baud, 19200);
    }
}

Test(rate_changes, a_display_at_another_rate_than_the_host)
{
    g_autoptr(Probe) probe = probe_new(4e6, 2, 0);
    UartPen host = uart_pen(probe, 0, 9600, false);
    UartPen device = uart_pen(probe, 1, 19200, false);
    uart_draw_hex(&host, TEXT);
    uart_draw_text(&device, "ABCDEFGH");
    g_autoptr(Heard) heard = hear(probe, NULL);
    assert_heard(heard->lines[ORB_FROM_DEVICE], "41 42 43 44 45 46 47 48");
    cr_assert_eq(heard->mismatches, 1);
    cr_assert_eq(heard->mismatch.from, ORB_FROM_DEVICE);
}
