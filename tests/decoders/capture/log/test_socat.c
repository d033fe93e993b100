#include "tests/support/transcript.h"

#include <criterion/criterion.h>

#define AT " 2025/12/30 14:58:36."

Test(socat, reads_both_directions)
{
    assert_reads(">" AT "000250000  length=3 from=0 to=2\n 61 62 0a      ab.\n--\n2025/12/30 "
                 "14:58:36 socat[7] N x\n"
                 "<" AT "000750000  length=2 from=0 to=1\n 61 62  ab\n--\n",
                 .format = "socat", .times = true, .events = "{>} @0 61 62 0A {<} @0.5 61 62");
}

Test(socat, says_what_is_missing)
{
    assert_reads(">" AT "250000  length=1 from=9 to=9\n 41\n", .events = "{>} gap 41",
                 .note = "missing");
    assert_reads(">" AT "250000  length=3 from=0 to=2\n 41 42", .events = "{>} 41 42",
                 .error = "lacks 1");
    assert_reads(">" AT "250000  length=3 from=0 to=2\n.XH", .events = "",
                 .error = "run it with -x");
}
