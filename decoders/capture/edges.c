#include "decoders/capture/edges.h"

#include "decoders/support/error.h"
#include "decoders/support/text.h"

#include <string.h>

enum {
    NAMES_LISTED = 16
};

typedef bool (*NameTest)(const char *full_name, const char *name);

static bool is_same(const char *full_name, const char *name)
{
    return strcmp(full_name, name) == 0;
}

static bool is_same_in_any_case(const char *full_name, const char *name)
{
    return g_ascii_strcasecmp(full_name, name) == 0;
}

bool orb_signal_name_matches(const char *full_name, const char *name)
{
    const size_t full_length = strlen(full_name);
    const size_t length = strlen(name);
    if (length > full_length) {
        return false;
    }
    const char *tail = full_name + full_length - length;
    /* The "3" of "Vcc 3.3" is no name. */
    const bool follows_scope = tail > full_name && tail[-1] == '.' && !g_ascii_isdigit(*tail);
    return (tail == full_name || follows_scope) && is_same_in_any_case(tail, name);
}

static bool is_called(const OrbSignalInfo *info, uint32_t channel, const char *name, NameTest test)
{
    const char *const *alias = info->channel_aliases ? info->channel_aliases[channel] : NULL;
    for (; alias && *alias; alias++) {
        if (test(*alias, name)) {
            return true;
        }
    }
    return false;
}

static void collect(const OrbSignalInfo *info, const char *name, NameTest test, GArray *matches)
{
    for (uint32_t channel = 0; channel < info->channel_count; channel++) {
        if (test(info->channel_names[channel], name)) {
            g_array_append_val(matches, channel);
        }
    }
    const bool by_alias = matches->len == 0;
    for (uint32_t channel = 0; by_alias && channel < info->channel_count; channel++) {
        if (is_called(info, channel, name, test)) {
            g_array_append_val(matches, channel);
        }
    }
}

static bool fail_with_choices(const OrbSignalInfo *info, const char *name, const GArray *matches,
                              GError **error)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text,
                    matches->len ? "\"%s\" names several channels; give a whole name or an index:"
                                 : "there is no channel \"%s\"; the channels are",
                    name);
    const size_t count = matches->len ? matches->len : info->channel_count;
    for (uint32_t i = 0; i < MIN(count, NAMES_LISTED); i++) {
        const uint32_t channel = matches->len ? g_array_index(matches, uint32_t, i) : i;
        g_string_append_printf(text, "%s \"%s\"", i ? "," : "", info->channel_names[channel]);
    }
    if (count > NAMES_LISTED) {
        g_string_append_printf(text, " and %zu more", count - NAMES_LISTED);
    }
    g_autofree char *printable = orb_text_printable(text->str);
    return orb_fail(error, ORB_ERROR_INPUT, "%s", printable);
}

bool orb_signal_find(const OrbSignalInfo *info, const char *name, uint32_t *channel, GError **error)
{
    static const NameTest tests[] = {is_same, is_same_in_any_case, orb_signal_name_matches};
    g_autoptr(GArray) matches = g_array_new(false, false, sizeof(uint32_t));
    for (size_t i = 0; i < G_N_ELEMENTS(tests) && matches->len == 0; i++) {
        collect(info, name, tests[i], matches);
    }
    if (matches->len == 1) {
        *channel = g_array_index(matches, uint32_t, 0);
        return true;
    }
    guint64 index;
    if (matches->len == 0 && info->channel_count > 0 &&
        g_ascii_string_to_unsigned(name, 10, 0, info->channel_count - 1, &index, NULL)) {
        *channel = (uint32_t)index;
        return true;
    }
    return fail_with_choices(info, name, matches, error);
}
