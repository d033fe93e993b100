#include "tests/support/waveform.h"

#include <criterion/criterion.h>
#include <string.h>

#define HEADER "$timescale 1 ns $end $var wire 1 ! a $end $enddefinitions $end\n"

Test(vcd, sigrok_puts_changes_on_the_line_of_their_time)
{
    g_autoptr(Waveform) read = waveform_read_text(
        "META samplerate: 1\n$version libsigrok 0.5.2 $end\n$timescale 100 ns $end\n"
        "$scope module libsigrok $end\n$var wire 1 # Pin 1 $end\n$var wire 1 $ TX $end\n"
        "$var wire 1 \" RX $end $upscope $end\n$enddefinitions $end\n#0 0# 1$ 1\"\n#29 1# b0 "
        "$\n#40\n");
    cr_assert_str_empty(read->error);
    cr_assert_str_eq(waveform_names(read), "Pin 1|TX|RX");
    cr_assert_str_eq(waveform_changes(read, "Pin 1"), "0@0 1@2900");
    cr_assert_str_eq(waveform_changes(read, "libsigrok.TX"), "1@0 0@2900");
    cr_assert_eq(read->now, 40);
}

Test(vcd, scopes_aliases_and_long_identifiers)
{
    g_autoptr(Waveform) read = waveform_read_text(
        "$timescale\n\t10ps\n$end\n$var reg 1 abc top $end\n$scope module tb $end\n"
        "  $var wire 1 !! clk $end $var wire 1 % tx $end $comment $var wire 1 ? no $end\n"
        "$scope module $end $scope begin dut $end $attrbegin misc 07 x 1 $end\n"
        "$var wire 1 ! clk $end $var wire 1 % txd $end $var parameter 32 & W $end\n"
        "$var real 64 r volts $end $var string 1 s state $end\n"
        "$upscope $end $upscope $end $upscope $end $enddefinitions $end\n"
        "$dumpvars x% 0!! 1! 0abc b101 & r1.5e3 r sIDLE s $end\n#100 1% 1!! 1abc\n"
        "$comment 0% $end #200 $dumpoff x% $end\n");
    cr_assert_str_empty(read->error);
    cr_assert_str_eq(waveform_names(read), "top|tb.clk|tx|tb.dut.clk");
    cr_assert_str_eq(waveform_changes(read, "tb.dut.txd"), "1@1 x@2");
    cr_assert_str_eq(waveform_changes(read, "tb.clk"), "0@0 1@1");
    cr_assert_str_eq(waveform_changes(read, "top"), "0@0 1@1");
}

Test(vcd, vectors_become_bits)
{
    g_autoptr(Waveform) read = waveform_read_text(
        "$timescale 1ns $end $var wire 4 ! PORTB $end $var reg 2 \" up[4:5] $end\n"
        "$var wire 1 # split [15] $end $enddefinitions $end\n"
        "$dumpvars bx ! bUU \" $end #1 b1 ! b10 \" #2 b1000 ! bZ \" #3 bz0 !\n");
    cr_assert_str_eq(waveform_names(read),
                     "PORTB[0]|PORTB[1]|PORTB[2]|PORTB[3]|up[5]|up[4]|split[15]");
    cr_assert_str_eq(waveform_changes(read, "PORTB[3]"), "0@1 1@2");
    cr_assert_str_eq(waveform_changes(read, "PORTB[0]"), "1@1 0@2");
    cr_assert_str_eq(waveform_changes(read, "up[5]"), "0@1 1@2");
}

Test(vcd, floating_and_weak_levels)
{
    g_autoptr(Waveform) read = waveform_read_text(HEADER "#0 U! #1 z! #2 L! #3 H! #4 1! #5 W!\n");
    cr_assert_str_eq(waveform_changes(read, "a"), "1@1 0@2 1@3 x@5");
}

