/* What a run of text can get wrong: its encoding, its glyphs and where it lands. */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/opcodes.h"

#include <string.h>

/* What FE turns into on its way through a text layer. */
typedef struct {
    const char *bytes;
    const char *shown;
    const char *cause;
    bool is_ordinary_text; /* so that it takes more than an opcode after it to convince */
} Mangling;

static const Mangling manglings[] = {
    {"\xC3\xBE", "C3 BE", "encoded as UTF-8", false},
    {"\xEF\xBF\xBD", "EF BF BD", "replaced by a UTF-8 decoder", false},
    {"?", "3F (\"?\")", "replaced by an ASCII encoder", true},
    {"~", "7E (\"~\")", "cut to 7 bits", true},
    {"\\xfe", "the four characters \\xfe", "left as an escape sequence", false},
    {"\\xFE", "the four characters \\xFE", "left as an escape sequence", false},
};

/* The bytes that start something to look at. */
static const bool notable[UINT8_MAX + 1] = {
    [0] = true,    [1] = true,    [2] = true,    [3] = true,    [4] = true,    [5] = true,
    [6] = true,    [7] = true,    ['?'] = true,  ['\\'] = true, ['~'] = true,  [0xC2] = true,
    [0xC3] = true, [0xCE] = true, [0xE2] = true, [0xEF] = true, [0xFF] = true,
};

static OrbPlace place_within(const OrbPass *pass, size_t index)
{
    OrbPlace place = pass->place;
    place.offset += index;
    return place;
}

/* "Ready?" before a letter is no fault, so the letter must be telling in itself or by its place. */
static bool is_convincing(const OrbPass *pass, const uint8_t *after, size_t length, bool starts_run)
{
    const OrbCommand *command = orb_opcode_starts_command(pass->model, after, length);
    if (!command || orb_opcode_starts_binary_command(pass->model, after, length)) {
        return command != NULL;
    }
    const bool prefix_works = pass->host.prefix_seen;
    if (command->action == ORB_ACTION_CLEAR_SCREEN) {
        return starts_run || !prefix_works;
    }
    return starts_run && !prefix_works && !command->argument_bytes &&
           (length == 1 || !g_ascii_isalpha((char)after[1]));
}

static void report_mangled(OrbPass *pass, const Mangling *mangling, const OrbCommand *meant,
                           size_t index)
{
    const OrbPlace place = place_within(pass, index);
    OrbDiagnostic *finding =
        orb_pass_raise_at(pass, ORB_CODE_MANGLED_PREFIX, (uint8_t)(mangling - manglings), &place);
    if (finding) {
        orb_diagnostic_say(finding,
                           "The prefix FE arrives as %s: it was %s. %s was meant, and prints as "
                           "text instead.",
                           mangling->shown, mangling->cause, orb_command_label(meant).text);
        orb_diagnostic_advise(
            finding,
            "Write raw bytes, not a string, to a port set to 8N1: b\"\\xfe\\x%02x\" "
            "in Python, a byte array in C# or Java, printf '\\376' in a shell.",
            meant->opcode);
        orb_pass_cite(pass, finding, ORB_TOPIC_COMMANDS);
    }
}

/* Returns how many bytes from `index` on are a command with a mangled prefix, or 0. */
static size_t check_mangled(OrbPass *pass, const uint8_t *text, size_t length, size_t index,
                            bool starts_run)
{
    for (const Mangling *each = manglings; each < manglings + G_N_ELEMENTS(manglings); each++) {
        const size_t size = strlen(each->bytes);
        if (length - index <= size || memcmp(text + index, each->bytes, size) != 0) {
            continue;
        }
        const uint8_t *after = text + index + size;
        /* The same encoder also mangles an opcode above 7F. */
        const bool is_wide = !each->is_ordinary_text && length - index > size + 1 &&
                             (after[0] == 0xC2 || after[0] == 0xC3) && after[1] >= 0x80;
        const uint8_t opcode = (uint8_t)(is_wide ? after[0] << 6 | (after[1] & 0x3F) : after[0]);
        const OrbCommand *meant = orb_opcode_anywhere(opcode, NULL);
        if (meant && (!each->is_ordinary_text ||
                      is_convincing(pass, after, length - index - size, starts_run))) {
            report_mangled(pass, each, meant, index);
            return size + 1 + is_wide + meant->argument_bytes;
        }
    }
    return 0;
}

static void check_utf8(OrbPass *pass, const uint8_t *text, size_t length, size_t index)
{
    const gunichar character =
        g_utf8_get_char_validated((const char *)text + index, (gssize)(length - index));
    /* Other sequences are as likely to be a run of the ROM's own katakana. */
    const bool is_common =
        (character >= 0xA0 && character <= 0x3C9) || (character >= 0x2010 && character <= 0x259F);
    const OrbPlace place = place_within(pass, index);
    OrbDiagnostic *finding =
        is_common ? orb_pass_raise_at(pass, ORB_CODE_TEXT_ENCODING, 0, &place) : NULL;
    if (finding) {
        orb_diagnostic_say(finding,
                           "The text holds what looks like U+%04X in UTF-8. The display prints "
                           "each of its %d bytes as a character from its own ROM.",
                           (unsigned)character, g_unichar_to_utf8(character, NULL));
        orb_diagnostic_advise(finding, "Send the one code that the manual's character table "
                                       "gives, or define a custom character.");
        orb_pass_cite(pass, finding, ORB_TOPIC_CHARACTER_SET);
    }
}

