/* Small text helpers for messages. */
#pragma once

#include <glib.h>

/* The candidate that `word` is probably a typing mistake for, or NULL. The list ends in NULL. */
const char *orb_text_suggest(const char *word, const char *const *candidates);

/*
 * A copy that is safe on a terminal: control characters, invisible format characters and bytes
 * that are not UTF-8 become \xNN. The caller frees it.
 */
char *orb_text_printable(const char *text);
