/* The display's bytes. Nothing on the wire marks a byte as a reply, a key or flow control. */
#include "decoders/analysis/checks.h"
#include "decoders/analysis/opcodes.h"
#include "decoders/analysis/stages.h"

#include <string.h>

/* The manuals give no latency. Hosts in the field wait 25 to 40 ms. */
#define PROMPT_S 0.02
#define OVERDUE_S 0.25
#define ABANDONED_S 2.0

static void emit_key(OrbPass *pass, uint8_t byte, const OrbMoment *moment)
{
    pass->counts.keys++;
    if (pass->wants_records) {
        OrbRecord record = {
            .kind = ORB_RECORD_KEY, .from = ORB_FROM_DEVICE, .bytes = &byte, .length = 1};
        record.key.more = orb_pass_is_i2c(pass) && byte & ORB_KEY_MORE_BIT;
        const uint8_t code = record.key.more ? byte ^ ORB_KEY_MORE_BIT : byte;
        record.key.key = orb_key_for_code(&pass->display, code, &record.key.released);
        orb_pass_emit(pass, &record, moment);
    }
}

static void emit_byte(OrbPass *pass, OrbRecordKind kind, uint8_t byte, const OrbMoment *moment)
{
    if (pass->wants_records) {
        OrbRecord record = {.kind = kind, .from = ORB_FROM_DEVICE, .bytes = &byte, .length = 1};
        orb_pass_emit(pass, &record, moment);
    }
}

static void count_latency(OrbLatency *latency, double seconds)
{
    latency->least_s = latency->count ? MIN(latency->least_s, seconds) : seconds;
    latency->most_s = MAX(latency->most_s, seconds);
    latency->total_s += seconds;
    latency->count++;
}

/* Gives the bytes gathered as the reply to the oldest query. */
static void finish_reply(OrbPass *pass, bool unfinished)
{
    OrbReplyState *replies = &pass->replies;
    OrbQuery *query = orb_queries_get(pass, 0);
    OrbMoment start = replies->start;
    start.place.end_t = replies->end_t;
    OrbRecord record = {.kind = ORB_RECORD_REPLY,
                        .place = start.place,
                        .from = ORB_FROM_DEVICE,
                        .bytes = replies->bytes,
                        .length = replies->length,
                        .command = query->command,
                        .reply = {.query_offset = query->place.offset,
                                  .has_latency = start.place.timed && !query->answered,
                                  .latency_s = MAX(start.place.t - query->place.end_t, 0),
                                  .unfinished = unfinished,
                                  .is_search = query->is_search}};
    pass->counts.replies++;
    pass->counts.keys += query->command->action == ORB_ACTION_POLL_KEY && replies->bytes[0];
    if (record.reply.has_latency) {
        count_latency(&pass->counts.latency, record.reply.latency_s);
    }
    if (!unfinished) {
        orb_check_reply(pass, query, &record);
    }
    replies->length = 0;
    replies->tentative = false;
    if (pass->wants_records) {
        orb_pass_emit(pass, &record, &start);
    }
    query->answered = true;
    const bool more = !unfinished && query->command->reply == ORB_REPLY_PACKETS &&
                      replies->bytes[ORB_PACKET_LENGTH_AT] & ORB_PACKET_MORE_BIT;
    if (!more) {
        replies->just_answered = query->command;
        orb_queries_drop(pass);
    }
}

void orb_replies_confirm(OrbPass *pass)
{
    if (pass->replies.tentative) {
        finish_reply(pass, false);
    }
}

static size_t packet_length(const OrbReplyState *replies)
{
    return ORB_PACKET_HEADER_BYTES +
           (size_t)(replies->bytes[ORB_PACKET_LENGTH_AT] & ORB_PACKET_LENGTH_MASK);
}

void orb_replies_break_off(OrbPass *pass, bool at_fault)
{
    orb_replies_confirm(pass);
    const OrbReplyState *replies = &pass->replies;
    if (!replies->length) {
        return;
    }
    /* The manuals lay out only the search packet; a transaction's may count its type byte. */
    const OrbQuery *query = orb_queries_get(pass, 0);
    const bool whole = query->command->reply == ORB_REPLY_PACKETS && !query->is_search &&
                       replies->length > ORB_PACKET_HEADER_BYTES &&
                       replies->length + 1 == packet_length(replies);
    if (at_fault && !whole) {
        orb_check_short_reply(pass, query, replies->length);
    }
    finish_reply(pass, !whole);
}

