/* Faults that are generated for every command that can have them. */
#include "decoders/protocol/arguments.h"
#include "harness/simulator/fault.h"

#include <string.h>

enum {
    STRAY_BYTE = 0x06,
};

static void skip(OrbFaultStep *step)
{
    step->skip = true;
}

static bool has_arguments(G_GNUC_UNUSED const OrbModel *model, const OrbFault *fault)
{
    return fault->command->argument_bytes > 0;
}

static void take_one_more(OrbSimulator *simulator, const OrbFault *fault)
{
    orb_variant_command(&simulator->variant, fault->command->opcode)->argument_bytes =
        (uint8_t)(fault->command->argument_bytes + 1);
}

static void take_one_fewer(OrbSimulator *simulator, const OrbFault *fault)
{
    orb_variant_command(&simulator->variant, fault->command->opcode)->argument_bytes =
        (uint8_t)(fault->command->argument_bytes - 1);
}

/* The size of the two things to swap: like arguments, or the halves of a 16-bit number. Or 0. */
static size_t swap_size(const OrbCommand *command)
{
    const OrbArgument *arguments = command->arguments;
    if (command->argument_count == 1) {
        return arguments[0].size == 2 && !arguments[0].is_data ? 1 : 0;
    }
    const bool alike = command->argument_count > 1 && arguments[0].size == arguments[1].size;
    return alike && command->action != ORB_ACTION_ONE_WIRE ? arguments[0].size : 0;
}

static bool can_swap(G_GNUC_UNUSED const OrbModel *model, const OrbFault *fault)
{
    return swap_size(fault->command) > 0;
}

static void swap_arguments(OrbFaultStep *step)
{
    const size_t size = swap_size(step->fault->command);
    for (size_t i = 0; i < size; i++) {
        const uint8_t first = step->arguments[i];
        step->arguments[i] = step->arguments[size + i];
        step->arguments[size + i] = first;
    }
}

static bool has_bounds(G_GNUC_UNUSED const OrbModel *model, const OrbFault *fault)
{
    const OrbArgument *argument = &fault->command->arguments[fault->argument];
    return !argument->is_data && !argument->bit_count && argument->min < argument->max;
}

static void refuse_value(OrbFaultStep *step, unsigned refused)
{
    OrbArgumentValue values[ORB_MAX_ARGUMENTS];
    const size_t argument = step->fault->argument;
    step->skip |=
        argument < orb_arguments_split(&step->token, values) && values[argument].number == refused;
}

static void refuse_lowest(OrbFaultStep *step)
{
    refuse_value(step, step->token.command->arguments[step->fault->argument].min);
}

static void refuse_highest(OrbFaultStep *step)
{
    refuse_value(step, step->token.command->arguments[step->fault->argument].max);
}

static bool answers(G_GNUC_UNUSED const OrbModel *model, const OrbFault *fault)
{
    return fault->command->reply == ORB_REPLY_FIXED || fault->command->reply == ORB_REPLY_PACKETS;
}

static bool answers_at_length(const OrbModel *model, const OrbFault *fault)
{
    return answers(model, fault) && fault->command->reply_length != 1;
}

static bool is_silent(G_GNUC_UNUSED const OrbModel *model, const OrbFault *fault)
{
    return fault->command->reply == ORB_REPLY_NONE;
}

static void spoil_reply(OrbFaultStep *step)
{
    if (step->simulator->reply->len) {
        step->simulator->reply->data[0] ^= 1;
    }
}

static void add_stray_byte(OrbFaultStep *step)
{
    static const uint8_t stray = STRAY_BYTE;
    if (!(step->effects & (ORB_EFFECT_LOCKED | ORB_EFFECT_UNAVAILABLE))) {
        g_byte_array_append(step->simulator->reply, &stray, 1);
    }
}

static void shorten_reply(OrbFaultStep *step)
{
    GByteArray *reply = step->simulator->reply;
    g_byte_array_set_size(reply, MAX(reply->len, 1) - 1);
}

static void drop_reply(OrbFaultStep *step)
{
    g_byte_array_set_size(step->simulator->reply, 0);
}

static bool may_be(const OrbCommand *command, OrbPersistence persistence)
{
    if (command->persistence_question == ORB_QUESTION_COUNT) {
        return command->persistence == persistence;
    }
    return command->persistence_by_reading[0] == persistence ||
           command->persistence_by_reading[1] == persistence;
}

