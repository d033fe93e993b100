#include "decoders/support/locate.h"

#include <stdbool.h>
#include <string.h>

static const char *skip_string(const char *at)
{
    for (at++; *at && *at != '"'; at++) {
        if (*at == '\\' && at[1]) {
            at++;
        }
    }
    return *at ? at + 1 : at;
}

static const char *skip_separators(const char *at)
{
    return at + strspn(at, " \t\r\n,:");
}

static const char *skip_value(const char *at)
{
    size_t depth = 0;
    while (*at && (depth > 0 || !strchr(",]}", *at))) {
        if (*at == '"') {
            at = skip_string(at);
            continue;
        }
        depth += *at == '[' || *at == '{';
        depth -= *at == ']' || *at == '}';
        at++;
    }
    return at;
}

static size_t line_of(const char *text, const char *at)
{
    size_t line = 1;
    for (; text < at; text++) {
        line += *text == '\n' || (*text == '\r' && text[1] != '\n');
    }
    return line;
}

/* Walks the tree and its text together: jansson keeps members in the order of the file. */
static const char *find(const char *at, json_t *value, const json_t *node, const char *key,
                        GString *path)
{
    const char *const start = skip_separators(at);
    const bool is_node = value == node;
    if (is_node && !(key && json_object_get(node, key))) {
        return start;
    }
    const size_t path_length = path->len;
    at = *start ? start + 1 : start;

    const char *name;
    size_t index;
    json_t *child;
    json_object_foreach (value, name, child) {
        const char *member = skip_separators(at);
        at = skip_string(member);
        g_string_append_printf(path, "%s%s", path_length ? "." : "", name);
        const char *found = is_node && strcmp(name, key) == 0 ? member : NULL;
        if (found || (found = find(at, child, node, key, path))) {
            return found;
        }
        g_string_truncate(path, path_length);
        at = skip_value(at);
    }
    json_array_foreach (value, index, child) {
        g_string_append_printf(path, "[%zu]", index);
        const char *found = find(at, child, node, key, path);
        if (found) {
            return found;
        }
        g_string_truncate(path, path_length);
        at = skip_value(skip_separators(at));
    }
    return NULL;
}

size_t orb_json_locate(const char *text, const json_t *root, const json_t *node, const char *key,
                       GString *path)
{
    const char *found = find(text, (json_t *)root, node, key, path);
    return found ? line_of(text, found) : 1;
}

size_t orb_json_find_excess_depth(const char *text, size_t limit)
{
    size_t depth = 0;
    for (const char *at = text; *(at += strcspn(at, "\"[]{}"));) {
        if (*at == '"') {
            at = skip_string(at);
            continue;
        }
        if (*at == '[' || *at == '{') {
            depth++;
        } else if (depth > 0) {
            depth--;
        }
        if (depth > limit) {
            return line_of(text, at);
        }
        at++;
    }
    return 0;
}
