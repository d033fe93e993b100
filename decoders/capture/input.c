#include "decoders/capture/input.h"

#include "decoders/capture/edges.h"
#include "decoders/capture/spool.h"
#include "decoders/support/error.h"
#include "decoders/support/text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct OrbInput {
    char *name;
    char *path;
    int fd; /* -1 for memory */
    uint64_t file_size;
    OrbBytes memory; /* what is left of it */
    size_t chunk_size;
    uint8_t *head; /* NULL until it is asked for */
    size_t head_length;
    uint64_t offset;
    GMutex *offset_lock; /* a 32-bit ARM cannot store it in one step */
    bool at_end;
};

/* The file to start from in a folder that Saleae Logic exported, or NULL. */
static char *find_export(const char *folder)
{
    static const char *const kinds[] = {"digital", "analog"};
    for (size_t kind = 0; kind < G_N_ELEMENTS(kinds); kind++) {
        for (int channel = 0; channel <= ORB_SALEAE_CHANNEL_LIMIT; channel++) {
            g_autofree char *name = channel < ORB_SALEAE_CHANNEL_LIMIT
                                        ? g_strdup_printf("%s_%d.bin", kinds[kind], channel)
                                        : g_strdup_printf("%s.csv", kinds[kind]);
            g_autofree char *path = g_build_filename(folder, name, NULL);
            if (g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
                return g_steal_pointer(&path);
            }
        }
    }
    return NULL;
}

static OrbInput *new_input(const char *name)
{
    OrbInput *input = g_new0(OrbInput, 1);
    input->name = orb_text_printable(name);
    input->fd = -1;
    input->offset_lock = g_new(GMutex, 1);
    g_mutex_init(input->offset_lock);
    return input;
}

