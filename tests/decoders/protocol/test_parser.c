#include "decoders/protocol/parser.h"
#include "tests/support/rig.h"

#include <criterion/criterion.h>

/* A letter for each byte of text, and each command's kind and length. */
static char *outline(const char *model, const GByteArray *bytes, size_t chunk)
{
    GString *text = g_string_new(NULL);
    OrbParser parser;
    orb_parser_init(&parser, orb_model_find(model, NULL));
    for (size_t taken = 0; taken < bytes->len;) {
        OrbToken token;
        const size_t end = MIN((taken / chunk + 1) * chunk, bytes->len);
        taken += orb_parser_next(&parser, bytes->data + taken, end - taken, &token);
        if (token.kind == ORB_TOKEN_TEXT) {
            g_string_append_len(text, (const char *)token.bytes, (gssize)token.length);
        } else if (token.kind != ORB_TOKEN_NONE) {
            cr_assert_arr_eq(token.bytes, bytes->data + taken - token.length, token.length);
            g_string_append_printf(text, "<%s%zu>", token.command ? "" : "?", token.length);
        }
    }
    if (parser.pending_length) {
        g_string_append_printf(text, "<-%zu>", orb_parser_missing(&parser));
    }
    return g_string_free(text, FALSE);
}

Test(parser, frames_alike_in_any_chunking)
{
    static const char *const cases[][3] = {
        {"VK162-12", "'a' FE 58 'bc' FE 47 FE FE 'd'", "a<2>bc<4>d"},
        {"VK162-12", "FE 99 'x' FE FE 'y'", "<?2>x<?2>y"},
        {"VK162-12", "FE 34 'abcdefghijklmnopq'", "<18>q"},
        {"MOS-AL-162A", "FE 34 'abc'", "<4>c"},
        {"MOS-AL-162A", "FE 40 'Hi' FE 58", "<-28>"},
        {"LK204-7T-1U", "FE 40", "<-80>"},
        {"LK204-7T-1U", "FE C8 02 'a' FE C8 07 'b'", "<3>a<3>b"},
        {"LK204-7T-1U", "FE C8 01 01 00 08 'a'", "<6>a"},
        {"LK204-7T-1U", "FE C8 01 01 08 00 CC 'a' FE C8 01 01 09 00 CC FE 'b'", "<7>a<8>b"},
        {"LK204-7T-1U", "FE C8 01 01 FF 00", "<-32>"},
        {"VK204-25", "'a' FE", "a<-1>"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GByteArray) bytes = rig_bytes(cases[i][1]);
        for (size_t chunk = 1; chunk <= bytes->len; chunk++) {
            g_autofree char *text = outline(cases[i][0], bytes, chunk);
            cr_assert_str_eq(text, cases[i][2], "%s in chunks of %zu gave %s", cases[i][1], chunk,
                             text);
        }
    }
}
