#include "decoders/support/hex.h"

#include <criterion/criterion.h>

Test(hex, round_trip)
{
    uint8_t bytes[3];
    cr_assert(orb_hex_parse_exact(" fe 47  0A", bytes, sizeof bytes));
    g_autofree char *text = orb_hex_format(bytes, sizeof bytes);
    cr_assert_str_eq(text, "FE 47 0A");
}

Test(hex, refuses_anything_but_pairs)
{
    uint8_t bytes[2];
    cr_assert_not(orb_hex_parse_exact("FE4 7", bytes, sizeof bytes));
    cr_assert_not(orb_hex_parse_exact("FE 4", bytes, sizeof bytes));
    cr_assert_not(orb_hex_parse_exact("FE", bytes, sizeof bytes));
    cr_assert_not(orb_hex_parse_exact(NULL, bytes, sizeof bytes));
}
