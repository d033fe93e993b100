#include "decoders/support/output.h"

#include "decoders/support/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct OrbOutput {
    FILE *stream;
    char *name;
    char *final_path;
    char *temporary_path; /* NULL when writing in place */
};

static bool fail_with_errno(const OrbOutput *output, GError **error)
{
    const int cause = errno ? errno : EIO;
    return orb_fail(error, cause == EPIPE ? ORB_ERROR_CLOSED : ORB_ERROR_INPUT,
                    "%s: cannot write: %s", output->name, g_strerror(cause));
}

/* GLib's atomic replacement takes a whole buffer, and reports must stream. */
static FILE *open_temporary(OrbOutput *output, const struct stat *existing)
{
    char *resolved = realpath(output->name, NULL);
    output->final_path = g_strdup(resolved ? resolved : output->name);
    free(resolved);

    g_autofree char *path = g_strconcat(output->final_path, ".part-XXXXXX", NULL);
    const int mode = existing ? (int)(existing->st_mode & 0777) : 0666;
    const int descriptor = g_mkstemp_full(path, O_WRONLY | O_CLOEXEC, mode);
    if (descriptor < 0) {
        return NULL;
    }
    output->temporary_path = g_steal_pointer(&path);
    return fdopen(descriptor, "w");
}

bool orb_output_is_stdout(const char *path)
{
    return g_strcmp0(path, "-") == 0 || g_strcmp0(path, "/dev/stdout") == 0;
}

OrbOutput *orb_output_open(const char *path, GError **error)
{
    g_autoptr(OrbOutput) output = g_new0(OrbOutput, 1);
    if (orb_output_is_stdout(path)) {
        output->name = g_strdup("standard output");
        output->stream = stdout;
        return g_steal_pointer(&output);
    }

    output->name = g_strdup(path);
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    output->stream = exists && !S_ISREG(status.st_mode)
                         ? fopen(path, "we")
                         : open_temporary(output, exists ? &status : NULL);
    if (!output->stream) {
        fail_with_errno(output, error);
        return NULL;
    }
    return g_steal_pointer(&output);
}

FILE *orb_output_stream(const OrbOutput *output)
{
    return output->stream;
}

static void sync_directory_of(const char *path)
{
    g_autofree char *directory = g_path_get_dirname(path);
    const int descriptor = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

bool orb_output_commit(OrbOutput *output, GError **error)
{
    if (fflush(output->stream) != 0 || ferror(output->stream)) {
        return fail_with_errno(output, error);
    }
    if (!output->temporary_path) {
        return true;
    }
    if (fsync(fileno(output->stream)) != 0 || fclose(g_steal_pointer(&output->stream)) != 0 ||
        rename(output->temporary_path, output->final_path) != 0) {
        return fail_with_errno(output, error);
    }
    g_clear_pointer(&output->temporary_path, g_free);
    sync_directory_of(output->final_path);
    return true;
}

void orb_output_free(OrbOutput *output)
{
    if (!output) {
        return;
    }
    if (output->stream && output->stream != stdout) {
        fclose(output->stream);
    }
    if (output->temporary_path) {
        unlink(output->temporary_path);
    }
    g_free(output->temporary_path);
    g_free(output->final_path);
    g_free(output->name);
    g_free(output);
}

bool orb_output_write_json(const char *path, const json_t *value, GError **error)
{
    g_autoptr(OrbOutput) output = orb_output_open(path, error);
    if (!output) {
        return false;
    }
    if (json_dumpf(value, output->stream, JSON_INDENT(1) | JSON_REAL_PRECISION(12)) != 0) {
        return fail_with_errno(output, error);
    }
    fputc('\n', output->stream);
    return orb_output_commit(output, error);
}
