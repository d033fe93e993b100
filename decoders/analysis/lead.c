/*
 * A capture may begin, or resume, anywhere. The display was in step then, so bytes that look like
 * the tail of a command are passed over instead of being printed.
 */
#include "decoders/analysis/opcodes.h"
#include "decoders/analysis/stages.h"

enum {
    /* A command's tail shows what it is at once; later, such a byte is a glyph among text. */
    TELLING_BYTES = 2,
};

/* Whether the `length` bytes before the first whole command are the tail of another. */
static bool is_tail(const OrbPass *pass, const uint8_t *bytes, size_t length)
{
    if (!length || (orb_pass_is_i2c(pass) && bytes[0] == 0 && pass->i2c.leading_zero)) {
        return false;
    }
    for (size_t i = 0; i < MIN(length, TELLING_BYTES); i++) {
        if (bytes[i] < ' ' && !orb_byte_is_text_control(bytes[i])) {
            return true;
        }
    }
    if (length == 1) {
        return bytes[0] > '~';
    }
    const OrbCommand *command = orb_opcode_starts_command(pass->model, bytes, length);
    return command && bytes[0] > '~' && length == 1U + command->argument_bytes;
}

/* How many of the held bytes to skip, or -1 if more must be seen. */
static gssize decide(const OrbPass *pass)
{
    const OrbLead *lead = &pass->lead;
    if (lead->length == sizeof lead->bytes) {
        return 0;
    }
    if (lead->length < 2 || lead->bytes[lead->length - 2] != ORB_PREFIX) {
        return -1;
    }
    const size_t before = lead->length - 2;
    const uint8_t opcode = lead->bytes[lead->length - 1];
    const bool tail = is_tail(pass, lead->bytes, before);
    if (orb_opcode_anywhere(opcode, NULL)) {
        return tail ? (gssize)before : 0;
    }
    /* That FE was an argument, if it stands in a tail or is followed by another. */
    return tail || (before == 0 && opcode == ORB_PREFIX) ? -1 : 0;
}

static void skip(OrbPass *pass, size_t length)
{
    const OrbLead *lead = &pass->lead;
    OrbMoment moment = orb_pass_moment(pass, &lead->events[0]);
    moment.place.end_t = lead->events[length - 1].t + lead->events[length - 1].duration;
    pass->host.offset += length;
    pass->counts.bytes[ORB_FROM_HOST] += length;

    OrbDiagnostic *finding =
        pass->counts.gaps ? NULL
                          : orb_pass_raise_at(pass, ORB_CODE_PARTIAL_START, 0, &moment.place);
    if (finding) {
        orb_diagnostic_say(finding,
                           "The capture seems to start inside a command, so decoding begins at "
                           "the first whole one, at offset %zu.",
                           length);
        orb_diagnostic_advise(finding, "Start the capture before the host does, to see all that "
                                       "the display was told.");
    }
    if (pass->wants_records) {
        OrbRecord record = {.kind = ORB_RECORD_SKIPPED, .bytes = lead->bytes, .length = length};
        orb_pass_emit(pass, &record, &moment);
    }
}

static void release(OrbPass *pass, size_t skipped)
{
    OrbLead *lead = &pass->lead;
    if (skipped) {
        skip(pass, skipped);
    }
    for (size_t i = skipped; i < lead->length; i++) {
        if (lead->events[i].timed) {
            orb_host_tick(pass, lead->events[i].t);
        }
        orb_host_take(pass, &lead->events[i]);
    }
    lead->length = 0;
    lead->active = false;
}

void orb_lead_release(OrbPass *pass)
{
    if (pass->lead.length) {
        release(pass, 0);
    }
}

void orb_lead_take(OrbPass *pass, const OrbWireEvent *event)
{
    OrbLead *lead = &pass->lead;
    if (!lead->active) {
        orb_host_take(pass, event);
        return;
    }
    OrbWireEvent rest = *event;
    for (; rest.length && lead->active; rest.data++, rest.length--) {
        lead->bytes[lead->length] = *rest.data;
        lead->events[lead->length] = rest;
        lead->events[lead->length].data = &lead->bytes[lead->length];
        lead->events[lead->length++].length = 1;
        const gssize skipped = decide(pass);
        if (skipped >= 0) {
            release(pass, (size_t)skipped);
        }
    }
    if (rest.length) {
        orb_host_take(pass, &rest);
    }
}
