#include "decoders/support/text.h"

#include <criterion/criterion.h>

Test(text, suggests_only_what_is_near)
{
    static const char *const words[] = {"decode", "record", "run", NULL};
    cr_assert_str_eq(orb_text_suggest("deocde", words), "decode");
    cr_assert_str_eq(orb_text_suggest("REC", words), "record");
    cr_assert_null(orb_text_suggest("x", words));
    cr_assert_null(orb_text_suggest("calibrate", words));
}

Test(text, nothing_printable_can_steer_a_terminal)
{
    g_autofree char *safe = orb_text_printable("\xC3\xA9\033[2J\xC2\x9B\xFF");
    cr_assert_str_eq(safe, "\xC3\xA9\\x1B[2J\\xC2\\x9B\\xFF");
}
