#include "decoders/bus/frame.h"

#include <glib.h>
#include <string.h>

/* In the order of OrbParity. */
static const char PARITY_LETTERS[] = "neo";

bool orb_frame_parse(const char *text, OrbFrame *frame)
{
    if (strlen(text) != 3 || !strchr("5678", text[0]) || !strchr("12", text[2])) {
        return false;
    }
    const char *parity = strchr(PARITY_LETTERS, g_ascii_tolower(text[1]));
    if (!parity) {
        return false;
    }
    *frame = (OrbFrame){.data_bits = (uint8_t)(text[0] - '0'),
                        .parity = (OrbParity)(parity - PARITY_LETTERS),
                        .stop_bits = (uint8_t)(text[2] - '0')};
    return true;
}

OrbFrameName orb_frame_name(OrbFrame frame)
{
    return (OrbFrameName){{(char)('0' + frame.data_bits), PARITY_LETTERS[frame.parity],
                           (char)('0' + frame.stop_bits), '\0'}};
}

unsigned orb_frame_stop_position(OrbFrame frame)
{
    return 1U + frame.data_bits + (frame.parity != ORB_PARITY_NONE);
}
