/* A display's non-volatile memory in a file: vectors/schemas/state.schema.json. */
#pragma once

#include "decoders/support/document.h"
#include "harness/simulator/simulator.h"

typedef struct {
    const char *path;
    OrbMemory saved;
} OrbStateFile;

/*
 * Loads `path` into the simulator, or creates it if there is none. A file that is damaged, or is of
 * another model, is ORB_ERROR_INPUT and is left alone. `path` must outlive `file`.
 */
bool orb_state_file_open(OrbStateFile *file, const char *path, OrbSimulator *simulator,
                         GError **error);

/* Replaces the file, atomically, if the memory has changed. */
bool orb_state_file_update(OrbStateFile *file, const OrbDisplay *display, GError **error);

/* The caller drops the result. */
json_t *orb_state_to_json(const OrbModel *model, const OrbMemory *memory);

/* `document` has passed the schema. `memory` holds the factory's contents when this is called. */
bool orb_state_from_document(const OrbDocument *document, const OrbModel *model, OrbMemory *memory,
                             GError **error);
