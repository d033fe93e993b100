/* Opcodes that the model lacks, and the other products and slips that they come from. */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/opcodes.h"

#include <string.h>

static const struct {
    uint8_t opcode;
    const char *purpose;
} adafruit_commands[] = {
    {0xD0, "sets the backlight colour, with 3 argument bytes"},
    {0xD1, "sets the screen size, with 2 argument bytes"},
    {0xD2, "is one of its own commands"},
};

static const char *adafruit_purpose(uint8_t opcode)
{
    for (size_t i = 0; i < G_N_ELEMENTS(adafruit_commands); i++) {
        if (adafruit_commands[i].opcode == opcode) {
            return adafruit_commands[i].purpose;
        }
    }
    return NULL;
}

static void report_adafruit(OrbPass *pass)
{
    OrbDiagnostic *finding = orb_pass_raise(pass, ORB_CODE_DIALECT, ORB_DIALECT_ADAFRUIT);
    if (finding) {
        orb_diagnostic_say(finding, "The host speaks the dialect of the Adafruit backpack, which "
                                    "adds FE D0, FE D1 and FE D2.");
        orb_diagnostic_advise(finding,
                              "If the unit is such a backpack, the screen shown here may be "
                              "wrong: it always wraps, answers no query, and writes its EEPROM "
                              "on every FE 50, 51, 52 and 99. If not, change the host's driver.");
        orb_pass_cite(pass, finding, ORB_TOPIC_COMMANDS);
    }
}

/* The command whose decimal number, mistaken for hex, gives `opcode`. */
static const OrbCommand *decimal_intent(const OrbModel *model, uint8_t opcode)
{
    const unsigned tens = opcode >> 4;
    const unsigned units = opcode & 0x0FU;
    if (tens > 9 || units > 9) {
        return NULL;
    }
    const uint8_t meant = (uint8_t)(tens * 10 + units);
    const OrbCommand *command = orb_model_command(model, meant);
    return command ? command : orb_opcode_anywhere(meant, NULL);
}

static void advise_unknown(OrbPass *pass, OrbDiagnostic *finding, uint8_t opcode)
{
    const OrbModel *model = pass->model;
    const OrbCommand *meant = decimal_intent(model, opcode);
    if (adafruit_purpose(opcode)) {
        orb_diagnostic_advise(finding, "On the Adafruit backpack it %s. Leave it out for the %s.",
                              adafruit_purpose(opcode), model->name);
    } else if (meant) {
        const bool own = meant == orb_model_command(model, meant->opcode);
        orb_diagnostic_advise(finding, "Decimal %X was probably written as hex. It means %s%s.",
                              opcode, orb_command_label(meant).text,
                              own ? ": send that" : ", which this model lacks too");
        orb_diagnostic_cite(finding, model, own ? meant->section : NULL);
    } else if (opcode == ORB_PREFIX) {
        orb_diagnostic_advise(finding, "Send the prefix once. Doubling it does not escape it, and "
                                       "the character FE cannot be printed.");
    } else if (opcode == 0) {
        orb_diagnostic_advise(finding, "A 00 after each byte means UTF-16 text, or an I2C call "
                                       "that sends a register number. Write plain bytes.");
    } else {
        orb_diagnostic_advise(finding,
                              "Check the opcode against 'orbcheck list commands'. The host may be "
                              "written for a graphic model or a clone.");
    }
}

static void report_unknown(OrbPass *pass, uint8_t opcode)
{
    OrbDiagnostic *finding = orb_pass_raise(pass, ORB_CODE_UNKNOWN_COMMAND, opcode);
    if (finding) {
        orb_diagnostic_say(finding,
                           "FE %02X is not a command of any known model. It is decoded as two "
                           "dropped bytes, so its arguments print as stray characters; some "
                           "clones take one argument instead.",
                           opcode);
        advise_unknown(pass, finding, opcode);
        orb_pass_cite(pass, finding, ORB_TOPIC_COMMANDS);
    }
    if (adafruit_purpose(opcode)) {
        report_adafruit(pass);
    }
}

static void report_foreign(OrbPass *pass, const OrbCommand *foreign)
{
    OrbDiagnostic *finding = orb_pass_raise(pass, ORB_CODE_OTHER_MODEL_COMMAND, foreign->opcode);
    if (!finding) {
        return;
    }
    const OrbModel *model = pass->model;
    const OrbCommand *own = orb_model_action(model, foreign->action);
    orb_diagnostic_cite(finding, model, own ? own->section : model->sections[ORB_TOPIC_COMMANDS]);
    g_autoptr(GString) owners = g_string_new(NULL);
    for (const OrbModel *const *other = orb_models(); *other; other++) {
        const OrbCommand *command = orb_model_command(*other, foreign->opcode);
        if (command) {
            g_string_append_printf(owners, "%s%s", owners->len ? ", " : "", (*other)->name);
            orb_diagnostic_cite(finding, *other, command->section);
        }
    }
    orb_diagnostic_say(finding, "%s is not in the %s's manual; it belongs to %s.%s",
                       orb_command_label(foreign).text, model->name, owners->str,
                       foreign->argument_bytes ? " Its arguments print as stray characters." : "");
    if (own) {
        orb_diagnostic_advise(finding, "Send %s instead, or set the host's display type to the %s.",
                              orb_command_label(own).text, model->name);
    } else {
        orb_diagnostic_advise(finding, "Leave it out, or set the host's display type to the %s.",
                              model->name);
    }
}

void orb_check_unknown(OrbPass *pass, uint8_t opcode)
{
    const OrbCommand *foreign = orb_opcode_anywhere(opcode, NULL);
    if (foreign) {
        report_foreign(pass, foreign);
    } else {
        report_unknown(pass, opcode);
    }
}

bool orb_check_dialect(OrbPass *pass, const uint8_t *text, size_t length)
{
    static const char sure[] = "ure";
    const OrbSuspect *suspect = &pass->host.suspect;
    const OrbAction action = suspect->command->action;
    const bool is_sure = action == ORB_ACTION_BLOCK_ON && length >= strlen(sure) &&
                         memcmp(text, sure, strlen(sure)) == 0;
    /* After loading a bank, a host prints its glyphs or moves on; a fan's speed is any byte. */
    const bool is_fan =
        action == ORB_ACTION_LOAD_GLYPH_BANK && length == 1 && text[0] >= ORB_GLYPH_COUNT;
    OrbDiagnostic *finding =
        is_sure || is_fan
            ? orb_pass_raise_at(pass, ORB_CODE_DIALECT,
                                is_sure ? ORB_DIALECT_SURE : ORB_DIALECT_FAN, &suspect->place)
            : NULL;
    if (finding) {
        orb_diagnostic_say(
            finding, is_sure ? "FE 53 75 72 65 (\"Sure\") is the greeting of a Sure Electronics "
                               "display. This one turns the block cursor on and prints \"ure\"."
                             : "FE C0 is followed by two bytes, as on the fan models (-24-USB), "
                               "where it sets a fan's speed. This one loads a glyph bank and "
                               "prints the second byte.");
        orb_diagnostic_advise(finding, "Set the host's driver to the Matrix Orbital %s.",
                              pass->model->name);
        orb_diagnostic_cite(finding, pass->model, suspect->command->section);
    }
    return is_sure || is_fan;
}
