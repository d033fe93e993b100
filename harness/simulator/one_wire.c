#include "harness/simulator/one_wire.h"

#include "decoders/protocol/model.h"

#include <limits.h>
#include <string.h>

enum {
    PACKET_TYPE = 0x31,
    CRC_POLYNOMIAL = 0x8C, /* x^8 + x^5 + x^4 + 1, least significant bit first */
    MAX_RECEIVED_BYTES = 32,
};

typedef enum {
    SUCCESS,
    UNKNOWN_COMMAND,
    NO_DEVICES,
} Status;

typedef enum {
    FLAG_RESET = 1 << 0,
    FLAG_CHECK_CRC = 1 << 1,
    FLAG_ADD_CRC = 1 << 3,
} Flag;

typedef enum {
    READ_ROM = 0x33,
    MATCH_ROM = 0x55,
    SKIP_ROM = 0xCC,
    READ_SCRATCHPAD = 0xBE,
} DeviceCommand;

uint8_t orb_one_wire_crc8(const uint8_t *bytes, size_t length)
{
    uint8_t crc = 0;
    for (size_t i = 0; i < length; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < CHAR_BIT; bit++) {
            crc = crc & 1 ? crc >> 1 ^ CRC_POLYNOMIAL : crc >> 1;
        }
    }
    return crc;
}

/* The length counts the status and the data, but not the type. */
static void add_packet(GByteArray *reply, Status status, const uint8_t *data, size_t length,
                       bool more)
{
    const uint8_t size = (uint8_t)((length + 1) | (more ? ORB_ONE_WIRE_MORE_FLAG : 0));
    const uint8_t header[] = {0x23, 0x2A, size, PACKET_TYPE, (uint8_t)status};
    g_byte_array_append(reply, header, sizeof header);
    g_byte_array_append(reply, data, (guint)length);
}

static void search(OrbOneWireBus *bus, GByteArray *reply)
{
    uint8_t found[ORB_ONE_WIRE_ROM_BYTES + 1] = {0};
    if (bus->device_count == 0) {
        add_packet(reply, NO_DEVICES, found, sizeof found, false);
    }
    for (size_t i = 0; i < bus->device_count; i++) {
        memcpy(found, bus->devices[i].rom, ORB_ONE_WIRE_ROM_BYTES);
        found[ORB_ONE_WIRE_ROM_BYTES] = orb_one_wire_crc8(found, ORB_ONE_WIRE_ROM_BYTES);
        add_packet(reply, SUCCESS, found, sizeof found, i + 1 < bus->device_count);
    }
    bus->phase = ORB_ONE_WIRE_AWAITS_RESET;
}

static void enter(OrbOneWireBus *bus, OrbOneWirePhase phase)
{
    bus->phase = phase;
    bus->progress = 0;
}

static void match_address_byte(OrbOneWireBus *bus, uint8_t byte)
{
    for (size_t i = 0; i < bus->device_count; i++) {
        if (bus->devices[i].rom[bus->progress] != byte) {
            bus->selected &= ~(1U << i);
        }
    }
    if (++bus->progress == ORB_ONE_WIRE_ROM_BYTES) {
        enter(bus, ORB_ONE_WIRE_AWAITS_FUNCTION);
    }
}

static void write_byte(OrbOneWireBus *bus, uint8_t byte)
{
    const bool rom_command = bus->phase == ORB_ONE_WIRE_AWAITS_ROM_COMMAND;
    if (bus->phase == ORB_ONE_WIRE_AWAITS_ADDRESS) {
        match_address_byte(bus, byte);
    } else if (rom_command && byte == READ_ROM) {
        enter(bus, ORB_ONE_WIRE_SENDS_ROM);
    } else if (rom_command && byte == MATCH_ROM) {
        enter(bus, ORB_ONE_WIRE_AWAITS_ADDRESS);
    } else if (rom_command && byte == SKIP_ROM) {
        enter(bus, ORB_ONE_WIRE_AWAITS_FUNCTION);
    } else if (bus->phase == ORB_ONE_WIRE_AWAITS_FUNCTION && byte == READ_SCRATCHPAD) {
        enter(bus, ORB_ONE_WIRE_SENDS_SCRATCHPAD);
    } else {
        enter(bus, ORB_ONE_WIRE_AWAITS_RESET);
    }
}

/* The line idles high, and any selected device may pull it low. */
static bool read_bit(OrbOneWireBus *bus)
{
    const bool from_rom = bus->phase == ORB_ONE_WIRE_SENDS_ROM;
    if (!from_rom && bus->phase != ORB_ONE_WIRE_SENDS_SCRATCHPAD) {
        return true;
    }
    const size_t index = bus->progress / CHAR_BIT;
    unsigned line = UINT8_MAX;
    for (size_t i = 0; i < bus->device_count; i++) {
        const OrbOneWireDevice *device = &bus->devices[i];
        if (bus->selected >> i & 1 && (from_rom || index < device->scratchpad_length)) {
            line &= from_rom ? device->rom[index] : device->scratchpad[index];
        }
    }
    const bool level = line >> bus->progress % CHAR_BIT & 1;
    if (++bus->progress / CHAR_BIT == ORB_ONE_WIRE_ROM_BYTES && from_rom) {
        enter(bus, ORB_ONE_WIRE_AWAITS_FUNCTION);
    }
    return level;
}

/* The manuals do not give the answer. Ours is the status, the bytes read and, as in a search, the
 * CRC. */
static void transact(OrbOneWireBus *bus, const uint8_t *fields, GByteArray *reply)
{
    const uint8_t flags = fields[0];
    const size_t sent_bytes = fields[1] / CHAR_BIT; /* no device acts on part of a byte */
    const size_t wanted_bits = fields[2];
    const uint8_t *data = fields + 3;
    if (flags & FLAG_RESET) {
        bus->selected = UINT32_MAX;
        enter(bus, ORB_ONE_WIRE_AWAITS_ROM_COMMAND);
    }
    if (flags & FLAG_RESET && bus->device_count == 0) {
        add_packet(reply, NO_DEVICES, data, 0, false);
        return;
    }
    for (size_t i = 0; i < sent_bytes; i++) {
        write_byte(bus, data[i]);
    }
    if (flags & FLAG_ADD_CRC) {
        write_byte(bus, orb_one_wire_crc8(data, sent_bytes));
    }
    uint8_t received[MAX_RECEIVED_BYTES + 1] = {0};
    for (size_t bit = 0; bit < wanted_bits; bit++) {
        received[bit / CHAR_BIT] |= (uint8_t)(read_bit(bus) << bit % CHAR_BIT);
    }
    const size_t length = (wanted_bits + CHAR_BIT - 1) / CHAR_BIT;
    received[length] = orb_one_wire_crc8(received, length);
    add_packet(reply, SUCCESS, received, flags & FLAG_CHECK_CRC ? length + 1 : length, false);
}

void orb_one_wire_perform(OrbOneWireBus *bus, const uint8_t *arguments, GByteArray *reply)
{
    if (arguments[0] == ORB_ONE_WIRE_SEARCH) {
        search(bus, reply);
    } else if (arguments[0] == ORB_ONE_WIRE_TRANSACTION) {
        transact(bus, arguments + 1, reply);
    } else {
        add_packet(reply, UNKNOWN_COMMAND, arguments, 0, false);
    }
}
