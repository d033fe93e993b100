#include "decoders/capture/format.h"

#include "decoders/capture/encoding.h"
#include "decoders/capture/lines.h"
#include "decoders/capture/unrecognised.h"
#include "decoders/support/error.h"
#include "decoders/support/text.h"

#include <string.h>

static const OrbFormat *const formats[] = {
#define ORB_FORMAT(name) &orb_format_##name,
#include "decoders/capture/formats.def"
#undef ORB_FORMAT
    NULL,
};

const OrbFormat *const *orb_formats(void)
{
    return formats;
}

const OrbFormat *orb_format_find(const char *name, GError **error)
{
    g_autofree char *bare = g_ascii_strdown(name, (gssize)strcspn(name, ":"));
    const char *names[G_N_ELEMENTS(formats)] = {NULL};
    for (size_t i = 0; formats[i]; i++) {
        if (strcmp(formats[i]->name, bare) == 0) {
            return formats[i];
        }
        names[i] = formats[i]->name;
    }
    const char *suggestion = orb_text_suggest(bare, names);
    g_autofree char *shown = orb_text_printable(name);
    g_autofree char *hint = suggestion ? g_strdup_printf("did you mean %s?", suggestion)
                                       : g_strdup("`orbcheck list formats` names them");
    orb_fail(error, ORB_ERROR_INPUT, "there is no input format \"%s\"; %s", shown, hint);
    return NULL;
}

static char *decode_head(OrbBytes bytes)
{
    g_autoptr(OrbInput) input = orb_input_from_memory("", bytes.data, bytes.length, 0);
    g_autoptr(OrbLines) lines = orb_lines_new(input);
    GString *text = g_string_new(NULL);
    for (OrbLine line; orb_lines_next(lines, &line);) {
        g_string_append(g_string_append(text, line.text), line.unterminated ? "" : "\n");
    }
    return g_string_free(text, false);
}

const OrbFormat *orb_format_choose(OrbInput *input, const OrbReadOptions *options,
                                   const OrbNoteSink *notes, GError **error)
{
    if (options->format) {
        return orb_format_find(options->format, error);
    }
    OrbHead head = {0};
    if (!orb_input_peek(input, &head.bytes, error)) {
        return NULL;
    }
    g_autofree char *text = orb_encoding_is_text(head.bytes) ? decode_head(head.bytes) : NULL;
    head.text = text;
    head.whole = head.bytes.length < ORB_HEAD_SIZE;

    const OrbFormat *best = NULL;
    OrbConfidence best_confidence = ORB_PROBE_NO;
    for (size_t i = 0; formats[i] && best_confidence < ORB_PROBE_CERTAIN; i++) {
        const OrbConfidence confidence =
            formats[i]->probe ? formats[i]->probe(&head) : ORB_PROBE_NO;
        if (confidence > best_confidence) {
            best = formats[i];
            best_confidence = confidence;
        }
    }
    if (!best) {
        return orb_unrecognised_may_be_raw(input, &head, notes, error) ? &orb_format_raw : NULL;
    }
    if (best_confidence == ORB_PROBE_POSSIBLE) {
        orb_note(notes, ORB_NOTE_GUESS, "the format %s is a guess; --input-format settles it",
                 best->name);
    }
    return best;
}

bool orb_format_read(const OrbFormat *format, OrbInput *input, const OrbReadOptions *options,
                     const OrbCaptureSink *sink, GError **error)
{
    return format->read(input, options, sink, error);
}

void orb_note(const OrbNoteSink *notes, OrbNoteKind kind, const char *format, ...)
{
    if (!notes || !notes->note) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *printable = orb_text_printable(message);
    notes->note(notes->context, kind, printable);
}