static void check_solid_block(OrbPass *pass, size_t index)
{
    const OrbPlace place = place_within(pass, index);
    OrbDiagnostic *finding = orb_pass_raise_at(pass, ORB_CODE_ROM_CHARACTER, 0, &place);
    if (finding) {
        orb_diagnostic_say(finding, "The text holds FF, which is a solid block in some character "
                                    "ROMs and another sign in others.");
        orb_diagnostic_advise(finding,
                              "If it looks wrong, use a custom character of eight 1F rows.");
        orb_pass_cite(pass, finding, ORB_TOPIC_CHARACTER_SET);
    }
}

static void check_glyph_defined(OrbPass *pass, uint8_t glyph, size_t index)
{
    if (pass->display.glyphs.known & 1U << glyph || pass->display.glyph_set == ORB_GLYPHS_BANK) {
        return;
    }
    const OrbPlace place = place_within(pass, index);
    OrbDiagnostic *finding = orb_pass_raise_at(pass, ORB_CODE_GLYPHS_NOT_LOADED, 0, &place);
    if (finding) {
        finding->severity = ORB_SEVERITY_NOTE;
        orb_diagnostic_say(finding,
                           "Custom character %u is printed, but the capture does not "
                           "define it.",
                           glyph);
        orb_diagnostic_advise(finding, "Unless that happened earlier, define it with FE 4E first. "
                                       "A stray 00 may be the end of a C string.");
        orb_pass_cite(pass, finding, ORB_TOPIC_GLYPHS);
    }
}

static void check_bytes(OrbPass *pass, const uint8_t *text, size_t length, bool is_debris)
{
    size_t run_start = 0;
    for (size_t i = 0; i < length; i++) {
        if (!notable[text[i]]) {
            continue;
        }
        const bool may_be_prefix = text[i] >= ORB_GLYPH_COUNT && text[i] != ORB_CELL_SOLID;
        const size_t mangled =
            may_be_prefix ? check_mangled(pass, text, length, i, i == run_start) : 0;
        if (mangled) {
            run_start = i + mangled;
            i = run_start - 1;
        } else if (is_debris) {
            continue;
        } else if (text[i] < ORB_GLYPH_COUNT) {
            check_glyph_defined(pass, text[i], i);
        } else if (text[i] == ORB_CELL_SOLID) {
            check_solid_block(pass, i);
        } else if (text[i] > '~') {
            check_utf8(pass, text, length, i);
        }
    }
}

static void cite_action(OrbPass *pass, OrbDiagnostic *finding, OrbAction action)
{
    const OrbCommand *command = orb_model_action(pass->model, action);
    orb_diagnostic_cite(finding, pass->model, command ? command->section : NULL);
}

/* Text that runs on past the last cell is meant to scroll. Text that ends there hardly is. */
static void check_scroll(OrbPass *pass, const uint8_t *text, size_t length)
{
    const OrbScreen *screen = &pass->display.screen;
    if (screen->cursor_column != 1 || !screen->cursor_known || length == ORB_MAX_TEXT_RECORD ||
        orb_byte_is_text_control(text[length - 1])) {
        return;
    }
    const OrbPlace place = place_within(pass, length - 1);
    OrbDiagnostic *finding = orb_pass_raise_at(pass, ORB_CODE_LAST_CELL_SCROLL, 0, &place);
    if (finding) {
        orb_diagnostic_say(
            finding,
            "Text ends in the last cell while scrolling is on%s, so the screen "
            "jumps up a row at once and the top row is lost.",
            orb_pass_knows(pass, ORB_SETTING_SCROLL, true) ? "" : " (as it is from the factory)");
        orb_diagnostic_advise(finding, "Send FE 52 (Auto Scroll Off) at start-up, or leave the "
                                       "last cell empty.");
        cite_action(pass, finding, ORB_ACTION_SCROLL_ON);
    }
}

static void report_lost(OrbPass *pass)
{
    OrbDiagnostic *finding = orb_pass_raise(pass, ORB_CODE_TEXT_LOST, 0);
    if (finding) {
        orb_diagnostic_say(finding,
                           "Text runs past column %u with line wrap off, and is not shown.",
                           pass->model->columns);
        orb_diagnostic_advise(finding, "Shorten it, send FE 43 (Auto Line Wrap On), or check the "
                                       "screen size that the host is set to.");
        cite_action(pass, finding, ORB_ACTION_WRAP_OFF);
    }
}

void orb_check_text(OrbPass *pass, const uint8_t *text, size_t length, unsigned effects,
                    bool is_debris)
{
    check_bytes(pass, text, length, is_debris);
    if (effects & ORB_EFFECT_LOCKED) {
        orb_check_locked(pass, NULL);
    }
    if (effects & ORB_EFFECT_SCROLLED) {
        check_scroll(pass, text, length);
    }
    if (effects & ORB_EFFECT_TEXT_LOST) {
        report_lost(pass);
    }
}
