#include "decoders/capture/decoded/annotation.h"

#include "decoders/capture/scan.h"
#include "decoders/capture/table.h"

#include <string.h>

typedef struct {
    const char *text;
    OrbAnnotationKind kind;
} Phrase;

static const Phrase uart_phrases[] = {
    {"Start bit", ORB_ANNOTATION_IGNORED},
    {"Parity bit", ORB_ANNOTATION_IGNORED},
    {"Stop bit", ORB_ANNOTATION_STOP_BIT},
    {"Frame error", ORB_ANNOTATION_FRAME_ERROR},
    {"Parity error", ORB_ANNOTATION_PARITY_ERROR},
    {"Break condition", ORB_ANNOTATION_BREAK},
    {NULL, ORB_ANNOTATION_UNKNOWN},
};

/* Those that end in a colon have a value. */
static const Phrase i2c_phrases[] = {
    {"0", ORB_ANNOTATION_IGNORED},
    {"1", ORB_ANNOTATION_IGNORED},
    {"ACK", ORB_ANNOTATION_ACK},
    {"NACK", ORB_ANNOTATION_NACK},
    {"Data write:", ORB_ANNOTATION_DATA},
    {"Data read:", ORB_ANNOTATION_DATA},
    {"Address write:", ORB_ANNOTATION_ADDRESS_WRITE},
    {"Address read:", ORB_ANNOTATION_ADDRESS_READ},
    {"Start", ORB_ANNOTATION_START},
    {"Start repeat", ORB_ANNOTATION_START},
    {"Stop", ORB_ANNOTATION_STOP},
    {"Read", ORB_ANNOTATION_IGNORED},
    {"Write", ORB_ANNOTATION_IGNORED},
    {NULL, ORB_ANNOTATION_UNKNOWN},
};

/* A template may put the text in quotes, and follow it with shorter forms. */
static bool ends_text(const char *next)
{
    return *next == '"' || orb_scan_is_end(next);
}

static OrbAnnotationKind find_phrase(const Phrase *phrase, const char *text, OrbValue *value)
{
    orb_scan_literal(&text, "\"");
    for (; phrase->text; phrase++) {
        const char *next = text;
        if (!orb_scan_literal(&next, phrase->text)) {
            continue;
        }
        uint8_t byte = 0;
        if (next[-1] == ':' && (!orb_scan_blanks(&next) || !orb_scan_byte(&next, 16, 2, &byte))) {
            continue;
        }
        if (ends_text(next)) {
            *value = orb_value_exact(byte);
            break;
        }
    }
    return phrase->kind;
}

/* The decoder's `format` option: 41, 65, 01000001, A or [FE]. */
static OrbValue parse_uart_value(const char *text)
{
    size_t length = strlen(text);
    while (length > 0 && g_ascii_isspace(text[length - 1])) {
        length--;
    }
    if (length > 2 && *text == '"' && text[length - 1] == '"') {
        text++;
        length -= 2;
    }
    OrbValue value = {0};
    uint8_t byte;
    const char *next = text;
    if (length <= 1) {
        orb_value_add(&value, ORB_RADIX_ASCII, length ? (uint8_t)*text : ' ');
    } else if (length == 2 && orb_scan_byte(&next, 16, length, &byte)) {
        orb_value_add(&value, ORB_RADIX_HEX, byte);
    } else if ((length == CHAR_BIT || length == CHAR_BIT - 1) &&
               orb_scan_byte(&next, 2, length, &byte)) {
        orb_value_add(&value, ORB_RADIX_BINARY, byte);
    } else if (length == strlen("[FE]") && *next++ == '[' && orb_scan_byte(&next, 16, 2, &byte) &&
               *next == ']') {
        orb_value_add(&value, ORB_RADIX_ASCII, byte);
    }
    if (length == 1 || (*text != '0' && *text != '-')) {
        orb_value_add_decimal(&value, text, length);
    }
    return value;
}

