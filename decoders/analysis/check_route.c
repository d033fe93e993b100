/* Replies that leave by the interface that the host is not listening to. */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/opcodes.h"

enum {
    ROUTE_SUSPECTED,
    ROUTE_SET_TO_SERIAL,
    ROUTE_SET_TO_I2C,
    ROUTE_SERIAL_ONLY,
};

void orb_check_route_of_query(OrbPass *pass, const OrbCommand *command)
{
    const bool i2c = orb_pass_is_i2c(pass);
    OrbDiagnostic *finding =
        orb_pass_raise(pass, ORB_CODE_I2C_REPLY_ROUTE, i2c ? ROUTE_SERIAL_ONLY : ROUTE_SET_TO_I2C);
    if (!finding) {
        return;
    }
    if (i2c) {
        orb_diagnostic_say(finding, "The %s answers %s only on its serial port.", pass->model->name,
                           orb_command_label(command).text);
        orb_diagnostic_advise(finding, "Over I2C, only key presses can be read from this model.");
    } else {
        orb_diagnostic_say(finding, "%s gets no reply on this line: FE A0 00 sent replies to I2C.",
                           orb_command_label(command).text);
        orb_diagnostic_advise(finding, "Send FE A0 01 to have them on the serial port.");
    }
    orb_diagnostic_cite(finding, pass->model, command->section);
    orb_pass_cite(pass, finding, ORB_TOPIC_I2C);
}

void orb_check_route_of_read(OrbPass *pass, const OrbQuery *query, uint8_t byte)
{
    if (byte && !query->misrouted) {
        pass->replies.route_proven = true;
        orb_ledger_withdraw(pass->ledger, ORB_CODE_I2C_REPLY_ROUTE, ROUTE_SUSPECTED);
    }
    /* Customer data may well start with 00. */
    const bool suspected = !pass->replies.route_proven &&
                           query->command->action != ORB_ACTION_READ_CUSTOMER_DATA &&
                           !orb_pass_knows(pass, ORB_SETTING_REPLY_ROUTE, ORB_ROUTE_I2C) &&
                           orb_model_action(pass->model, ORB_ACTION_ROUTE_REPLIES);
    if (!query->misrouted && !suspected) {
        return;
    }
    OrbDiagnostic *finding =
        orb_pass_raise_at(pass, ORB_CODE_I2C_REPLY_ROUTE,
                          query->misrouted ? ROUTE_SET_TO_SERIAL : ROUTE_SUSPECTED, &query->place);
    if (!finding) {
        return;
    }
    finding->severity = query->misrouted ? ORB_SEVERITY_ERROR : ORB_SEVERITY_WARNING;
    orb_diagnostic_say(finding,
                       query->misrouted
                           ? "The read after %s is not its reply: FE A0 01 sent replies to the "
                             "serial port."
                           : "The read after %s gives 00, and the capture holds no FE A0 00. "
                             "Unless that was sent before it began, replies go to the serial port.",
                       orb_command_label(query->command).text);
    orb_diagnostic_advise(finding, "Send FE A0 00 once at start-up, so that replies wait to be "
                                   "read over I2C.");
    orb_pass_cite(pass, finding, ORB_TOPIC_I2C);
}
