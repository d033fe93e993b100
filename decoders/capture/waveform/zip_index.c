#include "decoders/capture/waveform/zip_index.h"

#include "decoders/capture/waveform/little_endian.h"

#include <unistd.h>

/* Offsets in the records of PKWARE's APPNOTE.TXT. */
enum {
    LOCAL_FLAGS = 6,
    LOCAL_METHOD = 8,
    LOCAL_CRC = 14,
    LOCAL_PACKED_SIZE = 18,
    LOCAL_SIZE = 22,
    LOCAL_NAME_LENGTH = 26,
    LOCAL_EXTRA_LENGTH = 28,
    LOCAL_NAME = 30,
    SIZES_FOLLOW_DATA = 1 << 3,

    END_ENTRIES = 10,
    END_DIRECTORY_SIZE = 12,
    END_LENGTH = 22,
    END64_ENTRIES = 32,
    END64_DIRECTORY_SIZE = 40,
    END64_LENGTH = 56,
    LOCATOR_OFFSET = 8,
    LOCATOR_LENGTH = 20,

    SIGNATURE_LENGTH = 4,
    TAIL_SIZE = UINT16_MAX + END_LENGTH + LOCATOR_LENGTH,
    NAME_LIMIT = 64,
};

static bool has_signature(const uint8_t *record, const char *signature)
{
    return memcmp(record, signature, SIGNATURE_LENGTH) == 0;
}

static char *copy_name(const uint8_t *header, size_t length)
{
    if (length <= LOCAL_NAME) {
        return g_strdup("");
    }
    return g_strndup((const char *)header + LOCAL_NAME,
                     MIN(orb_le16(header + LOCAL_NAME_LENGTH), length - LOCAL_NAME));
}

bool orb_zip_probe(OrbBytes head, char **name)
{
    if (head.length < SIGNATURE_LENGTH || !has_signature(head.data, "PK\3\4")) {
        return false;
    }
    *name = copy_name(head.data, head.length);
    return true;
}

static bool is_too_large(int fd, const uint8_t *end, bool has_room_for_locator)
{
    uint64_t entries = orb_le16(end + END_ENTRIES);
    uint64_t size = orb_le32(end + END_DIRECTORY_SIZE);
    uint8_t end64[END64_LENGTH];
    if (has_room_for_locator && has_signature(end - LOCATOR_LENGTH, "PK\6\7") &&
        pread(fd, end64, sizeof end64, (off_t)orb_le64(end - LOCATOR_LENGTH + LOCATOR_OFFSET)) ==
            sizeof end64) {
        entries = orb_le64(end64 + END64_ENTRIES);
        size = orb_le64(end64 + END64_DIRECTORY_SIZE);
    }
    return entries > ORB_ARCHIVE_ENTRY_LIMIT || size > ORB_ARCHIVE_DIRECTORY_LIMIT;
}

bool orb_zip_check_limits(const OrbInput *input, int fd, GError **error)
{
    const uint64_t file_size = orb_input_file_size(input);
    const size_t wanted = (size_t)MIN(file_size, TAIL_SIZE);
    g_autofree uint8_t *tail = g_malloc(TAIL_SIZE);
    const ssize_t length = pread(fd, tail, wanted, (off_t)(file_size - wanted));
    for (ssize_t i = length - END_LENGTH; i >= 0; i--) {
        if (has_signature(tail + i, "PK\5\6")) {
            return !is_too_large(fd, tail + i, i >= LOCATOR_LENGTH) ||
                   orb_input_fail(input, error,
                                  "the archive's directory is past the limit of %d entries or "
                                  "%d MiB; save a shorter part of the capture",
                                  ORB_ARCHIVE_ENTRY_LIMIT, ORB_ARCHIVE_DIRECTORY_LIMIT >> 20);
        }
    }
    return true;
}

GHashTable *orb_zip_salvage(int fd)
{
    GHashTable *entries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    uint64_t offset = 0;
    for (int count = 0; count < ORB_ARCHIVE_ENTRY_LIMIT; count++) {
        uint8_t header[LOCAL_NAME + NAME_LIMIT];
        const ssize_t length = pread(fd, header, sizeof header, (off_t)offset);
        if (length < LOCAL_NAME || !has_signature(header, "PK\3\4")) {
            break;
        }
        const bool is_sized = !(orb_le16(header + LOCAL_FLAGS) & SIZES_FOLLOW_DATA) &&
                              orb_le32(header + LOCAL_SIZE) != UINT32_MAX;
        const OrbZipEntry entry = {
            .method = orb_le16(header + LOCAL_METHOD),
            .crc = orb_le32(header + LOCAL_CRC),
            .size = is_sized ? orb_le32(header + LOCAL_SIZE) : ORB_ZIP_SIZE_UNKNOWN,
            .packed_size = is_sized ? orb_le32(header + LOCAL_PACKED_SIZE) : ORB_ZIP_SIZE_UNKNOWN,
            .offset = offset + LOCAL_NAME + orb_le16(header + LOCAL_NAME_LENGTH) +
                      orb_le16(header + LOCAL_EXTRA_LENGTH),
        };
        g_hash_table_insert(entries, copy_name(header, (size_t)length),
                            g_memdup2(&entry, sizeof entry));
        if (!is_sized) {
            break;
        }
        offset = entry.offset + entry.packed_size;
    }
    return entries;
}
