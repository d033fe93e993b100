#include "harness/runner/link.h"

#include "decoders/support/error.h"
#include "decoders/support/hex.h"

#include <string.h>

enum {
    BITS_PER_BYTE_8N1 = 10,
    I2C_BYTE_US = 90 + 625, /* nine clocks at 100 kHz, and the manuals' pause */
    READ_CHUNK = 256,
    LONGEST_NOTE = 120,
    LINK_SETTLE_US = 50000,
    /* Together well under 80 bytes, the smallest receive buffer that a manual gives. */
    PIECE_BYTES = 16,
    MOST_BYTES_AHEAD = 32,
};

int64_t orb_link_now_us(const OrbSession *session)
{
    const OrbTarget *target = session->target;
    return target->ops->now_us ? target->ops->now_us(target) : g_get_monotonic_time();
}

void orb_link_wait_us(OrbSession *session, int64_t duration_us)
{
    if (session->target->ops->wait_us) {
        session->target->ops->wait_us(session->target, duration_us);
    } else {
        g_usleep((gulong)duration_us);
    }
}

int64_t orb_link_byte_time_us(const OrbSession *session)
{
    return session->interface == ORB_INTERFACE_I2C
               ? I2C_BYTE_US
               : (int64_t)BITS_PER_BYTE_8N1 * G_USEC_PER_SEC / session->shadow.host.baud;
}

void orb_link_log(OrbSession *session, const char *from, const uint8_t *bytes, size_t length,
                  const char *note)
{
    if (length == 0 && strcmp(from, "bench") != 0) {
        return;
    }
    /* The wait for more may end long after the last byte came. */
    const int64_t when_us =
        strcmp(from, "device") == 0 ? session->last_heard_us : orb_link_now_us(session);
    const double seconds = (double)(when_us - session->started_us) / 1e6;
    json_t *entry = json_pack("{s:f, s:s, s:s}", "t", seconds, "from", from, "role", session->role);
    if (length > 0) {
        json_object_set_new(entry, "bytes", orb_hex_to_json(bytes, length));
    }
    if (note && *note) {
        json_object_set_new(entry, "note", orb_json_text(note));
    }
    json_array_append_new(session->transcript, entry);
}

static void name_token(const OrbToken *token, GString *note)
{
    if (token->kind == ORB_TOKEN_NONE || note->len > LONGEST_NOTE) {
        return;
    }
    g_string_append(note, note->len ? "; " : "");
    if (token->kind == ORB_TOKEN_COMMAND) {
        g_string_append(note, token->command->name);
    } else {
        g_string_append(note, token->kind == ORB_TOKEN_TEXT ? "text" : "unknown command");
    }
    g_string_append(note, note->len > LONGEST_NOTE ? "; ..." : "");
}

/* Follows the bytes in the shadow. Returns whether they belong to a startup screen. */
static bool track(OrbSession *session, const uint8_t *bytes, size_t length, GString *note)
{
    bool saves_screen = false;
    for (size_t at = 0; at < length;) {
        session->leeway.keys |= session->shadow.keys_live;
        session->leeway.flow_control |= session->shadow.flow_control;
        OrbToken token;
        bool stores;
        at += orb_shadow_next(&session->shadow, bytes + at, length - at, &token, &stores);
        session->leeway.flow_control |= session->shadow.flow_control;
        session->nvm_writes += stores;
        name_token(&token, note);
        if (token.kind == ORB_TOKEN_COMMAND) {
            session->strays.sent_us[token.command->opcode] = orb_link_now_us(session);
            session->leeway.polled_keys |= token.command->action == ORB_ACTION_POLL_KEY;
            saves_screen |= token.command->action == ORB_ACTION_SAVE_STARTUP_SCREEN;
        }
    }
    return saves_screen;
}

static bool write_bytes(OrbSession *session, const uint8_t *bytes, size_t length, GError **error)
{
    const int64_t duration_us = (int64_t)length * orb_link_byte_time_us(session);
    session->line_free_us = MAX(session->line_free_us, orb_link_now_us(session)) + duration_us;
    session->wire_time_us += duration_us;
    if (!session->target->ops->write(session->target, bytes, length, error)) {
        return false;
    }
    session->bytes_sent += length;
    return true;
}

/* One manual asks for a pause. Every unit gets it, since a spoilt startup screen is stored. */
static int64_t longest_startup_screen_gap_us(void)
{
    int64_t longest_us = 0;
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        longest_us = MAX(longest_us, (*model)->startup_screen_gap_us);
    }
    return longest_us;
}

static bool write_slowly(OrbSession *session, const uint8_t *bytes, size_t length, GError **error)
{
    const int64_t gap_us = longest_startup_screen_gap_us();
    for (size_t i = 0; i < length; i++) {
        if (!write_bytes(session, bytes + i, 1, error)) {
            return false;
        }
        orb_link_wait_us(session, gap_us);
    }
    return true;
}

