/* Arguments that the manual does not allow, and the usual slips behind them. */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/opcodes.h"
#include "decoders/protocol/arguments.h"

static void describe_allowed(const OrbModel *model, const OrbArgument *argument, GString *text)
{
    if (argument->unit == ORB_UNIT_BAUD_CODE) {
        g_string_append(text, "one of the codes");
        for (size_t i = 0; i < model->baud_code_count; i++) {
            g_string_append_printf(text, "%s %02X (%u)", i ? "," : "", model->baud_codes[i].code,
                                   (unsigned)model->baud_codes[i].baud);
        }
    } else if (argument->bit_count) {
        g_string_append(text, "only the bits");
        for (size_t i = 0; i < argument->bit_count; i++) {
            g_string_append_printf(text, "%s %u (%s)", i ? "," : "", argument->bits[i].value,
                                   argument->bits[i].name);
        }
    } else if (argument->min == argument->max) {
        g_string_append_printf(text, "only %u (hex %02X)", argument->min, argument->min);
    } else {
        g_string_append_printf(text, "%s%u to %u", argument->step == 2 ? "even values from " : "",
                               argument->min, argument->max);
    }
}

static bool fits(const OrbArgument *argument, unsigned number)
{
    return number >= argument->min && number <= argument->max;
}

static const char *likely_cause(const OrbToken *token, const OrbArgumentValue *value)
{
    const OrbArgument *argument = value->argument;
    const OrbCommand *command = token->command;
    const uint8_t *bytes = token->bytes + ORB_COMMAND_HEADER_BYTES;
    if (argument->unit == ORB_UNIT_BAUD_CODE || argument->unit == ORB_UNIT_BAUD_DIVISOR) {
        return "If the host did not mean to send this, it is noise, as from a controller's boot "
               "messages. Should the display now be deaf, power it up with the manual override.";
    }
    if (argument->unit == ORB_UNIT_ADDRESS) {
        return "Give the 8-bit write address, which is twice the 7-bit one.";
    }
    if (g_ascii_isdigit((char)value->number) && fits(argument, value->number - '0')) {
        return "This is an ASCII digit. Send the number itself: 01, not the character '1'.";
    }
    if (value->number == 0 && argument->min == 1) {
        return "The display counts from 1, not from 0.";
    }
    if (command->action == ORB_ACTION_SET_CURSOR && fits(&command->arguments[0], bytes[1]) &&
        bytes[1] > ORB_MAX_ROWS && fits(&command->arguments[1], bytes[0])) {
        return "Send the column first, then the row.";
    }
    return "Keep to that range, and check that the host is set up for this model and its size.";
}

static void report_argument(OrbPass *pass, const OrbToken *token, const OrbArgumentValue *value,
                            const OrbPlace *place)
{
    const OrbCommand *command = token->command;
    OrbDiagnostic *finding =
        orb_pass_raise_at(pass, ORB_CODE_ARGUMENT_RANGE, command->opcode, place);
    if (!finding) {
        return;
    }
    g_autoptr(GString) allowed = g_string_new(NULL);
    describe_allowed(pass->model, value->argument, allowed);
    const bool wraps = command->action == ORB_ACTION_SET_CURSOR &&
                       pass->model->cursor_overflow_wraps &&
                       value->argument == &command->arguments[0] && value->number > 0 &&
                       fits(&command->arguments[1], token->bytes[token->length - 1]);
    finding->severity = wraps ? ORB_SEVERITY_WARNING : ORB_SEVERITY_ERROR;
    orb_diagnostic_say(finding, "%s has %s %u (hex %02X); the %s takes %s.%s",
                       orb_command_label(command).text, value->argument->name, value->number,
                       value->number, pass->model->name, allowed->str,
                       wraps ? " The cursor goes to the start of the next row." : "");
    orb_diagnostic_advise(finding, "%s", likely_cause(token, value));
    orb_diagnostic_cite(finding, pass->model, command->section);
}

void orb_check_arguments(OrbPass *pass, const OrbToken *token, const OrbPlace *place)
{
    OrbArgumentValue values[ORB_MAX_ARGUMENTS];
    const size_t count = orb_arguments_split(token, values);
    for (size_t i = 0; i < count; i++) {
        if (!orb_argument_is_valid(pass->model, &values[i])) {
            report_argument(pass, token, &values[i], place);
            return;
        }
    }
}
