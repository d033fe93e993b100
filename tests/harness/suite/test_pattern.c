#include "decoders/support/hex.h"
#include "harness/suite/pattern.h"

#include <criterion/criterion.h>

Test(pattern, expands_hex_text_repeats_and_the_serial_number)
{
    g_auto(OrbPattern) pattern = {0};
    cr_assert(orb_pattern_parse(" fe 'a *'*2 20*3 {serial} ", &pattern, NULL));
    g_autoptr(GByteArray) bytes = orb_pattern_expand(&pattern, (const uint8_t[]){0xAB, 0xCD});
    g_autofree char *hex = orb_hex_format(bytes->data, bytes->len);
    cr_assert_str_eq(hex, "FE 61 20 2A 61 20 2A 20 20 20 AB CD");
}

Test(pattern, refuses_what_is_malformed)
{
    static const char *const texts[] = {
        "",    "F",    "FEE",     "0xFE",      "'open",  "''",      "'\xC3\xA9'",
        "20*", "20*0", "20*3..2", "'ab'*1..2", "'a''b'", "20*4097", "'seventeen letters'*4096",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_auto(OrbPattern) pattern = {0};
        cr_assert_not(orb_pattern_parse(texts[i], &pattern, NULL), "%s", texts[i]);
    }
}
