#include "tests/support/transcript.h"

#include <criterion/criterion.h>

Test(strace, reads_every_escape)
{
    assert_reads("write(4, \"\\376\\1\\\"\\\\\\0001\\t\\n\\v\\f\\r\\x41) = 9\", 17) = 17\n",
                 .format = "strace",
                 .events = "{4} FE 01 22 5C 00 31 09 0A 0B 0C 0D 41 29 20 3D 20 39");
}

Test(strace, gives_only_what_was_written)
{
    assert_reads("write(4, \"ABC\", 3) = 1\nwrite(4, \"BC\", 2) = -1 EAGAIN (Resource temporarily "
                 "unavailable)\n"
                 "write(4, \"BC\", 2) = ? ERESTARTSYS (To be restarted if SA_RESTART is set)\n"
                 "writev(4, [{iov_base=\"B\", iov_len=1}, {iov_base=\"C]D\", iov_len=3}], 2) = 3\n"
                 "read(4, 0x7ffc0, 1) = -1 EAGAIN (Resource temporarily unavailable)\nread(4, "
                 "\"+\", 16) = 1\n",
                 .events = "{4} 41 42 43 5D < 2B");
}

Test(strace, says_where_the_display_s_data_was_cut)
{
    assert_reads("write(4, \"\\376X\"..., 52) = 52\n", .events = "{4} FE 58 gap",
                 .note = "line 1: strace cut");
    assert_reads(
        "writev(4, [{iov_base=\"A\"..., iov_len=9}, {iov_base=\"B\", iov_len=1}], 2) = 10\n",
        .events = "{4} 41 gap 42", .note = "-s");
    assert_reads("write(2, \"L\"..., 52) = 52\nwrite(4, \"\\376X\", 2) = 2\n",
                 .events = "{2} 4C gap {4} FE 58");
    assert_reads("write(4, \"\\376\"..., 4) = 3\n | 00000  fe 58 61 62                             "
                 "          .Xab             |\n",
                 .events = "{4} FE 58 61");
}

Test(strace, joins_calls_that_threads_interrupt)
{
    assert_reads("[pid 7] 23:59:59.5 read(3,  <unfinished ...>\n[pid 8] 23:59:59.75 write(3, "
                 "\"AB\", 2 <unfinished ...>\n"
                 "[pid 8] 00:00:00.5 <... write resumed>) = 2\n[pid 7] 00:00:01.5 <... read "
                 "resumed>\"C\", 1) = 1\n"
                 "[pid 8] 00:00:02.5 write(3, \"D\", 1 <unfinished ...>\n",
                 .times = true, .events = "{3} @1 41 42 @2 < 43 @3 > gap", .note = "how much");
    assert_reads("     0.000000 write(3, \"A\", 1) = 1\n     0.250000 getpid() = 7\n     0.250000 "
                 "write(3, \"B\", 1) = 1\n",
                 .times = true, .events = "{3} @0 41 @0.5 42");
}

Test(strace, follows_descriptors)
{
    assert_reads(
        "7 openat(AT_FDCWD, \"/etc/a\", O_RDONLY) = 3\n7 read(3, \"x\", 9) = 1\n7 close(3) = 0\n"
        "7 openat(AT_FDCWD, \"/dev/ttyS0\", O_RDWR) = 3\n8 close(3) = 0\n8 open(\"/tmp/b\", "
        "O_WRONLY) = 3\n"
        "8 write(3, \"b\", 1) = 1\n9 write(3, \"A\", 1) = 1\n7 dup2(3, 1) = 1\n7 write(1, \"B\", "
        "1) = 1\n",
        .events = "{/tmp/b} 62 {/dev/ttyS0} 41 42");
    assert_reads(
        "write(4<\\x2f\\x64<char 136:0>>, \"A\", 1) = 1\nwrite(5<TCP:[a:1->b:2]>, \"B\", 1) = 1\n",
        .events = "{/d} 41 {TCP:[a:1->b:2]} 42");
}

Test(strace, reads_i2c_dev)
{
    assert_reads(
        "ioctl(3, _IOC(_IOC_NONE, 0x7, 0x3, 0), 0x50) = 0\nwrite(3, \"A\", 1) = -1 EREMOTEIO "
        "(Remote I/O error)\n"
        "ioctl(3, I2C_SLAVE, 0x28) = 0\nwrite(3, \"\\3767\", 2) = 2\nread(3, \"+\", 1) = 1\n"
        "ioctl(3, _IOC(_IOC_NONE, 0x7, 0x7, 0), 0x7ffc0) = 1\n",
        .events = "{3} W50- . W28 FE 37 . R28 2B . gap", .note = "I2C_RDWR");
}

Test(strace, tells_the_program_s_own_output_from_damage)
{
    assert_reads("write(1, \"hi\\n\", 3hi\n) = 3\nready> write(4, \"\\376X\", 2) = 2\n",
                 .events = "{4} FE 58");
    assert_reads("write(4, \"\\376a; b", .format = "strace", .events = "", .error = "line 1");
    assert_reads("write(4, \"A\", 1) = 1\nwrite(4, \"\x92\", 1) = 1\n", .events = "{4} 41",
                 .error = "line 2");
    assert_reads("write(4, \"A\", 1) = 1\nwrite(4, \"\\37", .events = "{4} 41", .error = "line 2");
    assert_reads("write(4, \"A\", 1) = 1\nwrite(4, \"B\", 1)\n", .events = "{4} 41",
                 .error = "line 2");
}
