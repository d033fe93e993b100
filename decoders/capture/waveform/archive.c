#include "decoders/capture/waveform/archive.h"

#include "decoders/capture/waveform/zip_index.h"

#include <fcntl.h>
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <string.h>
#include <unistd.h>
#include <zip.h>

enum {
    PACKED_BUFFER_SIZE = 32 * 1024
};

struct OrbArchive {
    OrbInput *input;
    int fd;
    zip_t *zip;
    GHashTable *salvaged; /* if `zip` is NULL */
};

struct OrbEntry {
    OrbArchive *archive;
    char *name;
    OrbZipEntry facts;
    zip_file_t *file; /* NULL in a salvaged archive */
    uint64_t packed_done;
    uint64_t done;
    uint32_t crc;
    bool ended;
    const char *damage; /* reported once the data before it has been given */
    struct inflate_state inflater;
    uint8_t packed[PACKED_BUFFER_SIZE];
};

OrbArchive *orb_archive_open(OrbInput *input, GError **error)
{
    const int fd = orb_input_seekable(input, error);
    if (fd < 0 || !orb_zip_check_limits(input, fd, error)) {
        return NULL;
    }
    OrbArchive *archive = g_new0(OrbArchive, 1);
    archive->input = input;
    archive->fd = fd;
    const int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    archive->zip = copy >= 0 ? zip_fdopen(copy, 0, NULL) : NULL;
    if (!archive->zip) {
        if (copy >= 0) {
            close(copy);
        }
        archive->salvaged = orb_zip_salvage(fd);
    }
    return archive;
}

void orb_archive_free(OrbArchive *archive)
{
    if (!archive) {
        return;
    }
    g_clear_pointer(&archive->zip, zip_discard);
    g_clear_pointer(&archive->salvaged, g_hash_table_unref);
    g_free(archive);
}

bool orb_archive_is_whole(const OrbArchive *archive, GError **error)
{
    return archive->zip ||
           orb_input_fail(archive->input, error,
                          "byte %" G_GUINT64_FORMAT ": the file ends without a valid ZIP "
                          "directory; it is cut short or damaged",
                          orb_input_file_size(archive->input));
}

bool orb_archive_has(const OrbArchive *archive, const char *name)
{
    return archive->zip ? zip_name_locate(archive->zip, name, 0) >= 0
                        : g_hash_table_contains(archive->salvaged, name);
}

size_t orb_archive_count(const OrbArchive *archive, const char *prefix)
{
    size_t count = 0;
    if (archive->zip) {
        for (zip_int64_t i = zip_get_num_entries(archive->zip, 0) - 1; i >= 0; i--) {
            const char *name = zip_get_name(archive->zip, (zip_uint64_t)i, ZIP_FL_ENC_RAW);
            count += name && g_str_has_prefix(name, prefix);
        }
        return count;
    }
    GHashTableIter entries;
    g_hash_table_iter_init(&entries, archive->salvaged);
    for (void *name; g_hash_table_iter_next(&entries, &name, NULL);) {
        count += g_str_has_prefix(name, prefix) != 0;
    }
    return count;
}

/* Returns what is wrong, or NULL. */
static const char *locate(OrbEntry *entry)
{
    const OrbArchive *archive = entry->archive;
    if (!orb_archive_has(archive, entry->name)) {
        return "it is missing";
    }
    if (!archive->zip) {
        entry->facts = *(OrbZipEntry *)g_hash_table_lookup(archive->salvaged, entry->name);
        return NULL;
    }
    zip_stat_t status;
    if (zip_stat(archive->zip, entry->name, 0, &status) != 0 ||
        !(entry->file = zip_fopen(archive->zip, entry->name, ZIP_FL_COMPRESSED))) {
        return zip_strerror(archive->zip);
    }
    entry->facts = (OrbZipEntry){status.comp_method, status.crc, status.size, status.comp_size, 0};
    return NULL;
}

