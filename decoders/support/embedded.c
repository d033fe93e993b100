#include "decoders/support/embedded.h"

#include <string.h>

const OrbEmbeddedFile *orb_embedded_find(const char *path)
{
    for (const OrbEmbeddedFile *file = orb_embedded_files; file->path; file++) {
        if (strcmp(file->path, path) == 0) {
            return file;
        }
    }
    return NULL;
}