Test(vcd, times_of_any_size)
{
    g_autoptr(Waveform) femto = waveform_read_text(
        "$timescale 1 fs $end $var wire 1 ! a $end $enddefinitions $end #0 0! "
        "#1234567890123456 1! #9000000000000000001 0! #9300000000000000000 1!\n");
    cr_assert_eq(g_array_index(femto->edges, OrbEdge, 1).time, 1234567890123456);
    cr_assert_eq(femto->now, 9000000000000000001);
    waveform_assert_has(femto->error, "limit of 63 bits");

    g_autoptr(Waveform) migen =
        waveform_read_text("$var wire 1 ! a $end $enddefinitions $end #0 0! #3.2 1! #4 0!\n");
    cr_assert_str_eq(waveform_changes(migen, "a"), "0@0 1@3200 0@4000");
}

Test(vcd, damage_is_placed_after_what_came_before_it)
{
    static const char *const cases[][2] = {
        {"#5", "line 5: \"#5\" is earlier than the time before it; the file is cut short"},
        {"1", "line 5: \"1\" is neither a time nor a change of value; the file is cut short"},
        {"\n1?\n", "line 6: \"?\" is not the identifier of any $var; the file is damaged"},
        {"b12 !\n", "line 5: \"b12\" is not a binary value"},
        {"b1", "has no identifier"},
        {"#1\x1B[2J\n", "\"#1\\x1B[2J\" is not a time"},
        {"$comment and", "before a $end"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(HEADER "#0 1!\r\n#50\r\n0!\r\n", cases[i][0], NULL);
        g_autoptr(Waveform) read = waveform_read_text(text);
        waveform_assert_has(read->error, cases[i][1]);
        cr_assert_str_eq(waveform_changes(read, "a"), "1@0 0@50");
    }
}

Test(vcd, a_file_of_one_long_line)
{
    g_autoptr(GString) text = g_string_new(HEADER);
    for (int time = 0; time < 200000; time++) {
        g_string_append_printf(text, "#%d %d! ", time, time % 2);
    }
    g_autoptr(Waveform) read = waveform_read_text(g_string_append(text, "\n?\n")->str);
    cr_assert_eq(read->edges->len, 200000);
    waveform_assert_has(read->error, "line 3:");
}

Test(vcd, past_the_channel_limit_flags_choose)
{
    g_autoptr(GString) text = g_string_new("$timescale 1 ns $end $var wire 64 w wide $end\n");
    for (int i = 0; i < 2000; i++) {
        g_string_append_printf(text, "$var wire 1 i%d s%d $end\n", i, i);
    }
    g_string_append(text, "$enddefinitions $end #0 1i1999 0i5 b100 w\n");
    g_autoptr(Waveform) all = waveform_read_text(text->str);
    waveform_assert_has(all->error, "limit of 1024 channels");
    const OrbReadOptions options = {.channels = (const char *const[]){"s1999", "wide[2]", NULL}};
    g_autoptr(Waveform) named = waveform_read(text->str, text->len, &options);
    cr_assert_str_eq(waveform_changes(named, "s1999"), "1@0");
    cr_assert_str_eq(waveform_changes(named, "wide[2]"), "1@0");
}

Test(vcd, real_files)
{
    waveform_need_captures();
    g_autoptr(Waveform) questa =
        waveform_read_file(SHARED_CAPTURES "exports/vcd/questa_uart.vcd", NULL);
    cr_assert_str_empty(questa->error);
    cr_assert_str_eq(waveform_changes(questa, "tb_uart.uart_tx"),
                     "1@0 0@130 1@530 0@930 1@2930 0@3330 1@3730");
    g_autoptr(Waveform) icarus =
        waveform_read_file(SHARED_CAPTURES "sigrok/vectors-integers.vcd", NULL);
    cr_assert_str_empty(icarus->error);
    waveform_assert_has(waveform_changes(icarus, "tb_uwam_psf2.dut.clk_i"),
                        "0@0 1@2000000000 0@4000000000");
}
