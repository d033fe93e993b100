/* An output file that appears whole or not at all. */
#pragma once

#include <glib.h>
#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct OrbOutput OrbOutput;

/* "-" is standard output. Devices and pipes are written in place; links are followed. */
OrbOutput *orb_output_open(const char *path, GError **error);

/* Whether `path`, which may be NULL, names standard output. */
bool orb_output_is_stdout(const char *path);

FILE *orb_output_stream(const OrbOutput *output);

/* Flushes, syncs and replaces the file. After a failure an earlier file is still whole. */
bool orb_output_commit(OrbOutput *output, GError **error);

/* Throws away what was not committed. */
void orb_output_free(OrbOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbOutput, orb_output_free)

/* Opens, writes `value` indented, and commits. */
bool orb_output_write_json(const char *path, const json_t *value, GError **error);
