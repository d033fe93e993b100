#include "decoders/analysis/locator.h"

#include "decoders/analysis/opcodes.h"

enum {
    /* Any binary data holds an FE and an opcode now and then: about once in 1000 bytes. */
    MOST_BYTES_PER_COMMAND = 200,
    LEAST_TEXT_BYTES = 4,
    CONVINCING_COMMANDS = 3,
};

/* In rising order of conviction. */
typedef enum {
    RANK_NONE,
    RANK_FACTORY_ADDRESS,
    RANK_TEXT,
    RANK_TEXT_AT_FACTORY_ADDRESS,
    RANK_COMMANDS,
    RANK_COMMANDS_AT_FACTORY_ADDRESS,
} Rank;

static void take_byte(OrbLocator *locator, uint8_t byte)
{
    OrbAddressEvidence *evidence = &locator->addresses[locator->current];
    evidence->bytes++;
    evidence->letters += g_ascii_isalnum((char)byte) || byte == ' ';
    if (evidence->previous[0] == ORB_PREFIX) {
        *(orb_opcode_anywhere(byte, NULL) ? &evidence->commands : &evidence->strays) += 1;
    } else if (evidence->previous[1] == ORB_PREFIX) {
        const OrbCommand *command = orb_opcode_anywhere(evidence->previous[0], NULL);
        OrbAddressEvidence *target = &locator->addresses[byte / 2];
        if (command && command->action == ORB_ACTION_SET_ADDRESS && !target->bytes) {
            target->has_origin = true;
            target->origin = locator->current;
        }
    }
    evidence->previous[1] = evidence->previous[0];
    evidence->previous[0] = byte;
}

void orb_locator_take(OrbLocator *locator, const OrbWireEvent *event)
{
    if (event->kind == ORB_WIRE_START) {
        locator->current = event->address7 % ORB_I2C_ADDRESS_COUNT;
        locator->writing = event->from == ORB_FROM_HOST && event->acked;
        locator->addresses[locator->current].addressed = true;
    }
    for (size_t i = 0; event->kind == ORB_WIRE_BYTES && locator->writing && i < event->length;
         i++) {
        take_byte(locator, event->data[i]);
    }
}

static bool is_factory_address(size_t address7)
{
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        if ((*model)->interfaces & ORB_INTERFACE_I2C && (*model)->default_address7 == address7) {
            return true;
        }
    }
    return false;
}

static Rank rank_of(const OrbAddressEvidence *evidence, size_t address7)
{
    if (!evidence->addressed) {
        return RANK_NONE;
    }
    const bool factory = is_factory_address(address7);
    const bool mostly_text = evidence->letters * 2 > evidence->bytes;
    if (evidence->commands && evidence->commands >= evidence->strays &&
        (mostly_text || evidence->bytes <= evidence->commands * MOST_BYTES_PER_COMMAND)) {
        return factory ? RANK_COMMANDS_AT_FACTORY_ADDRESS : RANK_COMMANDS;
    }
    if (factory) {
        return mostly_text ? RANK_TEXT_AT_FACTORY_ADDRESS : RANK_FACTORY_ADDRESS;
    }
    const bool only_text =
        evidence->bytes >= LEAST_TEXT_BYTES && evidence->letters * 5 >= evidence->bytes * 4;
    return only_text ? RANK_TEXT : RANK_NONE;
}

/* Follows changes of address backwards. A target had no traffic yet, so there is no cycle. */
static uint8_t first_address(const OrbLocator *locator, size_t address7)
{
    while (locator->addresses[address7].has_origin) {
        address7 = locator->addresses[address7].origin;
    }
    return (uint8_t)address7;
}

OrbBasis orb_locator_best(const OrbLocator *locator, uint8_t *address7)
{
    Rank best = RANK_NONE;
    uint64_t best_commands = 0;
    bool contested = false;
    for (size_t address = 0; address < ORB_I2C_ADDRESS_COUNT; address++) {
        const OrbAddressEvidence *evidence = &locator->addresses[address];
        const Rank rank = rank_of(evidence, address);
        contested |= rank >= RANK_COMMANDS && best >= RANK_COMMANDS &&
                     first_address(locator, address) != *address7;
        /* Twice as many, so that two displays do not take turns in the lead. */
        if (rank > best || (rank && rank == best && evidence->commands > best_commands * 2)) {
            best = rank;
            best_commands = evidence->commands;
            *address7 = first_address(locator, address);
        }
    }
    if (best == RANK_NONE) {
        return ORB_BASIS_NONE;
    }
    const bool sure = best == RANK_COMMANDS_AT_FACTORY_ADDRESS ||
                      (best == RANK_COMMANDS && best_commands >= CONVINCING_COMMANDS);
    return sure && !contested ? ORB_BASIS_MEASURED : ORB_BASIS_GUESS;
}
