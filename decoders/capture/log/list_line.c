#include "decoders/capture/log/list_line.h"

#include "decoders/capture/scan.h"

#include <string.h>

#define SEPARATORS ",;:|[](){}`-"

enum {
    OCTAL_DIGITS = 4, /* with the leading zero */
};

static void add(OrbListScanner *scanner, OrbValue value)
{
    const OrbListByte byte = {value, (uint8_t)scanner->from};
    g_array_append_val(scanner->bytes, byte);
}

static bool is_word_character(char character)
{
    return g_ascii_isalnum(character) || character == '_';
}

/* A full stop or a slash joins: 13.0 and 12/24 are no lists. */
static bool ends_token(const char *next)
{
    return !is_word_character(*next) &&
           !((*next == '.' || *next == '/') && g_ascii_isalnum(next[1]));
}

static bool scan_any(const char **next, const char *const *literals)
{
    while (*literals && !orb_scan_literal(next, *literals)) {
        literals++;
    }
    return *literals != NULL;
}

/* One digit is a byte, as is 0FE; more must come in pairs. */
static bool add_hex_digits(OrbListScanner *scanner, const char *digits, size_t count)
{
    uint8_t byte;
    if (count % 2 == 1) {
        if (count > strlen("0FE") || !orb_scan_byte(&digits, 16, count, &byte)) {
            return false;
        }
        add(scanner, orb_value_exact(byte));
        return true;
    }
    for (size_t i = 0; i < count; i += 2) {
        orb_scan_byte(&digits, 16, 2, &byte);
        add(scanner, orb_value_exact(byte));
    }
    return count > 0;
}

static bool scan_marked_number(OrbListScanner *scanner, const char **next)
{
    const char *digits = *next;
    uint8_t byte;
    if (orb_scan_literal(&digits, "0b") || (scanner->is_source && orb_scan_literal(&digits, "B"))) {
        const size_t count = orb_scan_count_digits(digits, 2);
        /* In a run of hex, 0B10 is two bytes. */
        if ((scanner->is_source || count > CHAR_BIT / 2) && count <= CHAR_BIT &&
            ends_token(digits + count) && orb_scan_byte(&digits, 2, count, &byte)) {
            add(scanner, orb_value_exact(byte));
            *next = digits;
            return true;
        }
        digits = *next;
    }
    const bool has_prefix = scan_any(&digits, (const char *[]){"0x", "$", "&H", "%", NULL});
    size_t count = orb_scan_count_digits(digits, 16);
    const char *end = digits + count;
    const bool runs_on = has_prefix && count > 1 && end[-1] == '0' && g_ascii_tolower(*end) == 'x';
    count -= runs_on;
    end -= runs_on;
    const bool has_suffix = g_ascii_tolower(*end) == (has_prefix ? 'u' : 'h');
    end += has_suffix;
    /* In source code, a number is one element however many digits it has. */
    if (scanner->is_source && count > 2) {
        const size_t zeros = MIN(strspn(digits, "0"), count - 2);
        digits += zeros;
        count = count - zeros == 2 ? 2 : 0;
    }
    if (!(has_prefix || has_suffix) || !(runs_on || ends_token(end)) ||
        !add_hex_digits(scanner, digits, count)) {
        return false;
    }
    *next = end;
    return true;
}

static bool scan_source_number(OrbListScanner *scanner, const char **next)
{
    const char *text = *next;
    const bool is_negative = *text == '-';
    text += is_negative;
    const size_t count = orb_scan_count_digits(text, 10);
    uint8_t byte;
    if (count > OCTAL_DIGITS || !orb_scan_byte(&text, *text == '0' ? 8 : 10, count, &byte)) {
        return false;
    }
    text += g_ascii_tolower(*text) == 'u';
    if (!ends_token(text)) {
        return false;
    }
    add(scanner, orb_value_exact(is_negative ? (uint8_t)-byte : byte));
    *next = text;
    return true;
}