OrbInput *orb_input_open(const char *path, GError **error)
{
    const bool is_standard = strcmp(path, "-") == 0;
    const bool is_folder = !is_standard && g_file_test(path, G_FILE_TEST_IS_DIR);
    g_autofree char *export = is_folder ? find_export(path) : NULL;
    const char *file = export ? export : path;

    g_autoptr(OrbInput) input = new_input(is_standard ? "standard input" : file);
    if (is_folder && !export) {
        orb_input_fail(input, error,
                       "is a folder with no Saleae export in it (digital_N.bin or digital.csv); "
                       "name a capture file");
        return NULL;
    }
    input->fd = is_standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                            : open(file, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    struct stat status;
    if (input->fd < 0 || fstat(input->fd, &status) != 0) {
        orb_input_fail(input, error, "cannot open: %s", g_strerror(errno));
        return NULL;
    }
    if (S_ISREG(status.st_mode) && lseek(input->fd, 0, SEEK_CUR) == 0) {
        input->file_size = (uint64_t)status.st_size;
        input->path = is_standard ? NULL : g_strdup(file);
    }
    return g_steal_pointer(&input);
}

OrbInput *orb_input_from_memory(const char *name, const void *data, size_t length,
                                size_t chunk_size)
{
    OrbInput *input = new_input(name);
    input->memory = (OrbBytes){data, length};
    input->chunk_size = chunk_size;
    return input;
}

void orb_input_free(OrbInput *input)
{
    if (!input) {
        return;
    }
    if (input->fd >= 0) {
        close(input->fd);
    }
    g_mutex_clear(input->offset_lock);
    g_free(input->offset_lock);
    g_free(input->head);
    g_free(input->path);
    g_free(input->name);
    g_free(input);
}

const char *orb_input_name(const OrbInput *input)
{
    return input->name;
}

const char *orb_input_path(const OrbInput *input)
{
    return input->path;
}

uint64_t orb_input_file_size(const OrbInput *input)
{
    return input->file_size;
}

uint64_t orb_input_offset(const OrbInput *input)
{
    g_mutex_lock(input->offset_lock);
    const uint64_t offset = input->offset;
    g_mutex_unlock(input->offset_lock);
    return offset;
}

void orb_input_advance(OrbInput *input, size_t length)
{
    g_mutex_lock(input->offset_lock);
    input->offset += length;
    g_mutex_unlock(input->offset_lock);
}

static size_t read_memory(OrbInput *input, void *buffer, size_t capacity)
{
    const size_t length = MIN(capacity, input->memory.length);
    if (length > 0) {
        memcpy(buffer, input->memory.data, length);
        input->memory.data += length;
        input->memory.length -= length;
    }
    return length;
}

static bool read_source(OrbInput *input, void *buffer, size_t capacity, size_t *length,
                        GError **error)
{
    *length = 0;
    if (input->fd < 0) {
        *length = read_memory(input, buffer, capacity);
        return true;
    }
    while (!input->at_end) {
        const ssize_t count = read(input->fd, buffer, capacity);
        if (count >= 0) {
            *length = (size_t)count;
            input->at_end = count == 0;
            break;
        }
        if (errno == EAGAIN) {
            /* Whoever shares our standard input may have made it non-blocking. */
            poll(&(struct pollfd){.fd = input->fd, .events = POLLIN}, 1, -1);
        } else if (errno != EINTR) {
            return orb_input_fail(input, error, "byte %" G_GUINT64_FORMAT ": cannot read: %s",
                                  input->offset, g_strerror(errno));
        }
    }
    return true;
}

bool orb_input_peek(OrbInput *input, OrbBytes *head, GError **error)
{
    if (!input->head) {
        input->head = g_malloc(ORB_HEAD_SIZE);
        for (size_t count = 1; count > 0 && input->head_length < ORB_HEAD_SIZE;) {
            if (!read_source(input, input->head + input->head_length,
                             ORB_HEAD_SIZE - input->head_length, &count, error)) {
                return false;
            }
            input->head_length += count;
        }
    }
    *head = (OrbBytes){input->head, input->head_length};
    return true;
}

bool orb_input_read(OrbInput *input, void *buffer, size_t capacity, size_t *length, GError **error)
{
    const size_t wanted = input->chunk_size ? MIN(capacity, input->chunk_size) : capacity;
    if (input->offset < input->head_length) {
        *length = MIN(wanted, input->head_length - (size_t)input->offset);
        memcpy(buffer, input->head + input->offset, *length);
    } else if (!read_source(input, buffer, wanted, length, error)) {
        return false;
    }
    orb_input_advance(input, *length);
    return true;
}

bool orb_input_read_fully(OrbInput *input, void *buffer, size_t capacity, size_t *length,
                          GError **error)
{
    *length = 0;
    for (size_t count = 1; count > 0 && *length < capacity; *length += count) {
        if (!orb_input_read(input, (char *)buffer + *length, capacity - *length, &count, error)) {
            return false;
        }
    }
    return true;
}

static bool copy_rest(OrbInput *input, int fd, GError **error)
{
    g_autofree uint8_t *buffer = g_malloc(ORB_HEAD_SIZE);
    for (size_t length = 1; length > 0;) {
        if (!orb_input_read_fully(input, buffer, ORB_HEAD_SIZE, &length, error) ||
            !orb_temporary_write(fd, buffer, length, error)) {
            return false;
        }
    }
    return true;
}

int orb_input_seekable(OrbInput *input, GError **error)
{
    if (input->file_size > 0) {
        return input->fd;
    }
    const int copy = orb_temporary_open(error);
    if (copy < 0) {
        return -1;
    }
    if (!copy_rest(input, copy, error)) {
        close(copy);
        return -1;
    }
    if (input->fd >= 0) {
        close(input->fd);
    }
    input->fd = copy;
    input->file_size = input->offset;
    return copy;
}

bool orb_input_fail(const OrbInput *input, GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *printable = orb_text_printable(message);
    return orb_fail(error, ORB_ERROR_INPUT, "%s: %s", input->name, printable);
}
