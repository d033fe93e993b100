#include "decoders/capture/log/strace_transfer.h"

#include "decoders/capture/log/strace_call.h"
#include "decoders/capture/scan.h"

#include <string.h>

enum {
    ROW_BYTES = 16,
    GAP_IN_ROW = 2, /* blanks, after the eighth byte */
};

static void give(const OrbStraceTransfer *transfer, const uint8_t *bytes, size_t length)
{
    if (!transfer->stream->info.is_i2c) {
        orb_feed_bytes(transfer->feed, transfer->stream, transfer->from, bytes, length);
        return;
    }
    for (size_t i = 0; i < length; i++) {
        orb_feed_data(transfer->feed, transfer->stream, orb_value_exact(bytes[i]), ORB_ACK_GIVEN);
    }
}

bool orb_strace_transfer_take_dump(OrbStraceTransfer *transfer, const char *line)
{
    const char *next = line;
    uint64_t number;
    if (orb_scan_field(&next, "*", 10, &number)) {
        return orb_scan_literal(&next, "bytes in buffer");
    }
    if (!orb_scan_field(&next, "|", 16, &number)) {
        return false;
    }
    /* After a short write, the dump also holds the bytes that were not taken. */
    uint8_t byte;
    for (size_t i = 0; transfer->stream && i < ROW_BYTES && transfer->dumped < transfer->count &&
                       orb_scan_blanks(&next) <= GAP_IN_ROW && !g_str_has_prefix(next, "|");
         i++) {
        if (!orb_scan_byte(&next, 16, 2, &byte) || !g_ascii_isspace(*next)) {
            orb_feed_reject(transfer->feed, line, "a whole row of a dump");
            break;
        }
        give(transfer, &byte, 1);
        transfer->dumped++;
    }
    return true;
}

static void lose(const OrbStraceTransfer *transfer)
{
    orb_feed_lose(transfer->feed, transfer->stream, transfer->from,
                  "strace cut the data short, at 32 bytes unless told otherwise; trace again with "
                  "-s 65535");
}

static void give_strings(const OrbStraceTransfer *transfer)
{
    const uint8_t *bytes = transfer->bytes->data;
    uint64_t left = transfer->count;
    for (guint i = 0; i < transfer->buffers->len && left > 0; i++) {
        const OrbStraceBuffer *buffer = &g_array_index(transfer->buffers, OrbStraceBuffer, i);
        const uint64_t length = MIN(buffer->length, left);
        if (buffer->shown > 0) {
            give(transfer, bytes, (size_t)MIN(buffer->shown, length));
            bytes += buffer->shown;
        }
        if (buffer->shown < length) {
            lose(transfer);
        }
        left -= length;
    }
    if (left > 0) {
        lose(transfer);
    }
}

void orb_strace_transfer_finish(OrbStraceTransfer *transfer)
{
    if (transfer->stream) {
        orb_feed_set_line(transfer->feed, transfer->line);
        if (transfer->dumped == 0) {
            give_strings(transfer);
        } else if (transfer->dumped < transfer->count) {
            orb_feed_lose(transfer->feed, transfer->stream, transfer->from,
                          "rows of the call's dump are missing");
        }
        orb_feed_set_line(transfer->feed, 0);
        orb_feed_stop(transfer->feed, transfer->stream);
    }
    transfer->stream = NULL;
    transfer->dumped = 0;
    g_byte_array_set_size(transfer->bytes, 0);
    g_array_set_size(transfer->buffers, 0);
}