static bool scan_bare_number(OrbListScanner *scanner, const char **next)
{
    const char *digits = *next + (**next == '-');
    const size_t count = orb_scan_count_digits(digits, 16);
    const char *end = digits + count;
    if (count == 0 || !ends_token(end)) {
        return false;
    }
    OrbValue value = {0};
    uint8_t byte;
    orb_value_add_decimal(&value, *next, (size_t)(end - *next));
    if (scanner->is_binary) {
        value = count == CHAR_BIT && orb_scan_byte(&digits, 2, count, &byte) ? orb_value_exact(byte)
                                                                             : (OrbValue){0};
    } else if (digits == *next && count <= 2 && orb_scan_byte(&digits, 16, count, &byte)) {
        orb_value_add(&value, ORB_RADIX_HEX, byte);
    } else if (digits == *next && count % 2 == 0) {
        for (; digits + 2 < end; value = (OrbValue){0}) {
            orb_scan_byte(&digits, 16, 2, &byte);
            orb_value_add(&value, ORB_RADIX_HEX, byte);
            add(scanner, value);
        }
        orb_scan_byte(&digits, 16, 2, &byte);
        orb_value_add(&value, ORB_RADIX_HEX, byte);
    }
    if (!value.radixes) {
        return false;
    }
    add(scanner, value);
    *next = end;
    return true;
}

static bool scan_quoted(OrbListScanner *scanner, const char **next)
{
    const char *text = *next + (g_ascii_tolower(**next) == 'b');
    if (*text != '"' && *text != '\'') {
        return false;
    }
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    if (!orb_scan_string(&text, bytes)) {
        return false;
    }
    for (guint i = 0; i < bytes->len; i++) {
        add(scanner, orb_value_exact(bytes->data[i]));
    }
    *next = text;
    return true;
}

/* Escapes with no quotes. Once text follows one, as in \xFEXHello world, the line is a string. */
static bool scan_escapes(OrbListScanner *scanner, const char **next)
{
    bool is_string = false;
    for (uint8_t byte; **next == '\\' || (**next && (is_string || !strchr(" \t,;", **next)));) {
        is_string |= **next != '\\';
        scanner->marked += **next == '\\';
        if (!orb_scan_character(next, &byte)) {
            return false;
        }
        add(scanner, orb_value_exact(byte));
    }
    return true;
}

static bool scan_bytes(OrbListScanner *scanner, const char **next)
{
    if (**next == '\\' && !scanner->is_source) {
        return scan_escapes(scanner, next);
    }
    if (scan_marked_number(scanner, next)) {
        scanner->marked++;
        return true;
    }
    return scan_quoted(scanner, next) ||
           (scanner->is_source ? scan_source_number : scan_bare_number)(scanner, next);
}

/* Whether words follow, and not bytes. */
static bool is_remark(const OrbListScanner *scanner, const char *next)
{
    OrbListScanner trial = *scanner;
    const guint length = scanner->bytes->len;
    orb_scan_blanks(&next);
    const bool has_words = g_ascii_isalpha(*next) && !scan_bytes(&trial, &next);
    g_array_set_size(scanner->bytes, length);
    return has_words;
}

static bool skip_comment(OrbListScanner *scanner, const char **next)
{
    const char *text = *next;
    if (scanner->in_comment || orb_scan_literal(&text, "/*")) {
        const char *end = strstr(text, "*/");
        scanner->in_comment = !end;
        *next = end ? end + strlen("*/") : strchr(text, '\0');
        return true;
    }
    if (*text == '#' || orb_scan_literal(&text, "//") ||
        (!scanner->is_source &&
         (orb_scan_literal(&text, "```") ||
          (scan_any(&text, (const char *[]){"; ", "-- ", NULL}) && is_remark(scanner, text))))) {
        *next = strchr(text, '\0');
        return true;
    }
    /* A remark in brackets, or a cast. */
    const char *end = **next == '(' ? strpbrk(*next + 1, "()") : NULL;
    if (end && *end == ')' && (scanner->is_source || scanner->bytes->len > 0) &&
        is_remark(scanner, *next + 1)) {
        *next = end + 1;
        return true;
    }
    return false;
}

static bool scan_direction(OrbListScanner *scanner, const char **next)
{
    if (scan_any(next, (const char *[]){"->", "=>", ">", "\u2192", NULL})) {
        scanner->from = ORB_FROM_HOST;
        return true;
    }
    if (scan_any(next, (const char *[]){"<-", "<=", "<", "\u2190", NULL})) {
        scanner->from = ORB_FROM_DEVICE;
        return true;
    }
    return false;
}

static bool scan_date(const char **next)
{
    const char *text = *next;
    uint64_t part;
    if (orb_scan_count_digits(text, 10) != strlen("2024") || !orb_scan_number(&text, 10, &part) ||
        !orb_scan_field(&text, "-", 10, &part) || !orb_scan_field(&text, "-", 10, &part) ||
        *text == '-') {
        return false;
    }
    *next = text + (*text == 'T');
    return true;
}

