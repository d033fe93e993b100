#include "tests/support/transcript.h"

#include <criterion/criterion.h>

Test(bus_pirate, reads_sniffs_among_prompts)
{
    assert_reads("HiZ>m\n1. HiZ\n4\nI2C>[0x50 0xFE]\nI2C>(2)\nSniffer\nAny key to "
                 "exit\n[0x50+0xFE+0x\n37+[0x51+0x2B-][0xA0-]\nI2C>\n",
                 .format = "bus-pirate", .events = "W28 FE 37 R28 2B- . W50- .");
    assert_reads("Any key to exit[0x50+0x41+]I2C>", .events = "W28 41 .");
    assert_reads("[50+FE+58+]\n[51+00-]\n", .format = "bus-pirate",
                 .events = "W28 FE 58 . R28 00- .");
}

Test(bus_pirate, says_where_data_was_dropped)
{
    assert_reads("[0x4E+0x08+][0x4E+]][0x4E+0x0[0x4E+0x0C+]",
                 .note = "line 1 and 1 more: the sniffer dropped",
                 .events = "W27 08 . W27 . gap W27 gap W27 0C .");
    assert_reads("[0x50+0x41+0x4Z+0x43+]", .events = "W28 41", .error = "line 1");
    assert_reads("[0x50+0x41+0x4", .events = "W28 41", .error = "cut short");
}

Test(bus_pirate, a_line_may_have_any_length)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GString) events = g_string_new(NULL);
    for (int i = 0; i < 100000; i++) {
        g_string_append_printf(text, "[0x50+0x%02X+]", i % 256);
        g_string_append_printf(events, "W28 %02X . ", i % 256);
    }
    assert_reads(text->str, .events = g_strchomp(events->str));
}