static OrbAnnotationKind parse_uart(const char *text, GString *source, OrbAnnotation *annotation)
{
    const char *row = text;
    const char *line = orb_scan_literal(&row, "RX")   ? "RX"
                       : orb_scan_literal(&row, "TX") ? "TX"
                                                      : NULL;
    const char *colon = line ? strchr(row, ':') : NULL;
    if (colon) {
        annotation->names_line = true;
        g_string_append(g_string_append_c(source, '.'), line);
        g_autofree char *row_name = g_ascii_strdown(row, colon - row);
        if (g_str_has_suffix(row_name, "bit") || g_str_has_suffix(row_name, "bits") ||
            strstr(row_name, "packet")) {
            return ORB_ANNOTATION_IGNORED;
        }
        text = colon + 1;
    }
    orb_scan_blanks(&text);
    annotation->value = parse_uart_value(text);
    if (!annotation->value.radixes) {
        return find_phrase(uart_phrases, text, &annotation->value);
    }
    const uint8_t character = annotation->value.in[ORB_RADIX_ASCII];
    return !colon && (character == '0' || character == '1') ? ORB_ANNOTATION_BIT_OR_VALUE
                                                            : ORB_ANNOTATION_VALUE;
}

static OrbAnnotationKind parse_i2c(const char *text, OrbValue *value)
{
    const OrbAnnotationKind kind = find_phrase(i2c_phrases, text, value);
    if (kind != ORB_ANNOTATION_UNKNOWN) {
        return kind;
    }
    if (orb_scan_literal(&text, "Warning")) {
        return ORB_ANNOTATION_IGNORED;
    }
    /* What stands before a colon is the name of a row or class, unless it is a phrase cut short. */
    const char *colon = strchr(text, ':');
    return colon && !orb_scan_literal(&text, "Data ") && !orb_scan_literal(&text, "Address ")
               ? find_phrase(i2c_phrases, colon + 1, value)
               : ORB_ANNOTATION_UNKNOWN;
}

/* Whether the name is `decoder` and perhaps a number. The ² of I²C, in any encoding, is skipped. */
static bool is_decoder(const char *name, const char *decoder)
{
    for (; *decoder; decoder++) {
        if (orb_name_next(&name) != *decoder) {
            return false;
        }
    }
    char next;
    do {
        next = orb_name_next(&name);
    } while (g_ascii_isdigit(next));
    return next == '\0';
}

/* As sigrok-cli names any decoder: "eeprom24xx-1". */
static bool is_instance_name(const char *name)
{
    name += strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_");
    return name[0] == '-' && g_ascii_isdigit(name[1]);
}

OrbAnnotation orb_annotation_parse(const char *line, GString *source)
{
    OrbAnnotation annotation = {.kind = ORB_ANNOTATION_PROSE};
    const char *next = line;
    annotation.has_samples = orb_scan_number(&next, 10, &annotation.start) &&
                             orb_scan_field(&next, "-", 10, &annotation.end) &&
                             annotation.end >= annotation.start && orb_scan_blanks(&next);
    if (!annotation.has_samples) {
        annotation.start = annotation.end = 0;
        next = line;
        orb_scan_blanks(&next);
    }
    const char *colon = strchr(next, ':');
    if (!colon) {
        return annotation;
    }
    g_string_append_len(g_string_truncate(source, 0), next, colon - next);
    const char *text = colon + 1;
    const char *row = text;
    /* PulseView's user may have renamed the decoder, but not its rows. */
    annotation.is_i2c = is_decoder(source->str, "i2c") || is_decoder(source->str, "ic") ||
                        orb_scan_literal(&row, "Address/Data:");

    if (annotation.is_i2c) {
        annotation.kind = (uint8_t)parse_i2c(text, &annotation.value);
    } else if (is_decoder(source->str, "uart") ||
               (annotation.has_samples &&
                (orb_scan_literal(&row, "RX") || orb_scan_literal(&row, "TX")) &&
                (orb_scan_literal(&row, ":") || orb_scan_literal(&row, "data:") ||
                 orb_scan_literal(&row, "warnings:")))) {
        annotation.kind = (uint8_t)parse_uart(text, source, &annotation);
    } else if (annotation.has_samples || is_instance_name(source->str)) {
        annotation.kind = ORB_ANNOTATION_FOREIGN;
    }
    return annotation;
}
