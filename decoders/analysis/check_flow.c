/* Signs that the host sends faster than the display can take. */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/opcodes.h"

/* The manual gives its pause for a startup screen only roughly. */
#define STORE_PAUSE_TOLERANCE 0.8

enum {
    OVERRUN_FLOW_IGNORED,
    OVERRUN_REFUSED_BYTE,
};

void orb_check_almost_full(OrbPass *pass)
{
    /* The warning comes once with `full` bytes free, and again for each byte that follows. */
    const bool known = orb_pass_knows(pass, ORB_SETTING_FLOW_CONTROL, true);
    const uint32_t room =
        known ? pass->display.settings[ORB_SETTING_FLOW_FULL] : pass->model->buffer_size;
    OrbDiagnostic *finding =
        pass->replies.almost_full_run > room + 1
            ? orb_pass_raise(pass, ORB_CODE_BUFFER_OVERRUN, OVERRUN_FLOW_IGNORED)
            : NULL;
    if (finding) {
        orb_diagnostic_say(finding,
                           "The display warned \"almost full\" with at most %u bytes free, and "
                           "the host sent more than that. Bytes were probably dropped, so the "
                           "real screen may differ from this one.",
                           (unsigned)room);
        orb_diagnostic_advise(finding, "Stop sending at FE and go on at FF. Give FE 3A a `full` "
                                       "of 16 or more, to cover the host's transmit FIFO.");
        orb_pass_cite(pass, finding, ORB_TOPIC_BUFFER);
    }
}

void orb_check_refused_byte(OrbPass *pass, uint8_t byte)
{
    OrbDiagnostic *finding = orb_pass_raise(pass, ORB_CODE_BUFFER_OVERRUN, OVERRUN_REFUSED_BYTE);
    if (finding) {
        orb_diagnostic_say(finding,
                           "The display did not acknowledge the byte %02X: its buffer is full or "
                           "it is busy. The byte is decoded as lost.",
                           byte);
        orb_diagnostic_advise(finding, "Pause between bytes, and send a refused byte again.");
        orb_pass_cite(pass, finding, ORB_TOPIC_I2C);
    }
}

void orb_check_startup_screen_pace(OrbPass *pass, const OrbToken *token)
{
    const OrbPlace *place = &pass->place;
    const double asked_s = pass->model->startup_screen_gap_us / 1e6;
    const double span_s = place->end_t - place->t;
    const double needed_s = asked_s * (double)(token->length - ORB_COMMAND_HEADER_BYTES);
    OrbDiagnostic *finding = place->timed && span_s > 0 && span_s < needed_s * STORE_PAUSE_TOLERANCE
                                 ? orb_pass_raise(pass, ORB_CODE_STORE_TIMING, 0)
                                 : NULL;
    if (finding) {
        orb_diagnostic_say(finding,
                           "%s was sent faster than the manual allows, which is about %s a "
                           "character. The stored screen may be wrong.",
                           orb_command_label(token->command).text,
                           orb_duration_label(asked_s).text);
        orb_diagnostic_advise(finding, "Pause after each character of the startup screen.");
        orb_diagnostic_cite(finding, pass->model, token->command->section);
    }
}