static void set_persistence(OrbCommand *command, OrbPersistence persistence)
{
    command->persistence = persistence;
    command->persistence_question = ORB_QUESTION_COUNT;
}

/*
 * Tries the command, with its highest arguments, on a spare display. Storing a factory value shows
 * only if another value can have been stored before, which flow control never is.
 */
static bool storing_would_show(const OrbModel *model, OrbCommand command)
{
    uint8_t bytes[ORB_MAX_COMMAND_BYTES] = {ORB_PREFIX, command.opcode};
    for (size_t i = 0; i < command.argument_count; i++) {
        bytes[ORB_COMMAND_HEADER_BYTES + i] = (uint8_t)command.arguments[i].max;
    }
    set_persistence(&command, ORB_STORED_ALWAYS);
    const OrbToken token = {ORB_TOKEN_COMMAND, &command, bytes,
                            ORB_COMMAND_HEADER_BYTES + (size_t)command.argument_bytes};
    OrbDisplay display;
    orb_display_init(&display, model, ORB_INTERFACE_SERIAL, NULL);
    const OrbMemory factory = display.memory;
    if (!(orb_display_apply(&display, &token) & ORB_EFFECT_STORED)) {
        return false;
    }
    return memcmp(factory.settings, display.memory.settings, sizeof factory.settings) != 0 ||
           (orb_setting_exists(model, ORB_SETTING_REMEMBER) &&
            command.action != ORB_ACTION_FLOW_CONTROL_OFF);
}

static bool should_not_always_store(const OrbModel *model, const OrbFault *fault)
{
    return !may_be(fault->command, ORB_STORED_ALWAYS) && !may_be(fault->command, ORB_STORED_ONCE) &&
           storing_would_show(model, *fault->command);
}

static bool should_store(G_GNUC_UNUSED const OrbModel *model, const OrbFault *fault)
{
    return !may_be(fault->command, ORB_STORED_NEVER);
}

static void always_store(OrbSimulator *simulator, const OrbFault *fault)
{
    set_persistence(orb_variant_command(&simulator->variant, fault->command->opcode),
                    ORB_STORED_ALWAYS);
}

static void never_store(OrbSimulator *simulator, const OrbFault *fault)
{
    set_persistence(orb_variant_command(&simulator->variant, fault->command->opcode),
                    ORB_STORED_NEVER);
}

const OrbFaultKind orb_command_faults[] = {
    {"ignored", "is taken, but does nothing", .scope = ORB_FAULT_PER_COMMAND, .before = skip},
    {"extra-argument", "takes one byte too many", .scope = ORB_FAULT_PER_COMMAND,
     .plant = take_one_more},
    {"missing-argument", "takes one byte too few", .scope = ORB_FAULT_PER_COMMAND,
     .applies = has_arguments, .plant = take_one_fewer},
    {"swapped", "has its first two arguments, or its two bytes, swapped",
     .scope = ORB_FAULT_PER_COMMAND, .applies = can_swap, .before = swap_arguments},
    {"lower-bound", "is ignored at the lowest", .scope = ORB_FAULT_PER_ARGUMENT,
     .applies = has_bounds, .before = refuse_lowest},
    {"upper-bound", "is ignored at the highest", .scope = ORB_FAULT_PER_ARGUMENT,
     .applies = has_bounds, .before = refuse_highest},
    {"wrong-reply", "answers with a wrong bit", .scope = ORB_FAULT_PER_COMMAND, .applies = answers,
     .after = spoil_reply},
    {"long-reply", "answers with one byte too many", .scope = ORB_FAULT_PER_COMMAND,
     .applies = answers, .after = add_stray_byte},
    {"short-reply", "answers with one byte too few", .scope = ORB_FAULT_PER_COMMAND,
     .applies = answers_at_length, .after = shorten_reply},
    {"missing-reply", "does not answer", .scope = ORB_FAULT_PER_COMMAND, .applies = answers,
     .after = drop_reply},
    {"unasked-reply", "answers, though it should not", .scope = ORB_FAULT_PER_COMMAND,
     .applies = is_silent, .after = add_stray_byte},
    {"stored", "is stored with Remember off", .scope = ORB_FAULT_PER_COMMAND,
     .applies = should_not_always_store, .plant = always_store},
    {"not-stored", "is never stored", .scope = ORB_FAULT_PER_COMMAND, .applies = should_store,
     .plant = never_store},
    {0},
};
