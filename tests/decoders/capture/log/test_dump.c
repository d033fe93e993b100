#include "tests/support/transcript.h"

#include <criterion/criterion.h>

Test(dump, the_text_column_is_not_data)
{
    assert_reads("00000000: 6361 6665  cafe\n", .format = "xxd", .events = "63 61 66 65");
    assert_reads("00000000  7c 61 62 7c  ||ab||\n00000004\n", .format = "hexdump",
                 .events = "7C 61 62 7C");
    assert_reads("$ xxd a\n00000000: fe58 2041 .X A\n$\n", .events = "FE 58 20 41");
    assert_reads("0000000 33 33 33\n0000003\n", .events = "33 33 33");
}

Test(dump, refills_repeated_rows)
{
    assert_reads("00000000  41 42  |AB|\n*\n00000006  43  |C|\n00000007\n",
                 .events = "41 42 41 42 41 42 43");
    assert_reads("0000000 41 42\n*\n0000004\n", .events = "41 42 41 42");
    assert_reads("00000000  41 42  |AB|\n*\n", .events = "41 42", .error = "cut short");
    assert_reads("00000000  41 42  |AB|\n*\n7fffffffffffff00\n", .events = "41 42",
                 .error = "limit of 16 MiB");
}

Test(dump, swaps_words_and_drops_their_padding)
{
    assert_reads("0000000 58fe 0041\n0000003\n", .events = "FE 58 41");
    assert_reads("0000000 58fe 0041\n0000004\n", .events = "FE 58 41 00");
    assert_reads("0000000 58fe 0041\n", .events = "FE 58 41 00", .note = "may be padding");
    assert_reads("0000000 054376 000101\n0000003\n", .events = "FE 58 41");
}

Test(dump, notices_missing_and_damaged_rows)
{
    assert_reads("00000000: fe58  .X\n00000004: 4142  AB\n", .events = "FE 58",
                 .error = "line 2: the offset");
    assert_reads("00000000: fe58 4142  .XAB\n00000004: 4142 4z44  ABCD\n",
                 .events = "FE 58 41 42 41 42", .error = "line 2");
    assert_reads("00000000: fe58 4142  .XAB\n00000004: 4142", .events = "FE 58 41 42 41 42",
                 .error = "cut short");
    assert_reads("00000010: fe58  .X\n", .events = "FE 58", .note = "does not start at offset 0");
    assert_reads("0000000 254  88  72\n0000003\n", .error = "line 1");
}
