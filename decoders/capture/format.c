#include "decoders/capture/format.h"

#include "decoders/capture/encoding.h"
#include "decoders/capture/lines.h"
#include "decoders/capture/relay.h"
#include "decoders/capture/unrecognised.h"
#include "decoders/support/error.h"
#include "decoders/support/text.h"

#include <string.h>

enum {
    RELAY_FILE_SIZE = 64 * 1024 /* a smaller file is read before a thread would pay */
};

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
            if (strchr(name, ':') && !formats[i]->takes_options) {
                orb_fail(error, ORB_ERROR_INPUT, "the input format %s takes no options", bare);
                return NULL;
            }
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

bool orb_head_matches(const OrbHead *head, const char *pattern)
{
    return head->text &&
           g_regex_match_simple(pattern, head->text,
                                G_REGEX_MULTILINE | G_REGEX_CASELESS | G_REGEX_RAW, 0);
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
    g_autofree char *text = orb_encoding_is_text(head.bytes) ? orb_lines_decode(head.bytes) : NULL;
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
    /* A thread that waits on a pipe could not be stopped when the sink fails. */
    const bool relays = format->kind == ORB_FORMAT_WAVEFORM && !options->single_thread &&
                        orb_input_file_size(input) >= RELAY_FILE_SIZE && g_get_num_processors() > 1;
    return relays ? orb_relay_read(format, input, options, sink, error)
                  : format->read(input, options, sink, error);
}

bool orb_read_options_name(const OrbReadOptions *options, const char *channel_name)
{
    for (const char *const *name = options->channels; name && *name; name++) {
        if (orb_signal_name_matches(channel_name, *name)) {
            return true;
        }
    }
    return false;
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
