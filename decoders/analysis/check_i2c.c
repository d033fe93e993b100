/* How a host can misuse the bus: pauses, register numbers and addresses. */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/opcodes.h"

/* Times in a file are rounded, so a pause that is just right may read a little short. */
#define PAUSE_TOLERANCE 0.98

enum {
    PAUSE_BYTES,
    PAUSE_TRANSFERS,
    PAUSE_READS,
};

enum {
    /* A host that is refused at more addresses than this is scanning the bus. */
    MOST_MISTAKEN_ADDRESSES = 4,
    /* Keys of findings that are not about one refused address. */
    KEY_OLD_ADDRESS = ORB_I2C_ADDRESS_COUNT,
    KEY_FORM_IN_DOUBT,
    KEY_BUSY,
};

static void check_pause(OrbPass *pass, uint8_t key, double pause_s, unsigned asked_us)
{
    static const char *const what[] = {"Bytes of a write", "Transfers", "Reads"};
    const double asked_s = asked_us / 1e6;
    OrbDiagnostic *finding = pause_s > 0 && pause_s < asked_s * PAUSE_TOLERANCE
                                 ? orb_pass_raise(pass, ORB_CODE_I2C_TIMING, key)
                                 : NULL;
    if (finding) {
        orb_diagnostic_say(finding, "%s come %s apart; the manual asks for %s.", what[key],
                           orb_duration_label(pause_s).text, orb_duration_label(asked_s).text);
        orb_diagnostic_advise(finding, "If commands work only now and then, add that pause. The "
                                       "figure is cautious: the vendor's samples do not pause.");
        orb_pass_cite(pass, finding, ORB_TOPIC_I2C);
    }
}

void orb_check_byte_pause(OrbPass *pass, double t)
{
    check_pause(pass, PAUSE_BYTES, t - pass->i2c.byte_t, pass->model->i2c_byte_gap_us);
}

void orb_check_transfer_pause(OrbPass *pass, const OrbWireEvent *start)
{
    const OrbI2cState *i2c = &pass->i2c;
    if (start->timed && i2c->has_ended) {
        check_pause(pass, PAUSE_TRANSFERS, start->t - i2c->ended_t,
                    pass->model->i2c_transfer_gap_us);
    }
    if (start->timed && i2c->has_read && start->from == ORB_FROM_DEVICE) {
        check_pause(pass, PAUSE_READS, start->t - i2c->read_t, pass->model->i2c_read_gap_us);
    }
}

void orb_check_register_byte(OrbPass *pass)
{
    const OrbI2cState *i2c = &pass->i2c;
    const bool may_be_meant = !i2c->zero_is_text || pass->display.glyphs.known & 1U;
    OrbDiagnostic *finding =
        i2c->plain_write_seen && may_be_meant
            ? NULL
            : orb_pass_raise_at(pass, ORB_CODE_I2C_REGISTER_BYTE, 0, &i2c->start);
    if (finding) {
        orb_diagnostic_say(finding, "A write starts with 00, like a register number. The display "
                                    "has no registers, and prints it as custom character 0.");
        orb_diagnostic_advise(finding, "Use a plain write, such as write() on /dev/i2c-N, in place "
                                       "of write_byte_data or write_i2c_block_data.");
        orb_pass_cite(pass, finding, ORB_TOPIC_I2C);
    }
}

void orb_check_old_address(OrbPass *pass)
{
    const OrbI2cState *i2c = &pass->i2c;
    OrbDiagnostic *finding = orb_pass_raise(pass, ORB_CODE_I2C_ADDRESS, KEY_OLD_ADDRESS);
    if (finding) {
        const OrbCommand *command = orb_model_action(pass->model, ORB_ACTION_SET_ADDRESS);
        orb_diagnostic_say(finding,
                           "The host still uses address 0x%02X (7-bit 0x%02X) after %s moved the "
                           "display, and is not acknowledged.",
                           i2c->old_address7 * 2, i2c->old_address7,
                           orb_command_label(command).text);
        orb_diagnostic_advise(finding,
                              "Use 0x%02X (7-bit 0x%02X). The change is at once, and stored.",
                              i2c->address7 * 2, i2c->address7);
        orb_diagnostic_cite(finding, pass->model, command->section);
    }
}

/* The display's address, or a factory one, of which `address7` is the other form; else 0. */
static uint8_t address_meant(const OrbPass *pass, uint8_t address7)
{
    const OrbI2cState *i2c = &pass->i2c;
    if (i2c->has_address && (address7 == i2c->address7 * 2 || address7 == i2c->address7 / 2)) {
        return i2c->address7;
    }
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        const uint8_t factory = (*model)->default_address7;
        if (factory && (address7 == factory * 2 || address7 == factory / 2)) {
            return factory;
        }
    }
    return 0;
}

static OrbDiagnostic *raise_refusals(OrbPass *pass, OrbCode code, uint8_t key, uint8_t address7)
{
    const OrbI2cState *i2c = &pass->i2c;
    OrbDiagnostic *finding = orb_pass_raise_at(pass, code, key, &i2c->first_refusal[address7]);
    if (finding) {
        finding->count = i2c->refused[address7];
        finding->last = i2c->last_refusal[address7];
        orb_pass_cite(pass, finding, ORB_TOPIC_I2C);
    }
    return finding;
}

