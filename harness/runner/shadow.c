#include "harness/runner/shadow.h"

#include "decoders/display/display.h"

OrbLink orb_link_default(const OrbModel *model)
{
    return (OrbLink){model->default_baud, model->default_address7};
}

bool orb_bauds_agree(uint32_t left, uint32_t right)
{
    return (uint64_t)(MAX(left, right) - MIN(left, right)) * 100 <= (uint64_t)MAX(left, right) * 3;
}

void orb_shadow_init(OrbShadow *shadow, const OrbModel *model, OrbInterface interface, OrbLink link)
{
    *shadow = (OrbShadow){
        .parser.model = model,
        .interface = interface,
        .host = link,
        .stored = link,
    };
    orb_shadow_power_cycle(shadow, false);
}

void orb_shadow_power_cycle(OrbShadow *shadow, bool override)
{
    const OrbModel *model = shadow->parser.model;
    const OrbCommand *remember = orb_model_action(model, ORB_ACTION_SET_REMEMBER);
    orb_parser_init(&shadow->parser, model);
    shadow->unit = override ? orb_link_default(model) : shadow->stored;
    shadow->lock = override ? 0 : shadow->stored_lock;
    shadow->remember = shadow->remember && remember && remember->persistence == ORB_STORED_ALWAYS;
    shadow->replies_to_i2c = false;
    shadow->keys_live = model->key_count > 0;
    shadow->flow_control = false;
}

/* The lock commands act only if their fixed key bytes are right. */
static void apply_lock(OrbShadow *shadow, const OrbToken *token)
{
    const uint8_t *at = token->bytes + 2;
    for (size_t i = 0; i + 1 < token->command->argument_count; i++) {
        const OrbArgument *key = &token->command->arguments[i];
        if (key->size == 1 && *at != key->min) {
            return;
        }
        at += key->size;
    }
    shadow->lock = shadow->stored_lock = token->bytes[token->length - 1];
}

static void apply_link(OrbShadow *shadow, const OrbToken *token)
{
    if (shadow->lock & ORB_LOCK_LINK) {
        return;
    }
    if (token->command->action == ORB_ACTION_SET_ADDRESS) {
        shadow->unit.address7 = shadow->stored.address7 = token->bytes[2] / 2;
    } else {
        shadow->unit.baud = shadow->stored.baud =
            orb_model_baud(shadow->parser.model, token->command, token->bytes + 2);
    }
}

static void apply(OrbShadow *shadow, const OrbToken *token)
{
    const OrbAction action = token->command->action;
    switch (action) {
    case ORB_ACTION_SET_LOCK:
        apply_lock(shadow, token);
        break;
    case ORB_ACTION_SET_ADDRESS:
    case ORB_ACTION_SET_BAUD:
    case ORB_ACTION_SET_BAUD_DIVISOR:
        apply_link(shadow, token);
        break;
    case ORB_ACTION_ROUTE_REPLIES:
        shadow->replies_to_i2c = token->bytes[2] == 0;
        break;
    case ORB_ACTION_SET_REMEMBER:
        shadow->remember = token->bytes[2] != 0;
        break;
    case ORB_ACTION_AUTO_TRANSMIT_ON:
    case ORB_ACTION_AUTO_TRANSMIT_OFF:
        shadow->keys_live = action == ORB_ACTION_AUTO_TRANSMIT_ON;
        break;
    case ORB_ACTION_FLOW_CONTROL_ON:
    case ORB_ACTION_FLOW_CONTROL_OFF:
        shadow->flow_control = action == ORB_ACTION_FLOW_CONTROL_ON;
        break;
    default:
        break;
    }
}

static bool would_store(const OrbShadow *shadow, const OrbToken *token)
{
    const OrbCommand *command = token->command;
    if (command->action == ORB_ACTION_SET_REMEMBER && !shadow->remember && token->bytes[2] == 0) {
        return false;
    }
    return command->persistence == ORB_STORED_IF_REMEMBER
               ? shadow->remember
               : command->persistence != ORB_STORED_NEVER;
}

size_t orb_shadow_next(OrbShadow *shadow, const uint8_t *bytes, size_t length, OrbToken *token,
                       bool *stores)
{
    const size_t taken = orb_parser_next(&shadow->parser, bytes, length, token);
    const bool is_command = token->kind == ORB_TOKEN_COMMAND;
    *stores = is_command && would_store(shadow, token);
    if (is_command && orb_shadow_in_touch(shadow) &&
        (!(shadow->lock & ORB_LOCK_COMMANDS) || token->command->action == ORB_ACTION_SET_LOCK)) {
        apply(shadow, token);
    }
    return taken;
}

bool orb_shadow_in_command(const OrbShadow *shadow)
{
    return shadow->parser.pending_length > 0;
}

bool orb_shadow_in_touch(const OrbShadow *shadow)
{
    return shadow->interface == ORB_INTERFACE_I2C
               ? shadow->host.address7 == shadow->unit.address7
               : orb_bauds_agree(shadow->host.baud, shadow->unit.baud);
}

bool orb_shadow_takes_commands(const OrbShadow *shadow)
{
    return orb_shadow_in_touch(shadow) && !orb_shadow_in_command(shadow) && !shadow->stalled &&
           !(shadow->lock & ORB_LOCK_COMMANDS);
}

bool orb_shadow_answers(const OrbShadow *shadow)
{
    return orb_shadow_takes_commands(shadow) &&
           shadow->replies_to_i2c == (shadow->interface == ORB_INTERFACE_I2C);
}
