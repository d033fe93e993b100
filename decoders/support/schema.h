/*
 * Checks a document against one of the built-in JSON Schemas. Debian has no C library for this, so
 * the schemas keep to these keywords: $ref (to "#/$defs/NAME"), type, enum, const, anyOf, minimum,
 * maximum, minLength, maxLength, pattern, items, minItems, maxItems, properties, required,
 * additionalProperties, propertyNames and minProperties.
 */
#pragma once

#include "decoders/support/document.h"

/* `schema` names vectors/schemas/SCHEMA.schema.json. */
bool orb_schema_check(const char *schema, const OrbDocument *document, GError **error);
