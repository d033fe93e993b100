/* The layout of what a display sends of its own accord, and of a 1-Wire packet. */
#pragma once

enum {
    ORB_FLOW_ALMOST_FULL = 0xFE,
    ORB_FLOW_ALMOST_EMPTY = 0xFF,
};

enum {
    ORB_PACKET_PREAMBLE_1 = 0x23,
    ORB_PACKET_PREAMBLE_2 = 0x2A,
    ORB_PACKET_MORE_BIT = 0x80,
    ORB_PACKET_LENGTH_MASK = 0x7F,
    ORB_PACKET_LENGTH_AT = 2,
    ORB_PACKET_HEADER_BYTES = 4, /* the length leaves out the type byte too */
    ORB_PACKET_ERROR_AT = 4,
    ORB_PACKET_DATA_AT = 5,
    ORB_PACKET_ROM_BYTES = 8,
    ORB_PACKET_CRC_AT = ORB_PACKET_DATA_AT + ORB_PACKET_ROM_BYTES, /* in the reply to a search */
};

/* What a packet's error code means. */
const char *orb_packet_error_name(unsigned code);
