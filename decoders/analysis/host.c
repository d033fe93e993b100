/* The host's bytes as text and commands. Every byte comes through here, so it formats nothing. */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/stages.h"

#include <string.h>

/* A pause that ends a run of text, and one that is suspicious inside a command. */
#define TEXT_PAUSE_S 0.1
#define STALL_S 1.0

enum {
    NOTABLE_EFFECTS = ORB_EFFECT_REFUSED | ORB_EFFECT_STORED,
};

void orb_host_init(OrbPass *pass)
{
    orb_parser_init(&pass->host.parser, pass->model);
    for (size_t opcode = 0; opcode < ORB_OPCODE_COUNT; opcode++) {
        pass->host.screening[opcode] = orb_check_screening(pass, (uint8_t)opcode);
    }
}

/* Member by member: one wide load of an offset that was only just stored stalls the processor. */
static inline void look_at(OrbPass *pass, const OrbMoment *start)
{
    pass->place.offset = start->place.offset;
    pass->place.timed = start->place.timed;
    pass->place.t = start->place.t;
    pass->place.end_t = start->place.end_t;
}

/* Judges the suspect by the `text` that follows it. True if that text is debris of a command. */
static bool judge_suspect(OrbPass *pass, const uint8_t *text, size_t length)
{
    OrbSuspect *suspect = &pass->host.suspect;
    const OrbToken token = {ORB_TOKEN_COMMAND, suspect->command, suspect->bytes, suspect->length};
    bool is_debris = true;
    if (suspect->command && !orb_check_swallowed(pass, &token, &suspect->place, text, length)) {
        orb_check_arguments(pass, &token, &suspect->place);
        is_debris = orb_check_dialect(pass, text, length);
    }
    suspect->length = 0;
    return is_debris;
}

static void take_text(OrbPass *pass, const uint8_t *text, size_t length, const OrbMoment *start)
{
    const OrbToken token = {ORB_TOKEN_TEXT, NULL, text, length};
    const unsigned effects = orb_display_apply(&pass->display, &token);
    pass->counts.text_bytes += length;
    const bool is_debris = pass->host.suspect.length && judge_suspect(pass, text, length);
    look_at(pass, start);
    orb_check_text(pass, text, length, effects, is_debris);
    if (pass->wants_records) {
        OrbRecord record = {
            .kind = ORB_RECORD_TEXT, .bytes = text, .length = length, .host.effects = effects};
        orb_pass_emit(pass, &record, start);
    }
}

void orb_host_end_text(OrbPass *pass)
{
    OrbHostState *host = &pass->host;
    const size_t length = host->text_length;
    if (length) {
        host->text_length = 0;
        take_text(pass, host->text, length, &host->text_start);
    }
}

/* For a run that the chunk does not hold whole, or that needs more than one record. */
static void gather_text(OrbPass *pass, const OrbToken *token, OrbMoment now)
{
    OrbHostState *host = &pass->host;
    for (size_t taken = 0; taken < token->length;) {
        if (!host->text_length) {
            host->text_start = now;
        }
        const size_t part = MIN(token->length - taken, sizeof host->text - host->text_length);
        memcpy(host->text + host->text_length, token->bytes + taken, part);
        host->text_length += part;
        host->text_start.place.end_t = now.place.end_t;
        taken += part;
        now.place.offset += part;
        now.order += part;
        if (host->text_length == sizeof host->text) {
            orb_host_end_text(pass);
        }
    }
}

static inline bool is_ordinary(const OrbScreening *screening, const OrbToken *token)
{
    if (screening->always_check) {
        return false;
    }
    const uint8_t *arguments = token->bytes + ORB_COMMAND_HEADER_BYTES;
    for (size_t i = 0; i < token->length - ORB_COMMAND_HEADER_BYTES; i++) {
        if (arguments[i] < screening->least[i] || arguments[i] > screening->most[i] ||
            arguments[i] == ORB_PREFIX) {
            return false;
        }
    }
    return true;
}

static void emit_command(OrbPass *pass, const OrbToken *token, unsigned effects, bool unfinished,
                         const OrbMoment *start)
{
    OrbRecord record = {.kind = ORB_RECORD_COMMAND,
                        .bytes = token->bytes,
                        .length = token->length,
                        .command = token->command,
                        .host = {effects, unfinished}};
    orb_pass_emit(pass, &record, start);
}

static inline void take_command(OrbPass *pass, const OrbToken *token, const OrbMoment *start)
{
    OrbHostState *host = &pass->host;
    if (host->suspect.length) {
        judge_suspect(pass, NULL, 0);
    }
    const uint8_t opcode = token->bytes[1];
    const unsigned effects = orb_display_apply(&pass->display, token);
    pass->counts.commands[opcode]++;
    if (effects & NOTABLE_EFFECTS || !host->is_settled ||
        !is_ordinary(&host->screening[opcode], token)) {
        look_at(pass, start);
        orb_check_command(pass, token, effects);
    }
    if (host->screening[opcode].has_errata) {
        orb_check_errata(pass, token, &start->place);
    }
    if (pass->wants_records) {
        emit_command(pass, token, effects, false, start);
    }
}

void orb_host_take(OrbPass *pass, const OrbWireEvent *event)
{
    OrbHostState *host = &pass->host;
    OrbMoment now = orb_pass_moment(pass, event);
    if (host->parser.pending_length && event->timed && event->t - host->end_t > STALL_S) {
        orb_check_stalled(pass, event->t - host->end_t);
    }
    host->end_t = now.place.end_t;
    host->command_start.place.end_t = now.place.end_t;
    pass->counts.bytes[ORB_FROM_HOST] += event->length;

    const uint8_t *const end = event->data + event->length;
    for (const uint8_t *bytes = event->data; bytes < end;) {
        const bool continues = host->parser.pending_length;
        if (host->text_length && *bytes == ORB_PREFIX) {
            orb_host_end_text(pass);
        }
        OrbToken token;
        const size_t taken = orb_parser_next(&host->parser, bytes, (size_t)(end - bytes), &token);
        bytes += taken;
        host->offset += taken;
        if (token.kind == ORB_TOKEN_NONE) {
            host->command_start = continues ? host->command_start : now;
        } else if (token.kind != ORB_TOKEN_TEXT) {
            take_command(pass, &token, continues ? &host->command_start : &now);
        } else if (bytes < end && !host->text_length && taken <= sizeof host->text) {
            take_text(pass, token.bytes, taken, &now);
        } else {
            gather_text(pass, &token, now);
        }
        now.place.offset += taken;
        now.order += taken;
    }
}

void orb_host_tick(OrbPass *pass, double t)
{
    if (pass->host.text_length && t - pass->host.end_t > TEXT_PAUSE_S) {
        orb_host_end_text(pass);
    }
}

void orb_host_break_off(OrbPass *pass, bool at_fault)
{
    OrbHostState *host = &pass->host;
    orb_host_end_text(pass);
    if (host->suspect.length) {
        judge_suspect(pass, NULL, 0);
    }
    const size_t length = host->parser.pending_length;
    if (!length) {
        return;
    }
    if (at_fault) {
        orb_check_truncated(pass);
    }
    host->parser.pending_length = 0;
    if (pass->wants_records) {
        const uint8_t *bytes = host->parser.pending;
        const OrbCommand *command = length > 1 ? orb_model_command(pass->model, bytes[1]) : NULL;
        const OrbToken token = {ORB_TOKEN_COMMAND, command, bytes, length};
        emit_command(pass, &token, 0, true, &host->command_start);
    }
}