/* A piece ends between commands, so that a crash leaves none open. */
static size_t measure_piece(OrbParser *parser, const uint8_t *bytes, size_t length)
{
    size_t taken = 0;
    while (taken < length && (taken < PIECE_BYTES || parser->pending_length > 0)) {
        OrbToken token;
        taken += orb_parser_next(parser, bytes + taken, 1, &token);
    }
    return taken;
}

/* A pipe, a socket or a pseudo-terminal has no baud rate to keep a burst within the buffer. */
static bool write_at_line_rate(OrbSession *session, OrbParser *parser, const uint8_t *bytes,
                               size_t length, GError **error)
{
    const int64_t lead_us = MOST_BYTES_AHEAD * orb_link_byte_time_us(session);
    for (size_t at = 0; at < length;) {
        const int64_t early_us = session->line_free_us - lead_us - orb_link_now_us(session);
        if (early_us > 0) {
            orb_link_wait_us(session, early_us);
        }
        const size_t piece = measure_piece(parser, bytes + at, length - at);
        if (!write_bytes(session, bytes + at, piece, error)) {
            return false;
        }
        at += piece;
    }
    return true;
}

bool orb_link_send(OrbSession *session, const uint8_t *bytes, size_t length, GError **error)
{
    if (length == 0) {
        return true;
    }
    OrbParser parser = session->shadow.parser;
    g_autoptr(GString) note = g_string_new(NULL);
    const bool saves_screen = track(session, bytes, length, note);
    orb_link_log(session, "host", bytes, length, note->str);
    if (saves_screen && !session->simulator) {
        return write_slowly(session, bytes, length, error);
    }
    if (session->simulator || session->interface == ORB_INTERFACE_I2C) {
        return write_bytes(session, bytes, length, error);
    }
    return write_at_line_rate(session, &parser, bytes, length, error);
}

bool orb_link_command(OrbSession *session, OrbAction action, const uint8_t *arguments,
                      size_t length, GError **error)
{
    const OrbCommand *command = orb_model_action(orb_session_dialect(session), action);
    if (!command) {
        return true;
    }
    uint8_t bytes[ORB_MAX_COMMAND_BYTES] = {ORB_PREFIX, command->opcode};
    if (length > 0) {
        memcpy(bytes + 2, arguments, length);
    }
    return orb_link_send(session, bytes, 2 + length, error);
}

bool orb_link_route_replies(OrbSession *session, GError **error)
{
    return session->interface != ORB_INTERFACE_I2C ||
           orb_link_command(session, ORB_ACTION_ROUTE_REPLIES, &(const uint8_t){0}, 1, error);
}

bool orb_link_receive(OrbSession *session, GByteArray *bytes, size_t count, int64_t timeout_us,
                      size_t *received, GError **error)
{
    const bool is_i2c = session->interface == ORB_INTERFACE_I2C;
    const size_t capacity = is_i2c ? count : READ_CHUNK;
    const size_t start = bytes->len;
    const int64_t still_leaving_us = MAX(0, session->line_free_us - orb_link_now_us(session));
    *received = 0;
    g_byte_array_set_size(bytes, (guint)(start + capacity));
    const bool read = session->target->ops->read(session->target, bytes->data + start, capacity,
                                                 timeout_us + still_leaving_us, received, error);
    g_byte_array_set_size(bytes, (guint)(start + *received));
    session->wire_time_us += (int64_t)*received * orb_link_byte_time_us(session);
    if (*received > 0) {
        session->last_heard_us = orb_link_now_us(session);
    }
    return read;
}

bool orb_link_move(OrbSession *session, OrbLink link, GError **error)
{
    OrbTarget *target = session->target;
    const OrbLink old = session->shadow.host;
    const bool is_i2c = session->interface == ORB_INTERFACE_I2C;
    if (is_i2c ? link.address7 == old.address7 : link.baud == old.baud) {
        return true;
    }
    if (!is_i2c && !target->ops->set_baud) {
        return orb_fail(error, ORB_ERROR_BENCH, "%s: this kind of target has no baud rate to set",
                        session->unit->target);
    }
    /* A USB adapter reports its bytes as gone before the last has left. */
    if (!session->simulator) {
        orb_link_wait_us(session, LINK_SETTLE_US);
    }
    if (!(is_i2c ? target->ops->set_address(target, link.address7, error)
                 : target->ops->set_baud(target, link.baud, error))) {
        return false;
    }
    session->shadow.host = link;
    g_autofree char *description = orb_link_describe(session->interface, link);
    g_autofree char *note = g_strconcat("host moves to ", description, NULL);
    orb_link_log(session, "bench", NULL, 0, note);
    return true;
}

char *orb_link_describe(OrbInterface interface, OrbLink link)
{
    return interface == ORB_INTERFACE_I2C ? g_strdup_printf("I2C, address 0x%02X (7-bit 0x%02X)",
                                                            link.address7 * 2U, link.address7)
                                          : g_strdup_printf("serial, %u baud", link.baud);
}
