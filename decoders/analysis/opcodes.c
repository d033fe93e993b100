#include "decoders/analysis/opcodes.h"

#include "decoders/protocol/arguments.h"

#include <string.h>

const OrbCommand *orb_opcode_anywhere(uint8_t opcode, const OrbModel **model)
{
    for (const OrbModel *const *each = orb_models(); *each; each++) {
        const OrbCommand *command = orb_model_command(*each, opcode);
        if (command) {
            if (model) {
                *model = *each;
            }
            return command;
        }
    }
    return NULL;
}

bool orb_byte_is_text_control(uint8_t byte)
{
    return byte == '\b' || byte == '\n' || byte == '\f' || byte == '\r';
}

OrbCommandLabel orb_command_label(const OrbCommand *command)
{
    OrbCommandLabel label;
    g_snprintf(label.text, sizeof label.text, "FE %02X (%s)", command->opcode, command->name);
    return label;
}

const OrbCommand *orb_opcode_starts_command(const OrbModel *model, const uint8_t *bytes,
                                            size_t length)
{
    const OrbCommand *command = length ? orb_model_command(model, bytes[0]) : NULL;
    if (!command || length <= command->argument_bytes) {
        return NULL;
    }
    uint8_t whole[ORB_MAX_COMMAND_BYTES];
    whole[0] = ORB_PREFIX;
    memcpy(whole + 1, bytes, 1U + command->argument_bytes);
    const OrbToken token = {ORB_TOKEN_COMMAND, command, whole,
                            ORB_COMMAND_HEADER_BYTES + (size_t)command->argument_bytes};
    OrbArgumentValue values[ORB_MAX_ARGUMENTS];
    const size_t count = orb_arguments_split(&token, values);
    for (size_t i = 0; i < count; i++) {
        if (!orb_argument_is_valid(model, &values[i])) {
            return NULL;
        }
    }
    return command;
}

const OrbCommand *orb_opcode_starts_binary_command(const OrbModel *model, const uint8_t *bytes,
                                                   size_t length)
{
    const OrbCommand *command = orb_opcode_starts_command(model, bytes, length);
    if (!command || !command->argument_count || command->arguments[0].is_data) {
        return NULL;
    }
    for (size_t i = 1; i <= command->argument_bytes; i++) {
        if (bytes[i] < ' ' && !orb_byte_is_text_control(bytes[i])) {
            return command;
        }
    }
    return NULL;
}

const OrbKey *orb_key_for_code(const OrbDisplay *display, uint8_t code, bool *released)
{
    const OrbModel *model = display->model;
    const OrbKey *found = NULL;
    *released = false;
    for (size_t i = 0; i < model->key_count; i++) {
        const OrbKey *key = &model->keys[i];
        const size_t position = orb_model_key_position(model, key);
        if (display->key_codes.down[position] == code) {
            return key;
        }
        found = !found && display->key_codes.up[position] == code ? key : found;
    }
    *released = found != NULL;
    return found;
}

OrbDurationLabel orb_duration_label(double seconds)
{
    static const struct {
        double from_s, unit_s;
        const char *name;
    } units[] = {
        {63115200, 31557600, "years"},
        {172800, 86400, "days"},
        {7200, 3600, "hours"},
        {120, 60, "minutes"},
        {1, 1, "s"},
        {1e-3, 1e-3, "ms"},
        {0, 1e-6, "us"},
    };
    size_t i = 0;
    while (i + 1 < G_N_ELEMENTS(units) && seconds < units[i].from_s) {
        i++;
    }
    const double value = seconds / units[i].unit_s;
    OrbDurationLabel label;
    g_snprintf(label.text, sizeof label.text, value < 999 ? "%.3g %s" : "%.0f %s", value,
               units[i].name);
    return label;
}
