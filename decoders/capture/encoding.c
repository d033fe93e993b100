#include "decoders/capture/encoding.h"

#include <string.h>

enum {
    SAMPLE_SIZE = 512, /* damage further in must not hide that a file is text */
    UNMARKED_UNITS_MIN = 4,
    BYTES_PER_STRAY_CONTROL = 50,
    COMMAND_PREFIX = 0xFE,
    BYTE_ORDER_MARK = 0xFEFF,
    ESCAPE = 0x1B,
    END_OF_DOS_FILE = 0x1A,
};

typedef struct {
    const char *charset;
    size_t unit_size;
    bool big_endian;
} WideEncoding;

static const WideEncoding wide_encodings[] = {
    {"UTF-32LE", 4, false},
    {"UTF-32BE", 4, true},
    {"UTF-16LE", 2, false},
    {"UTF-16BE", 2, true},
};

static bool is_ascii_text(uint32_t code)
{
    return code < 0x80 && (g_ascii_isprint(code) || code == '\t' || code == '\n' || code == '\r');
}

static uint32_t unit_at(const WideEncoding *encoding, OrbBytes head, size_t index)
{
    const uint8_t *bytes = head.data + index * encoding->unit_size;
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding->unit_size; i++) {
        unit = unit << 8 | bytes[encoding->big_endian ? i : encoding->unit_size - 1 - i];
    }
    return unit;
}

/* Captures are mostly ASCII in any language, so most of their code units are. */
static bool fits(const WideEncoding *encoding, OrbBytes head, bool *marked)
{
    const size_t units = MIN(head.length / encoding->unit_size, SAMPLE_SIZE);
    *marked = units > 0 && unit_at(encoding, head, 0) == BYTE_ORDER_MARK;
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++) {
        const uint32_t unit = unit_at(encoding, head, i);
        if (!*marked && unit >> 8 == COMMAND_PREFIX) {
            return false;
        }
        if (!*marked && encoding->unit_size == 2 && (unit & 0xFF) == COMMAND_PREFIX) {
            return false;
        }
        ascii += is_ascii_text(unit);
    }
    return *marked ? ascii >= 2 && ascii * 2 >= units
                   : units >= UNMARKED_UNITS_MIN && ascii * 4 >= units * 3;
}

OrbEncoding orb_encoding_detect(OrbBytes head)
{
    for (size_t i = 0; i < G_N_ELEMENTS(wide_encodings); i++) {
        const WideEncoding *wide = &wide_encodings[i];
        bool marked;
        if (fits(wide, head, &marked)) {
            return (OrbEncoding){wide->charset, wide->unit_size, marked ? wide->unit_size : 0};
        }
    }
    const bool marked = head.length >= 3 && memcmp(head.data, "\xEF\xBB\xBF", 3) == 0;
    return (OrbEncoding){NULL, 1, marked ? 3 : 0};
}

bool orb_encoding_is_text(OrbBytes head)
{
    if (orb_encoding_detect(head).charset) {
        return true;
    }
    const size_t length = MIN(head.length, SAMPLE_SIZE);
    size_t controls = 0;
    for (size_t i = 0; i < length; i++) {
        const uint8_t byte = head.data[i];
        if (byte == COMMAND_PREFIX) {
            return false;
        }
        controls +=
            byte < 0x80 && !is_ascii_text(byte) && byte != ESCAPE && byte != END_OF_DOS_FILE;
    }
    return length > 0 && controls * BYTES_PER_STRAY_CONTROL <= length;
}

void orb_encoding_append_utf8(GString *utf8, const char *text, size_t length)
{
    if (g_utf8_validate_len(text, length, NULL)) {
        g_string_append_len(utf8, text, (gssize)length);
        return;
    }
    gsize converted_length;
    g_autofree char *converted =
        g_convert(text, (gssize)length, "UTF-8", "WINDOWS-1252", NULL, &converted_length, NULL);
    if (converted) {
        g_string_append_len(utf8, converted, (gssize)converted_length);
        return;
    }
    /* Five bytes have no meaning in Windows-1252. Latin-1 gives every byte one. */
    for (size_t i = 0; i < length; i++) {
        g_string_append_unichar(utf8, (uint8_t)text[i]);
    }
}
