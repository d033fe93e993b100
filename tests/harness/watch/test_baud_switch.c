#include "harness/watch/baud_switch.h"

#include "tests/support/rig.h"

#include <criterion/criterion.h>

static size_t place(const char *script, uint32_t baud)
{
    g_autoptr(GByteArray) bytes = rig_bytes(script);
    return orb_baud_switch_place(bytes->data, bytes->len, baud);
}

Test(baud_switch, comes_after_the_command_that_selects_the_rate)
{
    cr_assert_eq(place("'ab' FE 39 67 'cd'", 9600), 5);
    cr_assert_eq(place("FE 39 08 FE 39 67", 9600), 6);
    cr_assert_eq(place("FE A4 CF 00 'cd'", 9600), 4);
}

Test(baud_switch, comes_first_if_there_is_no_such_command)
{
    cr_assert_eq(place("FE 58 'ab'", 9600), 0);
    cr_assert_eq(place("FE 39 08 'ab'", 9600), 0);
    cr_assert_eq(place("'ab' FE A4 CF", 9600), 0);
}
