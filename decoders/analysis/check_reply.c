/* Replies that are late, absent, short, surplus or surprising. */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/opcodes.h"
#include "decoders/analysis/stages.h"

/* A host that sends its queries in one write leaves less than this between them. */
#define BACK_TO_BACK_S 0.00025
/* No reply can be whole and read sooner than this at the usual rate. */
#define HASTY_S 0.002
#define SLOW_S 0.25

enum {
    LATE_HASTY,
    LATE_OVERTAKEN,
    LATE_PIPELINED,
    LATE_SLOW,
};

enum {
    LONG_ASKED,
    LONG_LEFT_UNREAD,
};

static void advise_patience(OrbDiagnostic *finding)
{
    orb_diagnostic_advise(finding, "Make the host wait for each reply, for 25 to 40 ms. Older "
                                   "LCDproc waits only 0.5 ms.");
}

static void check_haste(OrbPass *pass, const OrbCommand *command)
{
    const OrbQuery *previous = orb_queries_get(pass, pass->replies.count - 1);
    if (!previous || !previous->place.timed || orb_pass_is_i2c(pass) ||
        orb_pass_hears_display(pass)) {
        return;
    }
    const double pause_s = pass->place.t - previous->place.end_t;
    OrbDiagnostic *finding = pause_s < HASTY_S ? orb_pass_raise_at(pass, ORB_CODE_LATE_REPLY,
                                                                   LATE_HASTY, &previous->place)
                                               : NULL;
    if (finding) {
        finding->severity = pause_s > BACK_TO_BACK_S ? ORB_SEVERITY_WARNING : ORB_SEVERITY_NOTE;
        orb_diagnostic_say(finding,
                           "The host sends FE %02X only %s after %s, before a reply could arrive. "
                           "If it gave up, each reply comes too late and is taken for the next.",
                           command->opcode, orb_duration_label(MAX(pause_s, 0)).text,
                           orb_command_label(previous->command).text);
        advise_patience(finding);
        orb_diagnostic_cite(finding, pass->model, previous->command->section);
    }
}

void orb_check_query(OrbPass *pass, const OrbCommand *command)
{
    check_haste(pass, command);
    if (command->reply_length <= ORB_SERIAL_NUMBER_BYTES || orb_pass_is_i2c(pass)) {
        return;
    }
    OrbDiagnostic *finding = orb_pass_raise(pass, ORB_CODE_LONG_REPLY, LONG_ASKED);
    if (finding) {
        finding->severity = ORB_SEVERITY_NOTE;
        orb_diagnostic_say(finding,
                           "%s answers %u bytes on the %s. A host that reads only a 2-byte serial "
                           "number, as LCDproc does, takes the rest for ghost key presses.",
                           orb_command_label(command).text, command->reply_length,
                           pass->model->name);
        orb_diagnostic_advise(finding, "Read all %u bytes, or do not ask.", command->reply_length);
        orb_diagnostic_cite(finding, pass->model, command->section);
    }
}

static void check_lateness(OrbPass *pass, const OrbQuery *query, const OrbRecord *reply)
{
    if (!reply->reply.has_latency || orb_pass_is_i2c(pass)) {
        return;
    }
    const OrbQuery *next = orb_queries_get(pass, 1);
    const bool overtaken = next && next->place.t < reply->place.t;
    if (!overtaken && reply->reply.latency_s < SLOW_S) {
        return;
    }
    const double wait_s = overtaken ? MAX(next->place.t - query->place.end_t, 0) : 0;
    const bool pipelined = overtaken && wait_s <= BACK_TO_BACK_S;
    const uint8_t key = pipelined ? LATE_PIPELINED : overtaken ? LATE_OVERTAKEN : LATE_SLOW;
    OrbDiagnostic *finding = orb_pass_raise_at(pass, ORB_CODE_LATE_REPLY, key, &query->place);
    if (!finding) {
        return;
    }
    g_autofree char *moved_on =
        overtaken ? g_strdup_printf("the host had sent FE %02X after only %s",
                                    next->command->opcode, orb_duration_label(wait_s).text)
                  : g_strdup("few hosts wait that long");
    finding->severity = pipelined ? ORB_SEVERITY_NOTE : ORB_SEVERITY_WARNING;
    orb_diagnostic_say(finding, "The reply to %s is late, not absent: it came after %s, but %s.",
                       orb_command_label(query->command).text,
                       orb_duration_label(reply->reply.latency_s).text, moved_on);
    advise_patience(finding);
    orb_diagnostic_cite(finding, pass->model, query->command->section);
}

