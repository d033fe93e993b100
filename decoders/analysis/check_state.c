/* Commands that are well formed, but wrong for the state that the display is in. */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/opcodes.h"

static const char *lock_name(unsigned lock)
{
    if (lock & ORB_LOCK_COMMANDS) {
        return "command";
    }
    if (lock & ORB_LOCK_DISPLAY) {
        return "display";
    }
    return lock & ORB_LOCK_SETTINGS ? "setting" : "communication speed";
}

void orb_check_locked(OrbPass *pass, const OrbCommand *command)
{
    const unsigned lock =
        command ? orb_display_lock_against(&pass->display, command->action) : ORB_LOCK_DISPLAY;
    OrbDiagnostic *finding = orb_pass_raise(pass, ORB_CODE_LOCKED, (uint8_t)lock);
    if (!finding) {
        return;
    }
    const OrbCommand *unlock = orb_model_action(pass->model, ORB_ACTION_SET_LOCK);
    orb_diagnostic_say(finding, "%s is ignored, because the %s lock is on (lock level %02X).",
                       command ? orb_command_label(command).text : "Text", lock_name(lock),
                       (unsigned)pass->display.settings[ORB_SETTING_LOCK]);
    orb_diagnostic_advise(finding, "Unlock first with FE %02X F5 A0 00.", unlock->opcode);
    orb_diagnostic_cite(finding, pass->model, unlock->section);
}

/* What a drawing command needs in the glyphs, and the bank that holds it from the factory. */
typedef struct {
    OrbAction draw;
    OrbAction initialize;
    OrbGlyphSet sets[2];
    uint8_t bank;
} GlyphNeed;

static const GlyphNeed needs[] = {
    {ORB_ACTION_PLACE_HORIZONTAL_BAR,
     ORB_ACTION_INIT_HORIZONTAL_BAR,
     {ORB_GLYPHS_HORIZONTAL_BAR, ORB_GLYPHS_HORIZONTAL_BAR},
     1},
    {ORB_ACTION_PLACE_VERTICAL_BAR,
     ORB_ACTION_INIT_WIDE_BAR,
     {ORB_GLYPHS_WIDE_BAR, ORB_GLYPHS_NARROW_BAR},
     2},
    {ORB_ACTION_PLACE_MEDIUM_DIGIT,
     ORB_ACTION_INIT_MEDIUM_DIGITS,
     {ORB_GLYPHS_MEDIUM_DIGITS, ORB_GLYPHS_MEDIUM_DIGITS},
     3},
    {ORB_ACTION_PLACE_LARGE_DIGIT,
     ORB_ACTION_INIT_LARGE_DIGITS,
     {ORB_GLYPHS_LARGE_DIGITS, ORB_GLYPHS_LARGE_DIGITS},
     4},
};

static const GlyphNeed *need_of(OrbAction action)
{
    for (size_t i = 0; i < G_N_ELEMENTS(needs); i++) {
        if (needs[i].draw == action) {
            return &needs[i];
        }
    }
    return NULL;
}

bool orb_check_needs_glyphs(OrbAction action)
{
    return need_of(action) != NULL;
}

void orb_check_glyph_set(OrbPass *pass, const OrbCommand *command)
{
    static const char *const loaded[] = {
        [ORB_GLYPHS_UNKNOWN] = "before the capture shows any glyph set being loaded",
        [ORB_GLYPHS_CUSTOM] = "while the host's own custom characters are loaded",
        [ORB_GLYPHS_BANK] = "while a bank is loaded that holds other shapes from the factory",
        [ORB_GLYPHS_HORIZONTAL_BAR] = "while the horizontal bar set is loaded",
        [ORB_GLYPHS_WIDE_BAR] = "while the wide vertical bar set is loaded",
        [ORB_GLYPHS_NARROW_BAR] = "while the narrow vertical bar set is loaded",
        [ORB_GLYPHS_MEDIUM_DIGITS] = "while the medium digit set is loaded",
        [ORB_GLYPHS_LARGE_DIGITS] = "while the large digit set is loaded",
    };
    const GlyphNeed *need = need_of(command->action);
    const OrbGlyphSet set = pass->display.glyph_set;
    if (!need || set == need->sets[0] || set == need->sets[1] ||
        (set == ORB_GLYPHS_BANK && pass->display.glyph_bank == need->bank)) {
        return;
    }
    /* A host may bring shapes of its own, or may have loaded the set before the capture. */
    const bool certain =
        set != ORB_GLYPHS_UNKNOWN && set != ORB_GLYPHS_CUSTOM && set != ORB_GLYPHS_BANK;
    const uint8_t key = (uint8_t)(1 + 2 * (need - needs) + certain);
    OrbDiagnostic *finding = orb_pass_raise(pass, ORB_CODE_GLYPHS_NOT_LOADED, key);
    if (!finding) {
        return;
    }
    const OrbCommand *initialize = orb_model_action(pass->model, need->initialize);
    finding->severity = certain ? ORB_SEVERITY_ERROR : ORB_SEVERITY_WARNING;
    orb_diagnostic_say(finding, "%s comes %s, so it %s with the wrong shapes.",
                       orb_command_label(command).text, loaded[set],
                       certain ? "draws" : "may draw");
    orb_diagnostic_advise(finding,
                          "Send %s first. Bars, digits and custom characters share eight glyphs, "
                          "so only one kind can be on the screen at a time.",
                          orb_command_label(initialize).text);
    orb_diagnostic_cite(finding, pass->model, command->section);
    orb_diagnostic_cite(finding, pass->model, initialize->section);
}

void orb_check_interface(OrbPass *pass, const OrbCommand *command)
{
    /* The vendor's own I2C samples send the keypad commands, and check_route.c has the queries. */
    if (command->reply != ORB_REPLY_NONE || command->action == ORB_ACTION_AUTO_TRANSMIT_OFF) {
        return;
    }
    OrbDiagnostic *finding = orb_pass_raise(pass, ORB_CODE_WRONG_INTERFACE, command->opcode);
    if (finding) {
        const bool i2c = orb_pass_is_i2c(pass);
        orb_diagnostic_say(finding, "%s is not available over %s on the %s, and is ignored.",
                           orb_command_label(command).text, i2c ? "I2C" : "a serial line",
                           pass->model->name);
        orb_diagnostic_advise(finding, "Leave it out, or send it over %s.",
                              i2c ? "the serial port" : "I2C");
        orb_diagnostic_cite(finding, pass->model, command->section);
    }
}

void orb_check_brightness(OrbPass *pass, const OrbToken *token)
{
    const OrbCommand *command = token->command;
    const uint8_t value = token->bytes[ORB_COMMAND_HEADER_BYTES];
    OrbDiagnostic *finding = value == command->arguments[0].max
                                 ? orb_pass_raise(pass, ORB_CODE_DIMMEST_BRIGHTNESS, 0)
                                 : NULL;
    if (finding) {
        orb_diagnostic_say(finding,
                           "%s has %02X, the dimmest level: on a VFD the scale runs "
                           "backwards.",
                           orb_command_label(command).text, value);
        orb_diagnostic_advise(finding,
                              "Send 00 for full brightness. LCDproc sends %02X for its "
                              "highest Brightness setting.",
                              value);
        orb_diagnostic_cite(finding, pass->model, command->section);
    }
}
