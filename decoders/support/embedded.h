/* The files of vectors/ and reports/assets/, compiled into the program. */
#pragma once

typedef struct {
    const char *path; /* from the top of the source tree, such as "vectors/questions.json" */
    const char *text; /* ends in a NUL, which `end` points to */
    const char *end;
} OrbEmbeddedFile;

/* Sorted by path; the last entry's path is NULL. */
extern const OrbEmbeddedFile orb_embedded_files[];

/* NULL if there is no such file. */
const OrbEmbeddedFile *orb_embedded_find(const char *path);
