#include "decoders/capture/scan.h"

#include "decoders/capture/number.h"

#include <string.h>

enum {
    OCTAL_ESCAPE_DIGITS = 3,
    HEX_ESCAPE_DIGITS = 2,
    HEX_WORDS_IN_DATA = 4,
};

size_t orb_scan_blanks(const char **next)
{
    for (size_t count = 0;; count++) {
        const char *text = *next;
        if (*text == ' ' || *text == '\t') {
            *next += 1;
        } else if (text[0] == '\xC2' && text[1] == '\xA0') {
            *next += 2;
        } else {
            return count;
        }
    }
}

bool orb_scan_is_end(const char *next)
{
    orb_scan_blanks(&next);
    return *next == '\0';
}

bool orb_scan_literal(const char **next, const char *literal)
{
    const char *text = *next;
    orb_scan_blanks(&text);
    for (; *literal; literal++, text++) {
        if (*text != *literal && (!g_ascii_isalpha(*text) || (*text ^ *literal) != 'a' - 'A')) {
            return false;
        }
    }
    *next = text;
    return true;
}

/* Above any base if it is no digit. */
static unsigned digit_value(char character)
{
    if (g_ascii_isdigit(character)) {
        return (unsigned)(character - '0');
    }
    return g_ascii_isxdigit(character) ? (unsigned)((character | ('a' - 'A')) - 'a' + 10)
                                       : UINT_MAX;
}

size_t orb_scan_count_digits(const char *text, unsigned base)
{
    size_t count = 0;
    while (digit_value(text[count]) < base) {
        count++;
    }
    return count;
}

bool orb_scan_number(const char **next, unsigned base, uint64_t *value)
{
    const char *text = *next;
    orb_scan_blanks(&text);
    if (digit_value(*text) >= base) {
        return false;
    }
    int64_t sum = 0;
    for (; digit_value(*text) < base; text++) {
        if (__builtin_mul_overflow(sum, base, &sum) ||
            __builtin_add_overflow(sum, digit_value(*text), &sum)) {
            return false;
        }
    }
    *value = (uint64_t)sum;
    *next = text;
    return true;
}

bool orb_scan_field(const char **next, const char *label, unsigned base, uint64_t *value)
{
    const char *text = *next;
    if (!orb_scan_literal(&text, label) || !orb_scan_number(&text, base, value)) {
        return false;
    }
    *next = text;
    return true;
}

bool orb_scan_byte(const char **next, unsigned base, size_t count, uint8_t *byte)
{
    unsigned sum = 0;
    for (size_t i = 0; i < count; i++) {
        const unsigned digit = digit_value((*next)[i]);
        if (digit >= base || sum * base + digit > UINT8_MAX) {
            return false;
        }
        sum = sum * base + digit;
    }
    *byte = (uint8_t)sum;
    *next += count;
    return count > 0;
}

/* `*next` is just after the backslash. */
static bool scan_escape(const char **next, uint8_t *byte)
{
    static const char letters[] = "abefnrtv\\\"'?";
    static const char meanings[] = "\a\b\x1B\f\n\r\t\v\\\"'?";
    const char *letter = **next ? strchr(letters, g_ascii_tolower(**next)) : NULL;
    if (letter) {
        *byte = (uint8_t)meanings[letter - letters];
        ++*next;
        return true;
    }
    const bool is_hex = **next == 'x' || **next == 'X';
    const unsigned base = is_hex ? 16 : 8;
    const size_t limit = is_hex ? HEX_ESCAPE_DIGITS : OCTAL_ESCAPE_DIGITS;
    *next += is_hex;
    size_t count = 0;
    while (count < limit && digit_value((*next)[count]) < base) {
        count++;
    }
    return orb_scan_byte(next, base, count, byte);
}

bool orb_scan_character(const char **next, uint8_t *byte)
{
    const char *text = *next;
    *byte = (uint8_t)*text++;
    if (*byte == '\0' || (*byte == '\\' && !scan_escape(&text, byte))) {
        return false;
    }
    *next = text;
    return true;
}

bool orb_scan_string(const char **next, GByteArray *bytes)
{
    const char quote = **next;
    if (quote != '"' && quote != '\'') {
        return false;
    }
    const char *text = *next + 1;
    for (uint8_t byte; *text != quote; g_byte_array_append(bytes, &byte, 1)) {
        if (!orb_scan_character(&text, &byte)) {
            return false;
        }
    }
    *next = text + 1;
    return true;
}

bool orb_scan_seconds(const char **next, double *seconds)
{
    const char *text = *next;
    orb_scan_blanks(&text);
    const size_t whole = orb_scan_count_digits(text, 10);
    if (whole == 0 || (text[whole] != '.' && text[whole] != ',')) {
        return false;
    }
    const size_t length = whole + 1 + orb_scan_count_digits(text + whole + 1, 10);
    if (length == whole + 1 || !orb_number_parse(text, length, seconds)) {
        return false;
    }
    *next = text + length;
    return true;
}

bool orb_scan_clock(const char **next, double *seconds)
{
    const char *text = *next;
    uint64_t hours, minutes, whole;
    if (!orb_scan_number(&text, 10, &hours) || !orb_scan_field(&text, ":", 10, &minutes) ||
        !orb_scan_literal(&text, ":")) {
        return false;
    }
    if (!orb_scan_seconds(&text, seconds)) {
        if (!orb_scan_number(&text, 10, &whole)) {
            return false;
        }
        *seconds = (double)whole;
    }
    *seconds += ((double)hours * 60 + (double)minutes) * 60;
    *next = text;
    return true;
}

bool orb_scan_holds_hex(const char *line)
{
    size_t words = 0;
    while (*line && words < HEX_WORDS_IN_DATA) {
        const bool is_marked = orb_scan_literal(&line, "0x") || orb_scan_literal(&line, "\\x");
        orb_scan_blanks(&line);
        const size_t digits = orb_scan_count_digits(line, 16);
        const size_t length = strcspn(line, " \t,;");
        words += digits >= 2 && (is_marked || (digits == length && digits % 2 == 0));
        line += length + (line[length] != '\0');
    }
    return words == HEX_WORDS_IN_DATA;
}