/* Whether `byte` could be a key press that was sent unasked. */
static bool may_be_key(const OrbPass *pass, uint8_t byte)
{
    bool released;
    return !orb_pass_is_i2c(pass) && !orb_pass_knows(pass, ORB_SETTING_AUTO_TRANSMIT, false) &&
           orb_key_for_code(&pass->display, byte, &released);
}

static bool is_whole(const OrbReplyState *replies, const OrbCommand *command)
{
    if (command->reply != ORB_REPLY_PACKETS) {
        return replies->length == command->reply_length;
    }
    return replies->length >= ORB_PACKET_HEADER_BYTES && replies->length == packet_length(replies);
}

static void gather(OrbPass *pass, uint8_t byte, const OrbMoment *moment)
{
    OrbReplyState *replies = &pass->replies;
    const OrbCommand *command = orb_queries_get(pass, 0)->command;
    if (replies->length == 0) {
        replies->start = *moment;
    } else if (replies->length == 1) {
        replies->second = *moment;
    }
    replies->bytes[replies->length++] = byte;
    replies->end_t = moment->place.end_t;
    if (command->reply == ORB_REPLY_PACKETS && replies->length == 2 &&
        byte != ORB_PACKET_PREAMBLE_2) {
        orb_replies_break_off(pass, true);
    } else if (is_whole(replies, command)) {
        replies->tentative = true;
        const bool may_shift = command->reply == ORB_REPLY_FIXED && replies->count == 1 &&
                               may_be_key(pass, replies->bytes[0]);
        if (!may_shift) {
            finish_reply(pass, false);
        }
    }
}

/* One byte too many has come, so the reply's first byte was a key press after all. */
static void shift_key_out(OrbPass *pass, uint8_t byte, const OrbMoment *moment)
{
    OrbReplyState *replies = &pass->replies;
    const OrbMoment key_moment = replies->start;
    const uint8_t key = replies->bytes[0];
    replies->start = replies->length > 1 ? replies->second : *moment;
    memmove(replies->bytes, replies->bytes + 1, replies->length - 1);
    replies->bytes[replies->length - 1] = byte;
    replies->end_t = moment->place.end_t;
    emit_key(pass, key, &key_moment);
    finish_reply(pass, false);
}

static bool is_type_query(const OrbQuery *query)
{
    return query->command->action == ORB_ACTION_READ_TYPE;
}

static double age_s(const OrbQuery *query, const OrbMoment *moment)
{
    return moment->place.timed ? moment->place.t - query->place.end_t : 0;
}

/* Gives up on queries that the host has plainly stopped waiting for, if `byte` fits a later one. */
static void pass_over_unanswered(OrbPass *pass, uint8_t byte, const OrbMoment *moment)
{
    const bool is_type = orb_model_find_by_type(byte) != NULL;
    for (const OrbQuery *next; (next = orb_queries_get(pass, 1));) {
        const OrbQuery *oldest = orb_queries_get(pass, 0);
        const bool fits_next = is_type_query(oldest) ? !is_type || is_type_query(next)
                                                     : (is_type && is_type_query(next)) ||
                                                           oldest->command == next->command;
        const bool next_is_fresh = age_s(next, moment) < PROMPT_S;
        const double pause_s = next->place.t - oldest->place.end_t;
        if (!moment->place.timed || pause_s < (fits_next && next_is_fresh ? PROMPT_S : OVERDUE_S)) {
            return;
        }
        orb_queries_give_up(pass, false);
    }
}

static bool starts_reply(const OrbPass *pass, const OrbQuery *query, uint8_t byte,
                         const OrbMoment *moment)
{
    if (query->command->reply == ORB_REPLY_PACKETS) {
        return byte == ORB_PACKET_PREAMBLE_1;
    }
    if (!may_be_key(pass, byte)) {
        return true;
    }
    const double age = age_s(query, moment);
    const bool too_early = age < -(moment->place.end_t - moment->place.t) / 2;
    return !too_early && age < OVERDUE_S &&
           !(is_type_query(query) && !orb_model_find_by_type(byte));
}

