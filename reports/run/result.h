/* Reading a result document (docs/result-format.md). A missing key is never an error here. */
#pragma once

#include "decoders/protocol/model.h"
#include "decoders/support/document.h"
#include "reports/run/verdict.h"

/* Each checks the schema. A unit that claims a pass beside a failed result becomes `fail`. */
OrbDocument *orb_result_load(const char *path, GError **error);
bool orb_result_accept(OrbDocument *document, GError **error);

/* Member `key` of `object`, or "" if it is not a string. */
const char *orb_result_text(const json_t *object, const char *key);

/* The strings of `array` with `separator` between them. The caller frees the result. */
char *orb_result_join(const json_t *array, const char *separator);

/* The array that is member `key` of `object`; it is added if it is missing. */
json_t *orb_result_list(json_t *object, const char *key);

/* Appends `text` to `array` unless it is there. */
void orb_result_add_once(json_t *array, const char *text);

/* A fact about a unit's run, such as `station`: its own after a merge, or else the document's. */
json_t *orb_unit_fact(const json_t *document, const json_t *unit, const char *key);

/* NULL if the unit was not identified, or is of a model that this program lacks. */
const OrbModel *orb_unit_model(const json_t *unit);

/* A new object from each id to its result; of several rounds, the worst. */
json_t *orb_unit_cases(const json_t *unit);

/*
 * A new result with no id that carries the unit's own verdict and reason, for a unit that failed or
 * was lost though none of its results says so. NULL otherwise. Formats that only list results add
 * it, or such a unit would look good.
 */
json_t *orb_unit_own_result(const json_t *unit);

/* The unit's median reply latency in ms, or a negative number if none was measured. */
double orb_unit_latency_ms(const json_t *unit);

/* Whether `latency_ms` is so far above `usual_ms` that scheduling noise does not explain it. */
bool orb_latency_stands_out(double latency_ms, double usual_ms);

/*
 * A new array with a name for each unit: its label, and where labels repeat, whatever tells the
 * units apart.
 */
json_t *orb_unit_names(const json_t *document);
