#include "decoders/support/hex.h"

#include <string.h>

void orb_hex_append(GString *text, const uint8_t *bytes, size_t length)
{
    static const char digits[] = "0123456789ABCDEF";
    for (size_t i = 0; i < length; i++) {
        if (i > 0) {
            g_string_append_c(text, ' ');
        }
        g_string_append_c(text, digits[bytes[i] >> 4]);
        g_string_append_c(text, digits[bytes[i] & 0x0F]);
    }
}

char *orb_hex_format(const uint8_t *bytes, size_t length)
{
    GString *text = g_string_sized_new(length * 3);
    orb_hex_append(text, bytes, length);
    return g_string_free(text, FALSE);
}

json_t *orb_hex_to_json(const uint8_t *bytes, size_t length)
{
    g_autofree char *text = orb_hex_format(bytes, length);
    return json_string_nocheck(text);
}

bool orb_hex_parse(const char *text, GByteArray *bytes)
{
    if (!text) {
        return false;
    }
    for (text += strspn(text, " "); *text; text += 2 + strspn(text + 2, " ")) {
        if (!g_ascii_isxdigit(text[0]) || !g_ascii_isxdigit(text[1]) ||
            (text[2] != ' ' && text[2] != '\0')) {
            return false;
        }
        const uint8_t byte =
            (uint8_t)(g_ascii_xdigit_value(text[0]) * 16 + g_ascii_xdigit_value(text[1]));
        g_byte_array_append(bytes, &byte, 1);
    }
    return true;
}

bool orb_hex_parse_exact(const char *text, uint8_t *bytes, size_t length)
{
    g_autoptr(GByteArray) parsed = g_byte_array_new();
    if (!orb_hex_parse(text, parsed) || parsed->len != length) {
        return false;
    }
    if (length > 0) {
        memcpy(bytes, parsed->data, length);
    }
    return true;
}