static bool is_flow_control(OrbPass *pass, uint8_t byte)
{
    if (byte < ORB_FLOW_ALMOST_FULL || !orb_setting_exists(pass->model, ORB_SETTING_FLOW_CONTROL) ||
        orb_pass_knows(pass, ORB_SETTING_FLOW_CONTROL, false)) {
        return false;
    }
    /* A serial number may hold any byte, and an unset one is FF FF. */
    const OrbQuery *query = orb_queries_get(pass, 0);
    return !query || (query->command->reply_length == 1 &&
                      (orb_pass_knows(pass, ORB_SETTING_FLOW_CONTROL, true) ||
                       pass->replies.almost_full_run));
}

static void take_unasked(OrbPass *pass, uint8_t byte, const OrbMoment *moment)
{
    OrbReplyState *replies = &pass->replies;
    /* Keys may have been given other codes before the capture began. */
    const bool follows_reply =
        replies->just_answered &&
        (!moment->place.timed || moment->place.t - replies->end_t < PROMPT_S);
    const bool keys_come =
        pass->model->key_count && !orb_pass_knows(pass, ORB_SETTING_AUTO_TRANSMIT, false);
    if (may_be_key(pass, byte) || (keys_come && !follows_reply && byte)) {
        emit_key(pass, byte, moment);
        return;
    }
    replies->just_answered = follows_reply ? replies->just_answered : NULL;
    replies->end_t = moment->place.end_t;
    orb_check_unasked(pass, byte);
    emit_byte(pass, ORB_RECORD_REPLY, byte, moment);
}

static void count_byte(OrbPass *pass, const OrbMoment *moment)
{
    pass->replies.device_bytes++;
    pass->counts.bytes[ORB_FROM_DEVICE]++;
    pass->place = moment->place;
}

void orb_replies_take_serial(OrbPass *pass, uint8_t byte, const OrbMoment *moment)
{
    OrbReplyState *replies = &pass->replies;
    count_byte(pass, moment);
    if (replies->tentative && !may_be_key(pass, byte)) {
        shift_key_out(pass, byte, moment);
        return;
    }
    orb_replies_confirm(pass);
    if (replies->length) {
        gather(pass, byte, moment);
        return;
    }
    if (is_flow_control(pass, byte)) {
        replies->almost_full_run = byte == ORB_FLOW_ALMOST_FULL ? replies->almost_full_run + 1 : 0;
        orb_check_almost_full(pass);
        emit_byte(pass, ORB_RECORD_FLOW, byte, moment);
        return;
    }
    pass_over_unanswered(pass, byte, moment);
    const OrbQuery *query = orb_queries_get(pass, 0);
    if (query && starts_reply(pass, query, byte, moment)) {
        gather(pass, byte, moment);
    } else {
        take_unasked(pass, byte, moment);
    }
}

void orb_replies_take_read(OrbPass *pass, uint8_t byte, const OrbMoment *moment)
{
    count_byte(pass, moment);
    const OrbQuery *query = orb_queries_get(pass, 0);
    if (query && !pass->replies.length) {
        orb_check_route_of_read(pass, query, byte);
        if (query->misrouted) {
            orb_queries_drop(pass);
            query = NULL;
        } else if (query->command->reply == ORB_REPLY_PACKETS && byte != ORB_PACKET_PREAMBLE_1) {
            query = NULL;
        }
    }
    if (query) {
        gather(pass, byte, moment);
    } else if (byte) {
        emit_key(pass, byte, moment);
    } else {
        emit_byte(pass, ORB_RECORD_REPLY, byte, moment);
    }
}

void orb_replies_tick(OrbPass *pass, double t)
{
    const OrbReplyState *replies = &pass->replies;
    if (!replies->count || orb_pass_is_i2c(pass)) {
        return;
    }
    if (replies->length && t - replies->end_t > (replies->tentative ? PROMPT_S : OVERDUE_S)) {
        orb_replies_break_off(pass, true);
    }
    while (replies->count && !replies->length &&
           t - orb_queries_get(pass, 0)->place.end_t > ABANDONED_S) {
        orb_queries_give_up(pass, false);
    }
}
