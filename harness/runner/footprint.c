#include "harness/runner/footprint.h"

#include "harness/runner/hazard.h"
#include "harness/target/target.h"

#include <string.h>

typedef struct {
    const OrbFootprintContext *context;
    OrbFootprint *footprint;
    OrbShadow shadow;
    bool after_stray_prefix;
    bool serial_read_back;
} Walk;

static bool breaks_link(const OrbModel *model, const OrbToken *token)
{
    const uint8_t *arguments = token->bytes + 2;
    switch (token->command->action) {
    case ORB_ACTION_SET_ADDRESS:
        return arguments[0] % 2 || !orb_target_address_is_usable(arguments[0] / 2);
    case ORB_ACTION_SET_BAUD:
    case ORB_ACTION_SET_BAUD_DIVISOR:
        return orb_model_baud(model, token->command, arguments) == 0;
    default:
        return false;
    }
}

static void add_token(Walk *walk, const OrbToken *token, bool stores, bool under_remember)
{
    const OrbFootprintContext *context = walk->context;
    OrbFootprint *footprint = walk->footprint;
    unsigned hazards = orb_hazards_of_token(context->model, token, context->interface);
    if (!context->model_confirmed && hazards) {
        hazards |= orb_hazards_on_any_model(token->bytes[1], context->interface);
    }
    footprint->hazards |= hazards;

    const bool burns_chosen = token->kind == ORB_TOKEN_COMMAND && context->model_confirmed &&
                              token->command->action == ORB_ACTION_WRITE_SERIAL_NUMBER &&
                              (walk->serial_read_back ||
                               memcmp(token->bytes + 2, context->serial, ORB_SERIAL_LENGTH) == 0);
    footprint->burns_unchosen |= (hazards & ORB_HAZARD_PERMANENT) && !burns_chosen;
    if (token->kind != ORB_TOKEN_COMMAND) {
        return;
    }
    footprint->breaks_link |= breaks_link(context->model, token);
    footprint->nvm_writes += stores;
    OrbUse use = {token->command, {0}, token->length, hazards, stores, under_remember};
    memcpy(use.bytes, token->bytes, token->length);
    g_array_append_val(footprint->uses, use);
}

/*
 * A faulty unit that ends a command early takes an FE among the arguments for a prefix, and then
 * carries out whatever the next byte names.
 */
static void add_stray_command(Walk *walk, uint8_t opcode)
{
    const OrbFootprintContext *context = walk->context;
    const unsigned hazards = context->model_confirmed
                                 ? orb_hazards_of_opcode(context->model, opcode, context->interface)
                                 : orb_hazards_on_any_model(opcode, context->interface);
    walk->footprint->hazards |= hazards;
    walk->footprint->burns_unchosen |= (hazards & ORB_HAZARD_PERMANENT) != 0;
}

static void add_send(Walk *walk, const OrbStep *step)
{
    for (size_t i = 0; i < step->bytes.length; i++) {
        const uint8_t byte = orb_slot_value(step->bytes.slots[i], walk->context->serial);
        if (walk->after_stray_prefix) {
            add_stray_command(walk, byte);
        }
        walk->after_stray_prefix = byte == ORB_PREFIX && orb_shadow_in_command(&walk->shadow);
        walk->footprint->out_of_touch |= !orb_shadow_in_touch(&walk->shadow);

        const bool under_remember = walk->shadow.remember;
        OrbToken token;
        bool stores;
        orb_shadow_next(&walk->shadow, &byte, 1, &token, &stores);
        add_token(walk, &token, stores, under_remember);
    }
}

static void add_step(Walk *walk, const OrbStep *step)
{
    switch (step->kind) {
    case ORB_STEP_SEND:
        add_send(walk, step);
        break;
    case ORB_STEP_WAIT:
        walk->footprint->wait_ms += step->number;
        break;
    case ORB_STEP_OVERRIDE:
        walk->footprint->hazards |= ORB_HAZARD_LINK | ORB_HAZARD_NVM;
        orb_shadow_power_cycle(&walk->shadow, true);
        break;
    case ORB_STEP_POWER_CYCLE:
        orb_shadow_power_cycle(&walk->shadow, false);
        break;
    case ORB_STEP_HOST_BAUD:
        walk->shadow.host.baud = step->number;
        break;
    case ORB_STEP_HOST_ADDRESS:
        walk->shadow.host.address7 = (uint8_t)step->number;
        break;
    default:
        break;
    }
    /* Listening on I2C addresses a device too. */
    walk->footprint->out_of_touch |= walk->shadow.interface == ORB_INTERFACE_I2C &&
                                     step->expect.answer != ORB_ANSWER_UNSTATED &&
                                     !orb_shadow_in_touch(&walk->shadow);
    const size_t use_count = walk->footprint->uses->len;
    walk->serial_read_back |= use_count > 0 &&
                              orb_footprint_use(walk->footprint, use_count - 1)->command->action ==
                                  ORB_ACTION_READ_SERIAL_NUMBER &&
                              orb_pattern_has(&step->expect.reply, ORB_SLOT_SERIAL);
}

void orb_footprint_init(OrbFootprint *footprint, const OrbVector *vector,
                        const OrbFootprintContext *context)
{
    *footprint = (OrbFootprint){
        .uses = g_array_new(FALSE, FALSE, sizeof(OrbUse)),
        .needs_reset = vector->factory,
        .hazards = vector->factory ? ORB_HAZARD_OUTPUTS | ORB_HAZARD_NVM | ORB_HAZARD_LINK : 0,
    };
    Walk walk = {.context = context, .footprint = footprint};
    orb_shadow_init(&walk.shadow, context->model, context->interface,
                    vector->factory ? orb_link_default(context->model) : context->link);
    for (size_t i = 0; i < vector->step_count; i++) {
        add_step(&walk, &vector->steps[i]);
    }
}

void orb_footprint_clear(OrbFootprint *footprint)
{
    g_clear_pointer(&footprint->uses, g_array_unref);
}

const OrbUse *orb_footprint_use(const OrbFootprint *footprint, size_t index)
{
    return &g_array_index(footprint->uses, OrbUse, index);
}

bool orb_footprint_has(const OrbFootprint *footprint, OrbAction action)
{
    for (size_t i = 0; i < footprint->uses->len; i++) {
        if (orb_footprint_use(footprint, i)->command->action == action) {
            return true;
        }
    }
    return false;
}