static void check_type(OrbPass *pass, const OrbRecord *reply)
{
    const uint8_t type = reply->bytes[0];
    const OrbModel *named = orb_model_find_by_type(type);
    if (named == pass->model || (type == 0 && orb_pass_is_i2c(pass))) {
        return;
    }
    OrbDiagnostic *finding = orb_pass_raise_at(pass, ORB_CODE_MODEL_MISMATCH, type, &reply->place);
    if (!finding) {
        return;
    }
    orb_diagnostic_say(finding,
                       "The display gives its type as %02X (%s), but is decoded as the %s.", type,
                       named ? named->name : "none of the known models", pass->model->name);
    if (named) {
        orb_diagnostic_advise(finding, "Decode again with --model %s.", named->name);
    } else {
        orb_diagnostic_advise(finding, "Look the type up in the manual's table, and name the "
                                       "nearest model with --model.");
    }
    orb_diagnostic_cite(finding, pass->model, reply->command->section);
}

static void check_packet(OrbPass *pass, const OrbRecord *reply)
{
    const uint8_t code =
        reply->length > ORB_PACKET_ERROR_AT ? reply->bytes[ORB_PACKET_ERROR_AT] : 0;
    const bool bad_crc = reply->reply.is_search && reply->length > ORB_PACKET_CRC_AT &&
                         reply->bytes[ORB_PACKET_CRC_AT];
    OrbDiagnostic *finding =
        code || bad_crc ? orb_pass_raise_at(pass, ORB_CODE_ONE_WIRE, code, &reply->place) : NULL;
    if (finding) {
        orb_diagnostic_say(finding, "A 1-Wire packet reports: %s.",
                           code ? orb_packet_error_name(code) : "the address failed its CRC");
        orb_diagnostic_advise(finding, "Check the 1-Wire devices, their wiring and their power.");
        orb_pass_cite(pass, finding, ORB_TOPIC_ONE_WIRE_SEARCH);
        orb_diagnostic_cite(finding, pass->model, reply->command->section);
    }
}

void orb_check_reply(OrbPass *pass, const OrbQuery *query, const OrbRecord *reply)
{
    check_lateness(pass, query, reply);
    if (query->command->action == ORB_ACTION_READ_TYPE) {
        check_type(pass, reply);
    } else if (query->command->reply == ORB_REPLY_PACKETS) {
        check_packet(pass, reply);
    }
}

void orb_check_short_reply(OrbPass *pass, const OrbQuery *query, size_t length)
{
    const OrbCommand *command = query->command;
    const bool i2c = orb_pass_is_i2c(pass);
    OrbDiagnostic *finding =
        i2c ? orb_pass_raise_at(pass, ORB_CODE_LONG_REPLY, LONG_LEFT_UNREAD, &query->place)
            : orb_pass_raise_at(pass, ORB_CODE_MISSING_REPLY, ORB_MISSING_SHORT, &query->place);
    if (!finding) {
        return;
    }
    g_autofree char *whole = command->reply == ORB_REPLY_PACKETS
                                 ? g_strdup("a whole packet")
                                 : g_strdup_printf("%u", command->reply_length);
    finding->severity = ORB_SEVERITY_WARNING;
    if (i2c) {
        orb_diagnostic_say(finding,
                           "The host reads %zu bytes of the reply to %s instead of %s. The rest "
                           "comes out of later reads, as ghost key presses.",
                           length, orb_command_label(command).text, whole);
        orb_diagnostic_advise(finding, "Read the whole reply, or do not ask.");
    } else {
        orb_diagnostic_say(finding, "The reply to %s is short: %zu byte%s instead of %s.",
                           orb_command_label(command).text, length, length == 1 ? "" : "s", whole);
        orb_diagnostic_advise(finding, "Unless the capture stopped early, the unit is another "
                                       "model or a clone. FE 37 tells which.");
    }
    orb_diagnostic_cite(finding, pass->model, command->section);
}

