#include "harness/watch/baud_switch.h"

#include "decoders/bus/baud.h"
#include "decoders/protocol/model.h"

/* The length of the command at the start of `bytes` if it selects `baud`, or else 0. */
static size_t command_length(const OrbModel *model, const uint8_t *bytes, size_t length,
                             uint32_t baud)
{
    const OrbCommand *command = orb_model_command(model, bytes[1]);
    if (!command || (command->action != ORB_ACTION_SET_BAUD &&
                     command->action != ORB_ACTION_SET_BAUD_DIVISOR)) {
        return 0;
    }
    const size_t needed = 2U + command->arguments[0].size;
    return needed <= length && orb_baud_agrees(orb_model_baud(model, command, bytes + 2), baud)
               ? needed
               : 0;
}

size_t orb_baud_switch_place(const uint8_t *bytes, size_t length, uint32_t baud)
{
    for (size_t i = 0; i + 2 < length; i++) {
        for (const OrbModel *const *model = orb_models(); bytes[i] == ORB_PREFIX && *model;
             model++) {
            const size_t found = command_length(*model, bytes + i, length - i, baud);
            if (found) {
                return i + found;
            }
        }
    }
    return 0;
}
