/*
 * Commands that are short of arguments. The display never resynchronises, so it takes the next
 * command's prefix instead. But FE is also a fine argument, so each kind needs its own evidence.
 */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/opcodes.h"
#include "decoders/protocol/arguments.h"

#include <string.h>

/* The suspect's bytes from an FE among its arguments on, and then the text that follows it. */
typedef struct {
    uint8_t bytes[ORB_MAX_COMMAND_BYTES + ORB_MAX_TEXT_RECORD];
    size_t inside; /* how many belong to the suspect */
    size_t length;
} Remainder;

/* How many commands begin inside the suspect, or 0 if the bytes there are not sane traffic. */
static size_t count_commands(const OrbModel *model, const Remainder *rest)
{
    OrbParser parser;
    orb_parser_init(&parser, model);
    size_t commands = 0;
    for (size_t at = 0; at < rest->inside;) {
        OrbToken token;
        const size_t taken = orb_parser_next(&parser, rest->bytes + at, rest->length - at, &token);
        if (token.kind == ORB_TOKEN_UNKNOWN ||
            (token.kind == ORB_TOKEN_TEXT && token.bytes[0] < ' ')) {
            return 0;
        }
        commands += token.kind != ORB_TOKEN_TEXT;
        at += taken;
    }
    return commands;
}

static bool is_sibling_length(uint8_t opcode, size_t argument_bytes)
{
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        const OrbCommand *command = orb_model_command(*model, opcode);
        if (command && command->argument_bytes == argument_bytes) {
            return true;
        }
    }
    return false;
}

/* Rows use five bits, so FE stands out, unless the host leaves the other three set in all. */
static bool interrupts_glyph(const OrbModel *model, const OrbArgumentValue *rows, size_t row,
                             const Remainder *rest)
{
    for (size_t i = 0; i < row; i++) {
        if (rows->bytes[i] > ORB_GLYPH_ROW_MASK) {
            return false;
        }
    }
    const OrbCommand *next = orb_opcode_starts_command(model, rest->bytes + 1, rest->length - 1);
    /* An ordinary word after the glyph may well start with an opcode's letter. */
    const bool may_be_word = next && rest->inside == 1 && !next->argument_bytes &&
                             rest->length > ORB_COMMAND_HEADER_BYTES &&
                             next->action != ORB_ACTION_CLEAR_SCREEN;
    return count_commands(model, rest) && !may_be_word && (next || rest->inside > 1);
}

static bool is_glyph_command(OrbAction action)
{
    return action == ORB_ACTION_DEFINE_GLYPH || action == ORB_ACTION_SAVE_GLYPH ||
           action == ORB_ACTION_SAVE_STARTUP_GLYPH;
}

/* ORB_SEVERITY_COUNT if the FE at `prefix`, which lies in `value`, is best taken for data. */
static OrbSeverity weigh(const OrbModel *model, const OrbToken *token,
                         const OrbArgumentValue *value, const uint8_t *prefix,
                         const Remainder *rest)
{
    const OrbCommand *command = token->command;
    if (!orb_argument_is_valid(model, value) || command->action == ORB_ACTION_SAVE_STARTUP_SCREEN) {
        return ORB_SEVERITY_ERROR;
    }
    if (value->argument->is_data && is_glyph_command(command->action)) {
        return interrupts_glyph(model, value, (size_t)(prefix - value->bytes), rest)
                   ? ORB_SEVERITY_ERROR
                   : ORB_SEVERITY_COUNT;
    }
    const size_t sent = (size_t)(prefix - token->bytes) - ORB_COMMAND_HEADER_BYTES;
    if (is_sibling_length(command->opcode, sent) && count_commands(model, rest) >= 2) {
        return ORB_SEVERITY_ERROR;
    }
    const OrbCommand *next =
        orb_opcode_starts_binary_command(model, rest->bytes + 1, rest->length - 1);
    const bool prints_arguments =
        next && ORB_COMMAND_HEADER_BYTES + (size_t)next->argument_bytes > rest->inside;
    return prints_arguments ? ORB_SEVERITY_WARNING : ORB_SEVERITY_COUNT;
}