void orb_check_unanswered(OrbPass *pass, const OrbQuery *query, bool capture_ended)
{
    const OrbCommand *command = query->command;
    /* On I2C it is the host that chooses not to read. */
    if (orb_pass_is_i2c(pass) || !orb_pass_hears_display(pass) || query->doubtful ||
        command->reply == ORB_REPLY_OPTIONAL) {
        return;
    }
    const bool had_time = query->place.timed && pass->clock_t - query->place.end_t > SLOW_S;
    const bool cut_off = capture_ended && !had_time;
    OrbDiagnostic *finding =
        orb_pass_raise_at(pass, ORB_CODE_MISSING_REPLY,
                          cut_off ? ORB_MISSING_AT_END : command->opcode, &query->place);
    if (!finding) {
        return;
    }
    /* An analyzer's unconnected input looks just like a silent display. */
    const bool line_in_doubt =
        pass->detection->traffic.device.basis == ORB_BASIS_GUESS && !pass->replies.device_bytes;
    const bool certain = !cut_off && !line_in_doubt && command->reply == ORB_REPLY_FIXED;
    finding->severity = certain ? ORB_SEVERITY_ERROR : ORB_SEVERITY_WARNING;
    orb_diagnostic_say(finding, "The reply to %s is absent%s%s.", orb_command_label(command).text,
                       cut_off ? ", as far as the capture goes" : "",
                       line_in_doubt ? ", if the silent channel is really the display's" : "");
    orb_diagnostic_advise(finding,
                          "%sCheck the display's transmit wire, and that both ends use one baud "
                          "rate. Most clones and Arduino sketches never answer.",
                          pass->model->replies_need_ttl
                              ? "At RS-232 levels this model only receives: set its jumper to TTL. "
                              : "");
    orb_diagnostic_cite(finding, pass->model, command->section);
    orb_pass_cite(pass, finding, ORB_TOPIC_SERIAL);
}

void orb_check_lost_query(OrbPass *pass, const OrbCommand *query, const OrbPlace *place)
{
    OrbDiagnostic *finding =
        orb_pass_hears_display(pass)
            ? orb_pass_raise_at(pass, ORB_CODE_MISSING_REPLY, ORB_MISSING_SWALLOWED, place)
            : NULL;
    if (finding) {
        orb_diagnostic_say(finding,
                           "%s gets no reply, because it was swallowed by the command "
                           "before it and the display never saw a query.",
                           orb_command_label(query).text);
        orb_diagnostic_advise(finding, "Fix the swallowed-prefix finding at the same place.");
        orb_diagnostic_cite(finding, pass->model, query->section);
    }
}

void orb_check_unasked(OrbPass *pass, uint8_t byte)
{
    const OrbCommand *answered = pass->replies.just_answered;
    const bool is_ascii_type = answered && answered->action == ORB_ACTION_READ_TYPE &&
                               g_ascii_isprint((char)byte) &&
                               g_ascii_isalnum((char)pass->replies.bytes[0]);
    OrbDiagnostic *finding =
        is_ascii_type
            ? orb_pass_raise(pass, ORB_CODE_DIALECT, ORB_DIALECT_ASCII_TYPE)
            : orb_pass_raise(pass, ORB_CODE_UNEXPECTED_REPLY, answered ? answered->opcode : 0);
    if (!finding) {
        return;
    }
    if (is_ascii_type) {
        orb_diagnostic_say(finding, "The unit answers FE 37 with ASCII text instead of one type "
                                    "byte, as Arduino sketches do.");
    } else if (answered) {
        orb_diagnostic_say(finding, "The reply to %s is followed by surplus bytes, first %02X.",
                           orb_command_label(answered).text, byte);
    } else {
        orb_diagnostic_say(finding, "The display sends %02X, which is neither a reply nor a key.",
                           byte);
    }
    orb_diagnostic_advise(finding, answered
                                       ? "The unit is another model or a clone. Have the host "
                                         "drain its input before each query."
                                       : "Unless its query came before the capture, check the "
                                         "model, and that --host and --device are not swapped.");
    orb_diagnostic_cite(finding, pass->model,
                        answered ? answered->section : pass->model->sections[ORB_TOPIC_SERIAL]);
}
