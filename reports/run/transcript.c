#include "reports/run/transcript.h"

#include "decoders/analysis/record.h"
#include "decoders/protocol/arguments.h"
#include "decoders/support/document.h"
#include "decoders/support/hex.h"

/* Runs of data are left out: they stand beside the meaning already. */
static void describe_command(GString *meaning, const OrbToken *token)
{
    g_string_append(meaning, token->command->name);
    const char *separator = ": ";
    OrbArgumentValue values[ORB_MAX_ARGUMENTS];
    const size_t count = orb_arguments_split(token, values);
    for (size_t i = 0; i < count; i++) {
        if (!values[i].argument->is_data) {
            g_string_append_printf(meaning, "%s%s %u", separator, values[i].argument->name,
                                   values[i].number);
            separator = ", ";
        }
    }
}

static json_t *describe(const OrbToken *token)
{
    g_autoptr(GString) meaning = g_string_new(NULL);
    switch (token->kind) {
    case ORB_TOKEN_TEXT:
        g_string_append(meaning, "Text \"");
        orb_text_append_cells(meaning, token->bytes, token->length);
        g_string_append_c(meaning, '"');
        break;
    case ORB_TOKEN_COMMAND:
        describe_command(meaning, token);
        break;
    case ORB_TOKEN_UNKNOWN:
        g_string_append(meaning, "Not a command of this model");
        break;
    case ORB_TOKEN_NONE:
        g_string_append(meaning, "Part of a command");
        break;
    }
    return orb_json_text(meaning->str);
}

static void split_entry(json_t *annotated, json_t *entry, const GByteArray *bytes,
                        OrbParser *parser)
{
    for (size_t at = 0; at < bytes->len;) {
        OrbToken token;
        const size_t taken = orb_parser_next(parser, bytes->data + at, bytes->len - at, &token);
        json_t *part = json_copy(entry);
        json_object_set_new(part, "bytes", orb_hex_to_json(bytes->data + at, taken));
        json_object_set_new(part, "meaning", describe(&token));
        json_object_del(part, "note");
        json_array_append_new(annotated, part);
        at += taken;
    }
}

json_t *orb_transcript_annotate(const json_t *transcript, const OrbModel *model)
{
    json_t *annotated = json_array();
    OrbParser parser;
    if (model) {
        orb_parser_init(&parser, model);
    }
    size_t index;
    json_t *entry;
    json_array_foreach (transcript, index, entry) {
        g_autoptr(GByteArray) bytes = g_byte_array_new();
        if (model && g_strcmp0(orb_json_string(entry, "from"), "host") == 0 &&
            orb_hex_parse(orb_json_string(entry, "bytes"), bytes) && bytes->len > 0) {
            split_entry(annotated, entry, bytes, &parser);
        } else {
            json_array_append(annotated, entry);
        }
    }
    return annotated;
}
