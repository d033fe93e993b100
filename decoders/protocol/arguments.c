#include "decoders/protocol/arguments.h"

size_t orb_arguments_split(const OrbToken *token, OrbArgumentValue values[ORB_MAX_ARGUMENTS])
{
    size_t offset = ORB_COMMAND_HEADER_BYTES;
    size_t count = 0;
    for (; count < token->command->argument_count && offset < token->length; count++) {
        const OrbArgument *argument = &token->command->arguments[count];
        const uint8_t *bytes = token->bytes + offset;
        const size_t length = argument->size ? argument->size : token->length - offset;
        if (offset + length > token->length) {
            break;
        }
        unsigned number = 0;
        if (!argument->is_data) {
            number = length > 1 ? bytes[0] | (unsigned)bytes[1] << 8 : bytes[0];
        }
        values[count] = (OrbArgumentValue){argument, bytes, length, number};
        offset += length;
    }
    return count;
}

static uint32_t selected_baud(const OrbModel *model, const OrbArgumentValue *value)
{
    const bool by_code = value->argument->unit == ORB_UNIT_BAUD_CODE;
    const OrbCommand *command =
        orb_model_action(model, by_code ? ORB_ACTION_SET_BAUD : ORB_ACTION_SET_BAUD_DIVISOR);
    return command ? orb_model_baud(model, command, value->bytes) : 0;
}

static unsigned reserved_bits(const OrbArgumentValue *value)
{
    unsigned bits = value->argument->bit_count ? value->number : 0;
    for (size_t i = 0; i < value->argument->bit_count; i++) {
        bits &= ~(1U << value->argument->bits[i].value);
    }
    return bits;
}

bool orb_argument_is_valid(const OrbModel *model, const OrbArgumentValue *value)
{
    const OrbArgument *argument = value->argument;
    if (argument->is_data) {
        return true;
    }
    if (argument->unit == ORB_UNIT_BAUD_CODE) {
        return selected_baud(model, value) != 0;
    }
    return value->number >= argument->min && value->number <= argument->max &&
           (argument->step == 1 || value->number % argument->step == 0) && !reserved_bits(value);
}

static bool explain_bits(const OrbArgumentValue *value, GString *text)
{
    const char *separator = "";
    for (size_t i = 0; i < value->argument->bit_count; i++) {
        if (value->number & 1U << value->argument->bits[i].value) {
            g_string_append(g_string_append(text, separator), value->argument->bits[i].name);
            separator = " + ";
        }
    }
    return *separator != '\0';
}

static bool explain_unit(const OrbModel *model, const OrbArgumentValue *value, GString *text)
{
    const unsigned number = value->number;
    switch (value->argument->unit) {
    case ORB_UNIT_MINUTES:
        g_string_append_printf(text, "%u min", number);
        return true;
    case ORB_UNIT_DEBOUNCE_TICKS:
        g_string_append_printf(text, "%u ms", (number * ORB_DEBOUNCE_TICK_US + 500) / 1000);
        return true;
    case ORB_UNIT_ADDRESS:
        g_string_append_printf(text, "0x%02X, 7-bit 0x%02X", number, number / 2);
        return true;
    case ORB_UNIT_BAUD_CODE:
    case ORB_UNIT_BAUD_DIVISOR: {
        const uint32_t baud = selected_baud(model, value);
        if (baud) {
            g_string_append_printf(text, "%u baud", (unsigned)baud);
        }
        return baud != 0;
    }
    default:
        return false;
    }
}

bool orb_argument_explain(const OrbModel *model, const OrbArgumentValue *value, GString *text)
{
    const OrbArgument *argument = value->argument;
    const char *name = argument->otherwise;
    for (size_t i = 0; i < argument->value_count; i++) {
        if (argument->values[i].value == value->number) {
            name = argument->values[i].name;
        }
    }
    if (name) {
        g_string_append(text, name);
        return true;
    }
    return explain_bits(value, text) || explain_unit(model, value, text);
}
