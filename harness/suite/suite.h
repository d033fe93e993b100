/* Every vector that a run may choose from: the built-in ones and the user's. */
#pragma once

#include "harness/suite/routines.h"

typedef struct OrbSuite OrbSuite;

/*
 * `paths` ends in NULL, or is NULL. Each is a vector file, or a folder that is searched for them.
 * Once loaded, a suite may be read from any thread.
 */
OrbSuite *orb_suite_load(const char *const *paths, GError **error);

void orb_suite_free(OrbSuite *suite);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbSuite, orb_suite_free)

/* Each OrbVector once; and those of one model in running order, framing probes first. */
const GPtrArray *orb_suite_vectors(const OrbSuite *suite);
const GPtrArray *orb_suite_cases(const OrbSuite *suite, const OrbModel *model);

/* NULL if the model has no such vector. */
const OrbVector *orb_suite_find(const OrbSuite *suite, const OrbModel *model, const char *id);

const OrbRoutines *orb_suite_routines(const OrbSuite *suite, const OrbModel *model);

/* The array of vectors/questions.json. */
const json_t *orb_suite_questions(const OrbSuite *suite);

/* The SHA-256 of the files' contents, whatever their encoding and layout. The caller frees it. */
char *orb_suite_hash(const OrbSuite *suite);
