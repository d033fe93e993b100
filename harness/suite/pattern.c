#include "harness/suite/pattern.h"

#include "decoders/support/error.h"

#include <string.h>

typedef struct {
    const char *text;
    const char *at;
    GArray *slots;
} Scanner;

static bool fail_here(const Scanner *scanner, const char *cause, GError **error)
{
    return orb_fail(error, ORB_ERROR_INPUT, "at character %td (\"%.12s\"): %s",
                    scanner->at - scanner->text + 1, scanner->at, cause);
}

static void add_slot(Scanner *scanner, OrbSlotKind kind, int value)
{
    const OrbSlot slot = {.kind = (uint8_t)kind, .value = (uint8_t)value};
    g_array_append_val(scanner->slots, slot);
}

static bool scan_text(Scanner *scanner, GError **error)
{
    const char *end = strchr(scanner->at + 1, '\'');
    if (!end || end == scanner->at + 1) {
        return fail_here(scanner, end ? "empty text" : "the text has no closing '", error);
    }
    for (scanner->at++; scanner->at < end; scanner->at++) {
        if (!g_ascii_isprint(*scanner->at)) {
            return fail_here(scanner, "text must be printable ASCII; write other bytes in hex",
                             error);
        }
        add_slot(scanner, ORB_SLOT_BYTE, *scanner->at);
    }
    scanner->at++;
    return true;
}

static bool scan_item(Scanner *scanner, GError **error)
{
    static const char serial[] = "{serial}";
    const char *at = scanner->at;
    if (*at == '\'') {
        return scan_text(scanner, error);
    }
    if (g_str_has_prefix(at, serial)) {
        add_slot(scanner, ORB_SLOT_SERIAL, 0);
        add_slot(scanner, ORB_SLOT_SERIAL, 1);
        scanner->at += strlen(serial);
        return true;
    }
    const OrbSlotKind kind = *at == '!' ? ORB_SLOT_ANY_BUT : ORB_SLOT_BYTE;
    at += kind == ORB_SLOT_ANY_BUT;
    if (strcspn(at, " *") == 2 && kind == ORB_SLOT_BYTE && at[0] == '?' && at[1] == '?') {
        add_slot(scanner, ORB_SLOT_ANY, 0);
    } else if (strcspn(at, " *") == 2 && g_ascii_isxdigit(at[0]) && g_ascii_isxdigit(at[1])) {
        add_slot(scanner, kind, g_ascii_xdigit_value(at[0]) * 16 + g_ascii_xdigit_value(at[1]));
    } else {
        return fail_here(scanner, "expected two hex digits, 'text', ??, !00 or {serial}", error);
    }
    scanner->at = at + 2;
    return true;
}

static bool scan_count(Scanner *scanner, size_t *count, GError **error)
{
    if (!g_ascii_isdigit(*scanner->at)) {
        return fail_here(scanner, "expected a repeat count", error);
    }
    char *end;
    const guint64 value = g_ascii_strtoull(scanner->at, &end, 10);
    if (value > ORB_PATTERN_MAX_REPEAT) {
        return orb_fail(error, ORB_ERROR_INPUT, "%.20s is over the repeat limit of %d", scanner->at,
                        ORB_PATTERN_MAX_REPEAT);
    }
    *count = (size_t)value;
    scanner->at = end;
    return true;
}

static bool check_length(size_t length, GError **error)
{
    return length <= ORB_PATTERN_MAX_BYTES ||
           orb_fail(error, ORB_ERROR_INPUT, "over the limit of %d bytes in one step",
                    ORB_PATTERN_MAX_BYTES);
}

/* Repeats the slots from `first` on. */
static bool scan_repeat(Scanner *scanner, size_t first, GError **error)
{
    const size_t width = scanner->slots->len - first;
    size_t least = 0;
    if (!scan_count(scanner, &least, error)) {
        return false;
    }
    size_t most = least;
    if (g_str_has_prefix(scanner->at, "..")) {
        scanner->at += 2;
        if (!scan_count(scanner, &most, error)) {
            return false;
        }
    }
    if (most == 0 || most < least || (most > least && width > 1)) {
        return fail_here(scanner, "a repeat is *N, or *MIN..MAX after a single byte", error);
    }
    if (!check_length(first + width * most, error)) {
        return false;
    }
    g_array_set_size(scanner->slots, (guint)(first + width * most));
    OrbSlot *slots = &g_array_index(scanner->slots, OrbSlot, first);
    for (size_t i = 0; i < width * most; i++) {
        slots[i] = slots[i % width];
        slots[i].optional = i >= width * least;
    }
    return true;
}

bool orb_pattern_parse(const char *text, OrbPattern *pattern, GError **error)
{
    g_autoptr(GArray) slots = g_array_new(FALSE, TRUE, sizeof(OrbSlot));
    Scanner scanner = {text, text + strspn(text, " "), slots};
    do {
        const size_t first = slots->len;
        if (!scan_item(&scanner, error) || !check_length(slots->len, error)) {
            return false;
        }
        if (*scanner.at == '*') {
            scanner.at++;
            if (!scan_repeat(&scanner, first, error)) {
                return false;
            }
        }
        if (*scanner.at && *scanner.at != ' ') {
            return fail_here(&scanner, "expected a space", error);
        }
        scanner.at += strspn(scanner.at, " ");
    } while (*scanner.at);
    pattern->slots = g_array_steal(slots, &pattern->length);
    return true;
}

void orb_pattern_clear(OrbPattern *pattern)
{
    g_clear_pointer(&pattern->slots, g_free);
    pattern->length = 0;
}

bool orb_pattern_has(const OrbPattern *pattern, OrbSlotKind kind)
{
    for (size_t i = 0; i < pattern->length; i++) {
        if (pattern->slots[i].kind == kind) {
            return true;
        }
    }
    return false;
}

bool orb_pattern_is_literal(const OrbPattern *pattern)
{
    for (size_t i = 0; i < pattern->length; i++) {
        if (pattern->slots[i].optional) {
            return false;
        }
    }
    return !orb_pattern_has(pattern, ORB_SLOT_ANY) && !orb_pattern_has(pattern, ORB_SLOT_ANY_BUT);
}

uint8_t orb_slot_value(OrbSlot slot, const uint8_t serial[ORB_SERIAL_LENGTH])
{
    return slot.kind == ORB_SLOT_SERIAL ? serial[slot.value] : slot.value;
}

GByteArray *orb_pattern_expand(const OrbPattern *pattern, const uint8_t serial[ORB_SERIAL_LENGTH])
{
    GByteArray *bytes = g_byte_array_set_size(g_byte_array_new(), (guint)pattern->length);
    for (size_t i = 0; i < pattern->length; i++) {
        bytes->data[i] = orb_slot_value(pattern->slots[i], serial);
    }
    return bytes;
}
