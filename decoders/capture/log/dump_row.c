#include "decoders/capture/log/dump_row.h"

#include "decoders/capture/scan.h"

#include <string.h>

enum {
    OCTAL_BYTE_DIGITS = 3,
    OCTAL_WORD_DIGITS = 6,
    GAP_BEFORE_TEXT = 2, /* blanks */
};

typedef struct {
    OrbDumpStyle style;
    bool is_binary;
    size_t first_width;
    size_t count;
    uint8_t as_written[ORB_DUMP_ROW_LIMIT];
    uint8_t reversed[ORB_DUMP_ROW_LIMIT]; /* within each group */
} Groups;

/* Whether `text` is how a dump shows these bytes. Blanks are ignored, as pasting loses them. */
static bool shows(const char *text, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char shown[] = {(char)(g_ascii_isprint(bytes[i]) ? bytes[i] : '.'), '\0'};
        if (bytes[i] != ' ' && !orb_scan_literal(&text, shown)) {
            return false;
        }
    }
    return count > 0 && orb_scan_is_end(text);
}

static bool parse_group(const Groups *groups, const char *text, size_t width, uint8_t *bytes,
                        size_t *size)
{
    uint64_t word;
    if (groups->style == ORB_DUMP_HEXDUMP && width == OCTAL_WORD_DIGITS) {
        if (orb_scan_count_digits(text, 8) != width || !orb_scan_number(&text, 8, &word)) {
            return false;
        }
        bytes[0] = (uint8_t)(word >> CHAR_BIT);
        bytes[1] = (uint8_t)word;
        *size = 2;
        return word <= UINT16_MAX;
    }
    *size = 1;
    if (groups->is_binary) {
        return width == CHAR_BIT && orb_scan_byte(&text, 2, width, bytes);
    }
    if (groups->style == ORB_DUMP_HEXDUMP && width == OCTAL_BYTE_DIGITS) {
        return orb_scan_byte(&text, 8, width, bytes);
    }
    *size = width / 2;
    for (size_t i = 0; i < *size; i++) {
        orb_scan_byte(&text, 16, 2, &bytes[i]);
    }
    return width % 2 == 0;
}

static bool scan_group(Groups *groups, const char **next, OrbDumpRow *row)
{
    const size_t width = orb_scan_count_digits(*next, 16);
    const char *after = *next + width;
    uint8_t bytes[ORB_DUMP_ROW_LIMIT];
    size_t size;
    /* Groups of unequal widths are od's decimal numbers or characters, which would be misread. */
    if (width == 0 || width > 2 * sizeof bytes || (*after && !orb_scan_blanks(&after)) ||
        (groups->style == ORB_DUMP_HEXDUMP && groups->count > 0 && width != groups->first_width) ||
        !parse_group(groups, *next, width, bytes, &size) || groups->count + size > sizeof bytes) {
        return false;
    }
    if (groups->count == 0) {
        groups->first_width = width;
        row->group_size = size;
    }
    for (size_t i = 0; i < size; i++) {
        groups->as_written[groups->count + i] = bytes[i];
        groups->reversed[groups->count + i] = bytes[size - 1 - i];
    }
    groups->count += size;
    *next += width;
    return true;
}

/* xxd -b has a character of text for each group of eight digits, where hex would have four. */
static bool is_binary(const char *text)
{
    uint8_t bytes[ORB_DUMP_ROW_LIMIT];
    size_t count = 0;
    orb_scan_blanks(&text);
    while (count < sizeof bytes && orb_scan_count_digits(text, 16) == CHAR_BIT &&
           orb_scan_byte(&text, 2, CHAR_BIT, &bytes[count])) {
        count++;
        orb_scan_blanks(&text);
    }
    return shows(text, bytes, count);
}

static bool is_text_column(const Groups *groups, const char *text, OrbDumpRow *row)
{
    if (groups->style == ORB_DUMP_HEXDUMP && row->group_size > 1) {
        return false;
    }
    const bool in_order = shows(text, groups->as_written, groups->count);
    if (row->group_size > 1 && !in_order && shows(text, groups->reversed, groups->count)) {
        row->little_endian = true;
        return true;
    }
    return in_order;
}

/* Whatever follows the last group must be the text, though its hex may have been edited since. */
static bool could_be_text(const char *text, size_t gap, size_t count)
{
    size_t length = strlen(text);
    while (length > 0 && g_ascii_isspace(text[length - 1])) {
        length--;
    }
    const bool is_framed = *text == '|' || *text == '>';
    return count > 0 && (is_framed || (gap >= GAP_BEFORE_TEXT &&
                                       (size_t)g_utf8_strlen(text, (gssize)length) <= count));
}

bool orb_dump_row_parse(OrbDumpRow *row, const char *text, OrbDumpStyle style)
{
    Groups groups = {.style = style, .is_binary = style == ORB_DUMP_XXD && is_binary(text)};
    bool is_whole = true;
    row->has_text = false;
    row->group_size = 0;
    while (is_whole && !row->has_text && !orb_scan_is_end(text)) {
        const size_t gap = orb_scan_blanks(&text);
        if (gap >= GAP_BEFORE_TEXT && is_text_column(&groups, text, row)) {
            row->has_text = true;
        } else if (!scan_group(&groups, &text, row)) {
            is_whole = row->has_text =
                is_text_column(&groups, text, row) || could_be_text(text, gap, groups.count);
        }
    }
    const bool reverses = row->little_endian || style == ORB_DUMP_HEXDUMP;
    memcpy(row->bytes, reverses ? groups.reversed : groups.as_written, groups.count);
    row->count = groups.count;
    return is_whole;
}