/* A date and a time of day, which would otherwise be read as bytes. */
static void skip_time(const char **next)
{
    const bool has_date = scan_date(next);
    const char *text = *next;
    const bool is_bracketed = orb_scan_literal(&text, "[");
    if (is_bracketed) {
        scan_date(&text);
    }
    const char *start = text;
    double seconds;
    if ((orb_scan_clock(&text, &seconds) || (is_bracketed && orb_scan_seconds(&text, &seconds))) &&
        (is_bracketed ? *text == ']' : has_date || memchr(start, '.', (size_t)(text - start)))) {
        *next = text + is_bracketed;
    }
}

/* After a label that says nothing of traffic, as in "Unit: 12", a number is not enough. */
static bool is_plainly_bytes(const char *text)
{
    return strpbrk(text, "([{\\") || strcasestr(text, "0x") || strcasestr(text, "FE") ||
           strstr(text, "254");
}

/* "TX:", "RX", "Sent 4 bytes:", "frame =" or "port.write(". */
static bool scan_label(OrbListScanner *scanner, const char **next)
{
    static const char *const replies[] = {"RX",   "read",   "recv",    "receiv", "repl",
                                          "resp", "device", "display", NULL};
    const char *text = *next;
    if (!is_remark(scanner, text)) {
        return false;
    }
    size_t length = strcspn(text, ":=(");
    if (scan_any(&text, (const char *[]){"TX ", "RX ", "TX>", "RX<", "RX>", NULL})) {
        length = (size_t)(text - *next) - 1;
    } else if (!text[length] ||
               length > strspn(text, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_. ")) {
        return false;
    }
    static const char *const requests[] = {"TX",   "sen",   "writ", "wrote", "host",
                                           "data", "bytes", "text", NULL};
    text = *next;
    const bool is_reply = scan_any(&text, replies);
    if (!is_reply && !scan_any(&text, requests) && !is_plainly_bytes(*next + length)) {
        return false;
    }
    scanner->from = is_reply ? ORB_FROM_DEVICE : ORB_FROM_HOST;
    scanner->labels++;
    *next += length + 1;
    return true;
}

static bool step_in_list(OrbListScanner *scanner, const char **next, char before)
{
    if (scan_direction(scanner, next)) {
        return true;
    }
    const bool is_sign = **next == '-' && !g_ascii_isalnum(before) && g_ascii_isdigit((*next)[1]);
    if (!is_sign && strchr(SEPARATORS, **next)) {
        ++*next;
        return true;
    }
    return scan_bytes(scanner, next) || (scanner->bytes->len == 0 && scan_label(scanner, next));
}

static void step_outside_initializer(OrbListScanner *scanner, const char **next)
{
    const char character = **next;
    const char last = scanner->last_character;
    scanner->depth = character == '{' && (last == '=' || last == ']' || last == '\0');
    scanner->in_string_initializer = character == '"' && last == '=';
    scanner->initializers += scanner->depth || scanner->in_string_initializer;
    scanner->last_character = character;
    g_autoptr(GByteArray) ignored = g_byte_array_new();
    if (!scanner->in_string_initializer && !orb_scan_string(next, ignored)) {
        ++*next;
    }
}

static bool step_in_source(OrbListScanner *scanner, const char **next)
{
    const char character = **next;
    if (scanner->in_string_initializer) {
        scanner->in_string_initializer = character == '"';
        return character != '"' || scan_quoted(scanner, next);
    }
    if (scanner->depth == 0) {
        step_outside_initializer(scanner, next);
        return true;
    }
    if (!strchr("{},;\\", character)) {
        return scan_bytes(scanner, next);
    }
    scanner->depth += character == '{';
    scanner->depth -= character == '}';
    ++*next;
    return true;
}

const char *orb_list_scan_line(OrbListScanner *scanner, const char *text, bool continues)
{
    const char *next = text;
    g_array_set_size(scanner->bytes, 0);
    /* A reply goes on only in lines that are indented. */
    if (!scanner->is_mid_line && orb_scan_blanks(&next) == 0) {
        scanner->from = ORB_FROM_HOST;
    }
    scanner->is_mid_line = continues;
    skip_time(&next);
    for (orb_scan_blanks(&next); *next; orb_scan_blanks(&next)) {
        if (!skip_comment(scanner, &next) &&
            !(scanner->is_source
                  ? step_in_source(scanner, &next)
                  : step_in_list(scanner, &next, (char)(next > text ? next[-1] : ' ')))) {
            return next;
        }
    }
    return NULL;
}