static void advise_short(OrbDiagnostic *finding, const OrbModel *model, const OrbCommand *command,
                         size_t sent)
{
    const OrbAction action = command->action;
    if (action == ORB_ACTION_OUTPUT_OFF || action == ORB_ACTION_OUTPUT_ON) {
        orb_diagnostic_advise(finding,
                              "Send the output number, 1 to %u, after FE %02X. The host speaks "
                              "the dialect of single-output models: for LCDproc, set Type=lkd or "
                              "Type=vkd in LCDd.conf.",
                              model->output_count, command->opcode);
    } else if (action == ORB_ACTION_SAVE_STARTUP_SCREEN) {
        orb_diagnostic_advise(finding,
                              "Pad the text with spaces to the whole screen, %u characters, and "
                              "send it again: the commands that follow are stored as the startup "
                              "screen.",
                              command->argument_bytes);
    } else if (action == ORB_ACTION_SAVE_GLYPH && sent == 1) {
        orb_diagnostic_advise(finding,
                              "On the fan models (-24-USB), FE C1 takes one byte and reads a "
                              "fan's speed. Here it starts a write to non-volatile memory: turn "
                              "fan support off in the host.");
    } else if (is_glyph_command(action) && sent + 1 == command->argument_bytes) {
        orb_diagnostic_advise(finding, "Send all 8 rows of the glyph. Some Arduino sketches read "
                                       "only 7, but a real display waits for the eighth.");
    } else if (is_sibling_length(command->opcode, sent)) {
        orb_diagnostic_advise(finding,
                              "That length is right for another model. Send %u bytes, or set the "
                              "host's display type to the %s.",
                              command->argument_bytes, model->name);
    } else {
        orb_diagnostic_advise(finding, "Send every argument. A string function that stops at a "
                                       "00 byte is a common cause.");
    }
}

static void report_swallowed(OrbPass *pass, const OrbToken *token, const OrbPlace *place,
                             const Remainder *rest, OrbSeverity severity)
{
    const OrbCommand *command = token->command;
    const OrbCommand *own = orb_model_command(pass->model, rest->bytes[1]);
    const OrbCommand *next = own ? own : orb_opcode_anywhere(rest->bytes[1], NULL);
    if (own && own->reply == ORB_REPLY_FIXED) {
        orb_check_lost_query(pass, own, place);
    }
    OrbDiagnostic *finding =
        orb_pass_raise_at(pass, ORB_CODE_SWALLOWED_PREFIX, command->opcode, place);
    if (!finding) {
        return;
    }
    const size_t sent = token->length - rest->inside - ORB_COMMAND_HEADER_BYTES;
    const size_t next_end =
        MIN(ORB_COMMAND_HEADER_BYTES + (size_t)next->argument_bytes, rest->length);
    g_autoptr(GString) printed = g_string_new(NULL);
    if (next_end > rest->inside) {
        g_string_append(printed, ", and printed the rest of it as text: \"");
        orb_text_append_cells(printed, rest->bytes + rest->inside, next_end - rest->inside);
        g_string_append_c(printed, '"');
    }
    finding->severity = severity;
    orb_diagnostic_say(finding,
                       "%s takes %u argument byte%s, but the host %s %zu. The display took the "
                       "next command, %s, for the missing part%s.",
                       orb_command_label(command).text, command->argument_bytes,
                       command->argument_bytes == 1 ? "" : "s",
                       severity == ORB_SEVERITY_ERROR ? "sent" : "seems to have sent", sent,
                       orb_command_label(next).text, printed->str);
    advise_short(finding, pass->model, command, sent);
    orb_diagnostic_cite(finding, pass->model, command->section);
}

