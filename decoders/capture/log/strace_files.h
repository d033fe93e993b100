/* What each descriptor of the traced processes stands for. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char *name; /* the path, or else the descriptor's number */
    bool has_path;
    bool was_written;
    bool has_address; /* set by the I2C_SLAVE ioctl */
    uint8_t address7;
} OrbTracedFile;

typedef struct OrbTracedFiles OrbTracedFiles;

OrbTracedFiles *orb_traced_files_new(void);
void orb_traced_files_free(OrbTracedFiles *files);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbTracedFiles, orb_traced_files_free)

/* Made if it is not known. `path` is what -y printed, or "". Valid until the next call here. */
OrbTracedFile *orb_traced_files_get(OrbTracedFiles *files, uint32_t pid, uint32_t fd,
                                    const char *path);

void orb_traced_files_open(OrbTracedFiles *files, uint32_t pid, uint32_t fd, const char *path);
void orb_traced_files_duplicate(OrbTracedFiles *files, uint32_t pid, uint32_t old_fd,
                                uint32_t new_fd);
void orb_traced_files_close(OrbTracedFiles *files, uint32_t pid, uint32_t fd);
