#include "decoders/capture/log/strace_files.h"

#include <string.h>

enum {
    DESCRIPTORS_KEPT = 4096,
    PATH_KEPT = 256, /* bytes */
    /*
     * The log does not say which processes share or inherit descriptors. A device is therefore
     * also filed under this id, where any process finds it that has no descriptor of that number.
     */
    ANY_PROCESS = 0,
};

struct OrbTracedFiles {
    GHashTable *by_key;
};

static void clear_file(void *file)
{
    g_free(((OrbTracedFile *)file)->name);
}

static void release_file(void *file)
{
    g_rc_box_release_full(file, clear_file);
}

OrbTracedFiles *orb_traced_files_new(void)
{
    OrbTracedFiles *files = g_new(OrbTracedFiles, 1);
    files->by_key = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, release_file);
    return files;
}

void orb_traced_files_free(OrbTracedFiles *files)
{
    if (files) {
        g_hash_table_unref(files->by_key);
        g_free(files);
    }
}

static uint64_t key_of(uint32_t pid, uint32_t fd)
{
    return (uint64_t)fd << 32 | pid;
}

static OrbTracedFile *look_up(const OrbTracedFiles *files, uint32_t pid, uint32_t fd)
{
    return g_hash_table_lookup(files->by_key, &(uint64_t){key_of(pid, fd)});
}

static gboolean is_of_one_process(void *key, void *file G_GNUC_UNUSED, void *context G_GNUC_UNUSED)
{
    return (uint32_t) * (uint64_t *)key != ANY_PROCESS;
}

static void insert(OrbTracedFiles *files, uint32_t pid, uint32_t fd, OrbTracedFile *file)
{
    g_hash_table_insert(files->by_key, g_memdup2(&(uint64_t){key_of(pid, fd)}, sizeof(uint64_t)),
                        g_rc_box_acquire(file));
}

/* Takes over a reference. */
static OrbTracedFile *assign(OrbTracedFiles *files, uint32_t pid, uint32_t fd, OrbTracedFile *file)
{
    if (g_hash_table_size(files->by_key) >= DESCRIPTORS_KEPT &&
        g_hash_table_foreach_remove(files->by_key, is_of_one_process, NULL) <
            DESCRIPTORS_KEPT / 2) {
        g_hash_table_remove_all(files->by_key);
    }
    insert(files, pid, fd, file);
    if (!file->has_path || g_str_has_prefix(file->name, "/dev/") ||
        !look_up(files, ANY_PROCESS, fd)) {
        insert(files, ANY_PROCESS, fd, file);
    }
    release_file(file);
    return file;
}

static OrbTracedFile *new_file(uint32_t fd, const char *path)
{
    OrbTracedFile *file = g_rc_box_new0(OrbTracedFile);
    file->has_path = *path != '\0';
    file->name = *path ? g_utf8_make_valid(path, (gssize)strnlen(path, PATH_KEPT))
                       : g_strdup_printf("%u", fd);
    return file;
}

OrbTracedFile *orb_traced_files_get(OrbTracedFiles *files, uint32_t pid, uint32_t fd,
                                    const char *path)
{
    OrbTracedFile *file = look_up(files, pid, fd);
    file = file ? file : look_up(files, ANY_PROCESS, fd);
    if (file && (!*path || strncmp(file->name, path, PATH_KEPT) == 0)) {
        return file;
    }
    return assign(files, pid, fd, new_file(fd, path));
}

void orb_traced_files_open(OrbTracedFiles *files, uint32_t pid, uint32_t fd, const char *path)
{
    assign(files, pid, fd, new_file(fd, path));
}

void orb_traced_files_duplicate(OrbTracedFiles *files, uint32_t pid, uint32_t old_fd,
                                uint32_t new_fd)
{
    assign(files, pid, new_fd, g_rc_box_acquire(orb_traced_files_get(files, pid, old_fd, "")));
}

void orb_traced_files_close(OrbTracedFiles *files, uint32_t pid, uint32_t fd)
{
    if (look_up(files, pid, fd) == look_up(files, ANY_PROCESS, fd)) {
        g_hash_table_remove(files->by_key, &(uint64_t){key_of(ANY_PROCESS, fd)});
    }
    g_hash_table_remove(files->by_key, &(uint64_t){key_of(pid, fd)});
}
