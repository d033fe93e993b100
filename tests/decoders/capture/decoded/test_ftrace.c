#include "tests/support/transcript.h"

#include <criterion/criterion.h>

Test(ftrace, waits_for_each_bus_s_result)
{
    assert_reads("# tracer: nop\n"
                 "  LCDd-17 [004] .... 1.5: i2c_write: i2c-1 #0 a=028 f=0000 l=2 [fe-37]\n"
                 "  LCDd-17 [004] .... 1.6: i2c_read: i2c-1 #1 a=028 f=0001 l=1\n"
                 "  a b-9 [000] d..2. 1.7: i2c_write: i2c-10 #0 a=050 f=0000 l=1 [00]\n"
                 "  a b-9 [000] d..2. 1.8: i2c_result: i2c-10 n=1 ret=-6\n"
                 "  LCDd-17 [004] .... 1.9: i2c_reply: i2c-1 #1 a=028 f=0001 l=1 [2b]\n"
                 "  LCDd-17 [004] .... 2.0: i2c_result: i2c-1 n=2 ret=2\n",
                 .format = "ftrace", .times = true,
                 .events = "{i2c-10} @1.7 W50- . {i2c-1} @1.5 W28 FE 37 R28 2B .");
    assert_reads(
        "i2c_write: i2c-1 #0 a=028 f=0000 l=1 [41]\ni2c_write: i2c-1 #0 a=028 f=0000 l=1 [42]\n",
        .events = "{i2c-1} W28? 41? . W28? 42? .");
}

Test(ftrace, counts_an_emulated_smbus_call_once)
{
    assert_reads("smbus_read: i2c-1 a=028 f=0000 c=0 BYTE\ni2c_read: i2c-1 #0 a=028 f=0001 l=1\n"
                 "i2c_reply: i2c-1 #0 a=028 f=0001 l=1 [41]\ni2c_result: i2c-1 n=1 ret=1\n"
                 "smbus_reply: i2c-1 a=028 f=0000 c=0 BYTE l=1 [41]\nsmbus_result: i2c-1 a=028 "
                 "f=0000 c=0 BYTE rd res=0\n",
                 .events = "{i2c-1} R28 41 .");
}

Test(ftrace, rebuilds_the_calls_of_a_real_smbus_adapter)
{
#define DONE "smbus_result: i2c-0 a=028 f=0000 c=0 BYTE wr res=0\n"
    assert_reads("smbus_write: i2c-0 a=028 f=0000 c=fe BYTE_DATA l=1 [58]\n" DONE
                 "smbus_write: i2c-0 a=028 f=0000 c=41 BYTE l=0 []\n" DONE
                 "smbus_write: i2c-0 a=028 f=0000 c=0 QUICK l=0 []\n" DONE
                 "smbus_write: i2c-0 a=028 f=0000 c=fe I2C_BLOCK_DATA l=3 [02-50-80]\n" DONE
                 "smbus_read: i2c-0 a=028 f=0000 c=7 BYTE_DATA\nsmbus_reply: i2c-0 a=028 f=0000 "
                 "c=7 BYTE_DATA l=1 [2b]\n" DONE,
                 .events = "{i2c-0} W28 FE 58 . W28 41 . W28 . W28 FE 50 80 . W28 07 R28 2B .");
}

Test(ftrace, says_what_is_missing)
{
#define WRITE "i2c_write: i2c-1 #0 a=028 f=0000 "
    assert_reads(WRITE "l=70 [41-42]\ni2c_result: i2c-1 n=1 ret=1\n",
                 .events = "{i2c-1} W28 41 42 gap .",
                 .note = "line 1: the kernel prints only the first 64");
    assert_reads(WRITE "l=1 [41]\ni2c_result: i2c-1 n=1 ret=-110\n", .events = "{i2c-1} gap",
                 .note = "how much");
    assert_reads(WRITE "l=1 [41]\nCPU:0 [LOST 7 EVENTS]\n", .events = "{i2c-1} W28? 41? . gap",
                 .note = "lost trace events");
    assert_reads(WRITE "l=1 [41]\n" WRITE "l=2 [42-4", .events = "{i2c-1} W28? 41? .",
                 .error = "line 2");
}
