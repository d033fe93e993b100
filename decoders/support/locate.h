/* Finds where a value stands in JSON text, which jansson does not record. */
#pragma once

#include <glib.h>
#include <jansson.h>

/*
 * Returns the line of member `key` of `node`, or of `node` itself if `key` is NULL or absent, and
 * appends its path to `path`. `root` was parsed from `text`.
 */
size_t orb_json_locate(const char *text, const json_t *root, const json_t *node, const char *key,
                       GString *path);

/* The line on which nesting first goes deeper than `limit`, or 0 if it never does. */
size_t orb_json_find_excess_depth(const char *text, size_t limit);
