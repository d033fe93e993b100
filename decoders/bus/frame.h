/* The shape of a UART character. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    ORB_PARITY_NONE,
    ORB_PARITY_EVEN,
    ORB_PARITY_ODD,
} OrbParity;

typedef struct {
    uint8_t data_bits; /* 5 to 8 */
    OrbParity parity;
    uint8_t stop_bits; /* 1 or 2 */
} OrbFrame;

#define ORB_FRAME_8N1 ((OrbFrame){.data_bits = 8, .parity = ORB_PARITY_NONE, .stop_bits = 1})

typedef struct {
    char text[4];
} OrbFrameName;

/* Reads a name such as "8n1" or "7E2". */
bool orb_frame_parse(const char *text, OrbFrame *frame);

OrbFrameName orb_frame_name(OrbFrame frame);

/* The position of the first stop bit, the start bit being 0. */
unsigned orb_frame_stop_position(OrbFrame frame);