/* As orb_arguments_split, but an argument that was cut short is given too. */
static size_t split_all(const OrbToken *token, OrbArgumentValue values[ORB_MAX_ARGUMENTS])
{
    size_t count = orb_arguments_split(token, values);
    const uint8_t *end = token->bytes + token->length;
    const uint8_t *next = count ? values[count - 1].bytes + values[count - 1].length
                                : token->bytes + ORB_COMMAND_HEADER_BYTES;
    if (next < end && token->command->arguments[count].is_data) {
        values[count] =
            (OrbArgumentValue){&token->command->arguments[count], next, (size_t)(end - next), 0};
        count++;
    }
    return count;
}

bool orb_check_swallowed(OrbPass *pass, const OrbToken *token, const OrbPlace *place,
                         const uint8_t *text, size_t length)
{
    OrbArgumentValue values[ORB_MAX_ARGUMENTS];
    const size_t count = split_all(token, values);
    for (const OrbArgumentValue *value = values; value < values + count; value++) {
        const uint8_t *prefix = memchr(value->bytes, ORB_PREFIX, value->length);
        if (!prefix) {
            continue;
        }
        Remainder rest;
        rest.inside = (size_t)(token->bytes + token->length - prefix);
        rest.length = rest.inside + length;
        memcpy(rest.bytes, prefix, rest.inside);
        if (length) {
            memcpy(rest.bytes + rest.inside, text, length);
        }
        if (rest.length < ORB_COMMAND_HEADER_BYTES || !orb_opcode_anywhere(rest.bytes[1], NULL)) {
            continue;
        }
        const OrbSeverity severity = weigh(pass->model, token, value, prefix, &rest);
        if (severity != ORB_SEVERITY_COUNT) {
            report_swallowed(pass, token, place, &rest, severity);
            return true;
        }
    }
    return false;
}

enum {
    TRUNCATED_AT_END,
    TRUNCATED_BY_PAUSE,
};

static const OrbCommand *pending_command(const OrbParser *parser)
{
    return parser->pending_length > 1 ? orb_model_command(parser->model, parser->pending[1]) : NULL;
}

void orb_check_truncated(OrbPass *pass)
{
    const OrbParser *parser = &pass->host.parser;
    const OrbPlace *place = &pass->host.command_start.place;
    const OrbCommand *command = pending_command(parser);
    const OrbToken token = {ORB_TOKEN_COMMAND, command, parser->pending, parser->pending_length};
    const bool swallowed = command && orb_check_swallowed(pass, &token, place, NULL, 0);
    OrbDiagnostic *finding =
        orb_pass_raise_at(pass, ORB_CODE_TRUNCATED_COMMAND, TRUNCATED_AT_END, place);
    if (!finding) {
        return;
    }
    const size_t missing = orb_parser_missing(parser);
    orb_diagnostic_say(finding,
                       "The capture ends inside %s, %zu byte%s short. The display will take "
                       "whatever comes next for the rest.",
                       command ? orb_command_label(command).text : "a command", missing,
                       missing == 1 ? "" : "s");
    orb_diagnostic_advise(finding, swallowed ? "Send the whole command."
                                             : "Unless the capture merely stopped early, make the "
                                               "host send the whole command and flush its port.");
    orb_diagnostic_cite(finding, pass->model,
                        command ? command->section : pass->model->sections[ORB_TOPIC_COMMANDS]);
}

void orb_check_stalled(OrbPass *pass, double pause_s)
{
    const OrbCommand *command = pending_command(&pass->host.parser);
    OrbDiagnostic *finding = orb_pass_raise_at(pass, ORB_CODE_TRUNCATED_COMMAND, TRUNCATED_BY_PAUSE,
                                               &pass->host.command_start.place);
    if (!finding) {
        return;
    }
    orb_diagnostic_say(finding,
                       "The host paused for %s inside %s. The display kept waiting, and took what "
                       "came next for the rest.",
                       orb_duration_label(pause_s).text,
                       command ? orb_command_label(command).text : "a command");
    orb_diagnostic_advise(finding, "Check that the host sends every argument, and that it was not "
                                   "restarted in the middle of a write.");
    orb_diagnostic_cite(finding, pass->model,
                        command ? command->section : pass->model->sections[ORB_TOPIC_COMMANDS]);
}