static void check_unanswered_address(OrbPass *pass, uint8_t address7, bool display_answers)
{
    const OrbI2cState *i2c = &pass->i2c;
    const bool is_own = i2c->has_address && address7 == i2c->address7;
    const uint8_t meant = is_own ? 0 : address_meant(pass, address7);
    OrbDiagnostic *finding = meant || !display_answers
                                 ? raise_refusals(pass, ORB_CODE_I2C_ADDRESS, address7, address7)
                                 : NULL;
    if (!finding) {
        return;
    }
    const bool certain = !display_answers && (meant || is_own);
    finding->severity = certain ? ORB_SEVERITY_ERROR : ORB_SEVERITY_WARNING;
    if (!meant) {
        orb_diagnostic_say(finding, "Nothing acknowledges address 0x%02X (7-bit 0x%02X).",
                           address7 * 2, address7);
        orb_diagnostic_advise(finding,
                              "If that is for the display, check its power, its protocol jumpers "
                              "and its address, which from the factory is 0x%02X (7-bit 0x%02X).",
                              pass->model->default_address7 * 2, pass->model->default_address7);
        return;
    }
    const bool doubled = address7 > meant;
    orb_diagnostic_say(finding,
                       "Nothing acknowledges address 0x%02X (7-bit 0x%02X). The %s 0x%02X was "
                       "probably used as %s address.",
                       address7 * 2, address7, doubled ? "manual's 8-bit" : "7-bit",
                       doubled ? meant * 2 : meant, doubled ? "a 7-bit" : "an 8-bit");
    orb_diagnostic_advise(finding,
                          "Give 0x%02X to a library that takes 7-bit addresses, as Linux and "
                          "Arduino do, and 0x%02X to one that takes the 8-bit form.",
                          meant, meant * 2);
}

/* An export that does not say which form it uses may have been read in the other. */
static void check_export_form(OrbPass *pass)
{
    const OrbDetection *detection = pass->detection;
    const uint8_t found = detection->address7;
    const uint8_t factory = pass->model->default_address7;
    if (detection->traffic.address_bits_basis != ORB_BASIS_GUESS ||
        (found != factory * 2 && found != factory / 2)) {
        return;
    }
    OrbDiagnostic *finding =
        orb_pass_raise_at(pass, ORB_CODE_I2C_ADDRESS, KEY_FORM_IN_DOUBT, &(OrbPlace){0});
    if (finding) {
        finding->severity = ORB_SEVERITY_NOTE;
        orb_diagnostic_say(finding,
                           "The export does not say how it writes addresses. Read the other way, "
                           "the display is at its factory address, 0x%02X (7-bit 0x%02X).",
                           factory * 2, factory);
        orb_diagnostic_advise(finding, "Settle it with --address-bits %d.",
                              found > factory ? 8 : 7);
        orb_pass_cite(pass, finding, ORB_TOPIC_I2C);
    }
}

static void report_busy(OrbPass *pass)
{
    OrbDiagnostic *finding =
        raise_refusals(pass, ORB_CODE_BUFFER_OVERRUN, KEY_BUSY, pass->i2c.address7);
    if (finding) {
        finding->severity = ORB_SEVERITY_WARNING;
        orb_diagnostic_say(finding, "The display does not always acknowledge its address: it is "
                                    "busy, or its buffer is full.");
        orb_diagnostic_advise(finding,
                              "Repeat a refused transfer, and pause after commands that store.");
    }
}

static void report_no_display(OrbPass *pass)
{
    const OrbI2cState *i2c = &pass->i2c;
    OrbDiagnostic *finding = orb_pass_raise_at(pass, ORB_CODE_NO_TRAFFIC, 0, &(OrbPlace){0});
    if (!finding) {
        return;
    }
    if (i2c->has_address) {
        orb_diagnostic_say(finding,
                           "No transfer to address 0x%02X (7-bit 0x%02X) was acknowledged.",
                           i2c->address7 * 2, i2c->address7);
    } else {
        orb_diagnostic_say(finding, "No device on this I2C bus is sent text or display commands.");
    }
    orb_diagnostic_advise(finding, "--layer bytes lists every transfer. Name the display with "
                                   "--address (8-bit) or --address7.");
    orb_pass_cite(pass, finding, ORB_TOPIC_I2C);
}

static void report_serial_only(OrbPass *pass)
{
    OrbDiagnostic *finding = orb_pass_raise_at(pass, ORB_CODE_WRONG_INTERFACE, 0, &(OrbPlace){0});
    if (finding) {
        orb_diagnostic_say(finding, "This is an I2C capture, but the %s has only a serial port.",
                           pass->model->name);
        orb_diagnostic_advise(finding, "Check the model, or leave --model out.");
        orb_pass_cite(pass, finding, ORB_TOPIC_SERIAL);
    }
}

void orb_check_addresses_at_end(OrbPass *pass)
{
    if (!(pass->model->interfaces & ORB_INTERFACE_I2C)) {
        report_serial_only(pass);
        return;
    }
    const OrbI2cState *i2c = &pass->i2c;
    const bool display_answers = i2c->has_address && (i2c->accepted[i2c->address7] || i2c->moved);
    size_t unanswered = 0;
    for (size_t address7 = 0; address7 < ORB_I2C_ADDRESS_COUNT; address7++) {
        unanswered += i2c->refused[address7] && !i2c->accepted[address7];
    }
    for (size_t address7 = 0; address7 < ORB_I2C_ADDRESS_COUNT; address7++) {
        if (unanswered <= MOST_MISTAKEN_ADDRESSES && i2c->refused[address7] &&
            !i2c->accepted[address7]) {
            check_unanswered_address(pass, (uint8_t)address7, display_answers);
        }
    }
    if (!display_answers) {
        report_no_display(pass);
        return;
    }
    check_export_form(pass);
    if (i2c->refused[i2c->address7]) {
        report_busy(pass);
    }
}
