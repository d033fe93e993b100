#include "decoders/capture/spool.h"

#include "decoders/support/error.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum {
    MEMORY_SIZE = 64 * 1024
};

/* The file holds the older bytes, and `recent` those written since. */
struct OrbSpool {
    int fd;
    uint64_t file_size;
    GByteArray *recent;
};

static bool fail_temporary(GError **error, const char *verb)
{
    return orb_fail(error, ORB_ERROR_INPUT,
                    "cannot %s a temporary file in %s: %s; set TMPDIR to another folder", verb,
                    g_get_tmp_dir(), g_strerror(errno));
}

int orb_temporary_open(GError **error)
{
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), "orbcheck-XXXXXX", NULL);
    const int fd = g_mkstemp(path);
    if (fd < 0) {
        fail_temporary(error, "create");
        return -1;
    }
    unlink(path);
    return fd;
}

bool orb_temporary_write(int fd, const void *data, size_t length, GError **error)
{
    for (size_t done = 0; done < length;) {
        const ssize_t count =
            TEMP_FAILURE_RETRY(write(fd, (const char *)data + done, length - done));
        if (count < 0) {
            return fail_temporary(error, "write");
        }
        done += (size_t)count;
    }
    return true;
}

OrbSpool *orb_spool_new(void)
{
    OrbSpool *spool = g_new0(OrbSpool, 1);
    spool->fd = -1;
    spool->recent = g_byte_array_new();
    return spool;
}

void orb_spool_free(OrbSpool *spool)
{
    if (!spool) {
        return;
    }
    if (spool->fd >= 0) {
        close(spool->fd);
    }
    g_byte_array_unref(spool->recent);
    g_free(spool);
}

bool orb_spool_write(OrbSpool *spool, const void *data, size_t length, GError **error)
{
    GByteArray *recent = spool->recent;
    if (recent->len + length <= MEMORY_SIZE) {
        g_byte_array_append(recent, data, (guint)length);
        return true;
    }
    if (spool->fd < 0) {
        spool->fd = orb_temporary_open(error);
    }
    if (spool->fd < 0 || !orb_temporary_write(spool->fd, recent->data, recent->len, error) ||
        !orb_temporary_write(spool->fd, data, length, error)) {
        return false;
    }
    spool->file_size += recent->len + length;
    g_byte_array_set_size(recent, 0);
    return true;
}

bool orb_spool_read(const OrbSpool *spool, uint64_t offset, void *buffer, size_t capacity,
                    size_t *length, GError **error)
{
    *length = 0;
    while (*length < capacity && offset < spool->file_size) {
        const size_t wanted = (size_t)MIN(capacity - *length, spool->file_size - offset);
        const ssize_t count =
            TEMP_FAILURE_RETRY(pread(spool->fd, (char *)buffer + *length, wanted, (off_t)offset));
        if (count <= 0) {
            return fail_temporary(error, "read");
        }
        *length += (size_t)count;
        offset += (size_t)count;
    }
    if (*length < capacity && offset < spool->file_size + spool->recent->len) {
        const size_t start = (size_t)(offset - spool->file_size);
        const size_t count = MIN(capacity - *length, spool->recent->len - start);
        memcpy((char *)buffer + *length, spool->recent->data + start, count);
        *length += count;
    }
    return true;
}