OrbEntry *orb_entry_open(OrbArchive *archive, const char *name, GError **error)
{
    /* Not cleared as a whole: some writers store a capture as many thousand small entries. */
    g_autoptr(OrbEntry) entry = g_malloc(sizeof *entry);
    memset(entry, 0, offsetof(OrbEntry, inflater));
    entry->archive = archive;
    entry->name = g_strdup(name);
    const char *fault = locate(entry);
    if (!fault && entry->facts.method != ZIP_CM_STORE && entry->facts.method != ZIP_CM_DEFLATE) {
        fault = "it is packed by a method other than deflate";
    }
    if (fault) {
        if (orb_archive_is_whole(archive, error)) {
            orb_input_fail(archive->input, error, "cannot read the entry %s: %s", name, fault);
        }
        return NULL;
    }
    isal_inflate_init(&entry->inflater);
    return g_steal_pointer(&entry);
}

void orb_entry_free(OrbEntry *entry)
{
    if (!entry) {
        return;
    }
    g_clear_pointer(&entry->file, zip_fclose);
    g_free(entry->name);
    g_free(entry);
}

static size_t read_packed(OrbEntry *entry, uint8_t *buffer, size_t capacity)
{
    const size_t wanted = (size_t)MIN(capacity, entry->facts.packed_size - entry->packed_done);
    const int64_t count = entry->file ? zip_fread(entry->file, buffer, wanted)
                                      : pread(entry->archive->fd, buffer, wanted,
                                              (off_t)(entry->facts.offset + entry->packed_done));
    const size_t length = count > 0 ? (size_t)count : 0;
    entry->packed_done += length;
    orb_input_advance(entry->archive->input, length);
    return length;
}

static size_t inflate_some(OrbEntry *entry, uint8_t *buffer, size_t capacity)
{
    struct inflate_state *inflater = &entry->inflater;
    inflater->next_out = buffer;
    inflater->avail_out = (uint32_t)capacity;
    while (inflater->avail_out > 0 && !entry->ended && !entry->damage) {
        if (inflater->avail_in == 0) {
            inflater->next_in = entry->packed;
            inflater->avail_in = (uint32_t)read_packed(entry, entry->packed, sizeof entry->packed);
        }
        const bool is_starved = inflater->avail_in == 0;
        const uint32_t room = inflater->avail_out;
        if (isal_inflate(inflater) != ISAL_DECOMP_OK) {
            entry->damage = "the packed data is damaged";
        } else if (inflater->block_state == ISAL_BLOCK_FINISH) {
            entry->ended = true;
        } else if (is_starved && inflater->avail_out == room) {
            entry->damage = "the packed data is cut short";
        }
    }
    return capacity - inflater->avail_out;
}

static const char *check_whole(const OrbEntry *entry)
{
    if (entry->facts.size == ORB_ZIP_SIZE_UNKNOWN) {
        return NULL;
    }
    if (entry->done != entry->facts.size) {
        return "the entry is cut short or damaged, for it has not the size that the archive states";
    }
    return entry->crc == entry->facts.crc
               ? NULL
               : "the CRC is wrong, so the entry is damaged and what came from it may be wrong";
}

bool orb_entry_read(OrbEntry *entry, uint8_t *buffer, size_t capacity, size_t *length,
                    GError **error)
{
    *length = entry->facts.method == ZIP_CM_STORE ? read_packed(entry, buffer, capacity)
                                                  : inflate_some(entry, buffer, capacity);
    entry->crc = crc32_gzip_refl(entry->crc, buffer, *length);
    entry->done += *length;
    const char *damage = *length > 0 ? NULL : entry->damage ? entry->damage : check_whole(entry);
    return !damage ||
           orb_input_fail(entry->archive->input, error, "entry %s, byte %" G_GUINT64_FORMAT ": %s",
                          entry->name, entry->done, damage);
}

GString *orb_archive_load(OrbArchive *archive, const char *name, size_t limit_mib, GError **error)
{
    g_autoptr(OrbEntry) entry = orb_entry_open(archive, name, error);
    g_autoptr(GString) text = g_string_new(NULL);
    uint8_t buffer[4096];
    size_t length;
    while (entry && orb_entry_read(entry, buffer, sizeof buffer, &length, error)) {
        if (length == 0) {
            return g_steal_pointer(&text);
        }
        g_string_append_len(text, (const char *)buffer, (gssize)length);
        if (text->len > limit_mib << 20) {
            orb_input_fail(archive->input, error,
                           "the entry %s is larger than the limit of %zu MiB", name, limit_mib);
            break;
        }
    }
    return NULL;
}
