#include "harness/runner/hazard.h"

#include "decoders/support/error.h"

static const char *const names[] = {"outputs", "nvm", "link", "permanent", NULL};

enum {
    ONE_WIRE_RESET_FLAG = 0x01,
    ONE_WIRE_APPEND_CRC_FLAG = 0x08,
};

bool orb_hazards_parse(const char *list, unsigned *hazards, GError **error)
{
    g_auto(GStrv) words = g_strsplit(list, ",", -1);
    for (char **word = words; *word; word++) {
        unsigned bit = 0;
        while (names[bit] && g_ascii_strcasecmp(g_strstrip(*word), names[bit]) != 0) {
            bit++;
        }
        if (!names[bit]) {
            return orb_fail(error, ORB_ERROR_INPUT,
                            "--allow: no hazard class '%s'; the classes are outputs, nvm, link "
                            "and permanent",
                            *word);
        }
        *hazards |= 1U << bit;
    }
    return true;
}

char *orb_hazards_format(unsigned hazards)
{
    GString *list = g_string_new(NULL);
    for (unsigned bit = 0; names[bit]; bit++) {
        if (hazards & (1U << bit)) {
            g_string_append_printf(list, "%s%s", list->len ? "," : "", names[bit]);
        }
    }
    return g_string_free(list, FALSE);
}

json_t *orb_hazards_to_json(unsigned hazards)
{
    json_t *list = json_array();
    for (unsigned bit = 0; names[bit]; bit++) {
        if (hazards & (1U << bit)) {
            json_array_append_new(list, json_string(names[bit]));
        }
    }
    return list;
}

static unsigned hazards_of_action(OrbAction action, OrbInterface interface)
{
    switch (action) {
    case ORB_ACTION_SET_PORT_MODE:
    case ORB_ACTION_OUTPUT_OFF:
    case ORB_ACTION_OUTPUT_ON:
    case ORB_ACTION_SAVE_STARTUP_OUTPUT:
    case ORB_ACTION_ONE_WIRE:
        return ORB_HAZARD_OUTPUTS;
    case ORB_ACTION_SET_ADDRESS:
    case ORB_ACTION_SET_BAUD:
    case ORB_ACTION_SET_BAUD_DIVISOR:
    case ORB_ACTION_SET_LOCK:
        return ORB_HAZARD_LINK;
    case ORB_ACTION_ROUTE_REPLIES:
        return interface == ORB_INTERFACE_SERIAL ? ORB_HAZARD_LINK : 0;
    case ORB_ACTION_SET_REMEMBER:
        return ORB_HAZARD_NVM;
    default:
        return 0;
    }
}

static unsigned hazards_of_storage(OrbPersistence persistence)
{
    if (persistence == ORB_STORED_ONCE) {
        return ORB_HAZARD_NVM | ORB_HAZARD_PERMANENT;
    }
    return persistence == ORB_STORED_ALWAYS ? ORB_HAZARD_NVM : 0;
}

unsigned orb_hazards_of_opcode(const OrbModel *model, uint8_t opcode, OrbInterface interface)
{
    const OrbCommand *command = orb_model_command(model, opcode);
    return command ? hazards_of_action(command->action, interface) |
                         hazards_of_storage(command->persistence)
                   : 0;
}

unsigned orb_hazards_on_any_model(uint8_t opcode, OrbInterface interface)
{
    unsigned hazards = 0;
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        hazards |= orb_hazards_of_opcode(*model, opcode, interface);
    }
    return hazards;
}

/* A 1-Wire device acts only on what follows the ROM command, the first byte after a reset. */
static bool can_command_one_wire_device(const uint8_t *arguments)
{
    if (arguments[0] != ORB_ONE_WIRE_TRANSACTION) {
        return false;
    }
    const uint8_t flags = arguments[1];
    const uint8_t bits_sent = arguments[2];
    return bits_sent > 8 || (flags & ONE_WIRE_APPEND_CRC_FLAG) ||
           (bits_sent > 0 && !(flags & ONE_WIRE_RESET_FLAG));
}

static bool is_known_to_any_model(uint8_t opcode)
{
    bool known = false;
    for (const OrbModel *const *model = orb_models(); *model && !known; model++) {
        known = orb_model_command(*model, opcode) != NULL;
    }
    return known;
}

unsigned orb_hazards_of_token(const OrbModel *model, const OrbToken *token, OrbInterface interface)
{
    if (token->kind == ORB_TOKEN_UNKNOWN) {
        /* Firmware has commands that its manual leaves out. */
        return is_known_to_any_model(token->bytes[1])
                   ? orb_hazards_on_any_model(token->bytes[1], interface)
                   : ORB_HAZARD_OUTPUTS | ORB_HAZARD_NVM | ORB_HAZARD_LINK;
    }
    if (token->kind != ORB_TOKEN_COMMAND) {
        return 0;
    }
    const OrbCommand *command = token->command;
    const uint8_t *arguments = token->bytes + 2;
    const bool harmless_form =
        (command->action == ORB_ACTION_SET_REMEMBER && arguments[0] == 0) ||
        (command->action == ORB_ACTION_ONE_WIRE && !can_command_one_wire_device(arguments));
    return harmless_form ? hazards_of_storage(command->persistence)
                         : orb_hazards_of_opcode(model, command->opcode, interface);
}
