#include "decoders/capture/waveform/byte_reader.h"

#include <string.h>

/* Reads until `wanted` bytes are at hand, or to the end. */
static bool fill(OrbByteReader *reader, size_t wanted, GError **error)
{
    reader->end -= reader->next;
    memmove(reader->buffer, reader->buffer + reader->next, reader->end);
    reader->next = 0;
    for (size_t length = 1; length > 0 && reader->end < wanted; reader->end += length) {
        uint8_t *room = reader->buffer + reader->end;
        const size_t capacity = sizeof reader->buffer - reader->end;
        if (reader->entry ? !orb_entry_read(reader->entry, room, capacity, &length, error)
                          : !orb_input_read(reader->input, room, capacity, &length, error)) {
            return false;
        }
    }
    return true;
}

const uint8_t *orb_byte_reader_take(OrbByteReader *reader, size_t length, GError **error)
{
    if (reader->end - reader->next < length && !fill(reader, length, error)) {
        return NULL;
    }
    if (reader->end - reader->next < length) {
        reader->offset += reader->end;
        orb_byte_reader_fail(reader, error, "the file is cut short");
        return NULL;
    }
    reader->next += length;
    reader->offset += length;
    return reader->buffer + reader->next - length;
}

bool orb_byte_reader_finish(OrbByteReader *reader, GError **error)
{
    return fill(reader, 1, error) &&
           (reader->end == 0 ||
            orb_byte_reader_fail(reader, error, "more data follows than the header counts"));
}

bool orb_byte_reader_fail(const OrbByteReader *reader, GError **error, const char *message)
{
    if (reader->entry) {
        return orb_input_fail(reader->input, error, "entry %s, byte %" G_GUINT64_FORMAT ": %s",
                              reader->entry_name, reader->offset, message);
    }
    return orb_input_fail(reader->input, error, "byte %" G_GUINT64_FORMAT ": %s", reader->offset,
                          message);
}
