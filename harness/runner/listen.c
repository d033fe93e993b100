#include "harness/runner/listen.h"

#include "harness/runner/link.h"

enum {
    /* USB adapters hold bytes back for up to 16 ms. */
    QUIET_US = 25000,
    /* With no fence, silence can only be timed. */
    SILENCE_US = 100000,
    /* How long after a command a stray byte is still traced to it. */
    LINGER_US = 50000,
    SIMULATED_QUIET_US = 2000,
    DRAIN_LIMIT_US = 1000000,
    /* More than 32 search packets, the longest answer that a manual describes. */
    SURPLUS_LIMIT = 1024,
    I2C_DRAIN_CHUNK = 16,
    LONGEST_FIXED_COMMAND = 40,
    RESYNC_ATTEMPTS = 3,
};

static const OrbExpectation nothing = {.answer = ORB_ANSWER_SILENCE};

static int64_t quiet_us(const OrbSession *session, int64_t real_us)
{
    return (session->simulator ? SIMULATED_QUIET_US : real_us) + 3 * orb_link_byte_time_us(session);
}

bool orb_fence_usable(const OrbSession *session)
{
    return session->fence.count > 0 && orb_shadow_answers(&session->shadow);
}

static bool send_fence(OrbSession *session, OrbHeard *heard, GError **error)
{
    uint8_t bytes[2 * ORB_MAX_FENCE_QUERIES];
    for (size_t i = 0; i < session->fence.count; i++) {
        bytes[2 * i] = ORB_PREFIX;
        bytes[2 * i + 1] = session->fence.opcodes[i];
    }
    heard->fence = session->fence.answers;
    heard->fence_length = session->fence.count;
    const char *role = session->role;
    session->role = "probe";
    const bool sent = orb_link_send(session, bytes, 2 * session->fence.count, error);
    session->role = role;
    return sent;
}

static void log_heard(OrbSession *session, const OrbHeard *heard)
{
    const size_t body = orb_heard_body_length(heard);
    const char *role = session->role;
    orb_link_log(session, "device", heard->bytes->data, body, NULL);
    if (body < heard->bytes->len) {
        session->role = "probe";
        orb_link_log(session, "device", heard->bytes->data + body, heard->fence_length, "in step");
        session->role = role;
    }
}

static bool any_matches(const OrbSession *session, const OrbListening *listening,
                        const OrbHeard *heard)
{
    for (size_t i = 0; i < listening->count; i++) {
        if (orb_answer_matches(listening->wanted[i], heard, session->options->serial,
                               listening->noise)) {
            return true;
        }
    }
    return false;
}

static size_t longest_reply(const OrbListening *listening)
{
    size_t longest = 0;
    for (size_t i = 0; i < listening->count; i++) {
        longest = MAX(longest, listening->wanted[i]->reply.length);
    }
    return longest;
}

/* Whether the fence's last answer is near the end, so that little more can be on its way. */
static bool fence_has_passed(const OrbHeard *heard)
{
    const size_t length = heard->bytes->len;
    for (size_t back = 1; heard->fence_length > 0 && back <= MIN(length, 3U); back++) {
        if (heard->bytes->data[length - back] == heard->fence[heard->fence_length - 1]) {
            return true;
        }
    }
    return false;
}

/* Keys that keep coming must not hold the exchange open until it looks endless. */
static bool whole_but_for_keys(const OrbSession *session, const OrbListening *listening,
                               const OrbHeard *heard)
{
    const OrbModel *model = orb_session_dialect(session);
    if (session->simulator || model->key_count == 0 || heard->fence_length == 0) {
        return false;
    }
    OrbNoise keys = listening->noise ? *listening->noise : (OrbNoise){0};
    orb_noise_add_keys(&keys, model);
    if (session->leeway.keys) {
        orb_noise_add_assigned_keys(&keys, model);
    }
    const OrbListening lenient = {listening->wanted, listening->count, &keys, false};
    return any_matches(session, &lenient, heard);
}

/* How long to wait for one more byte; -1 if the answer is certainly whole. */
static int64_t patience_us(const OrbSession *session, const OrbListening *listening,
                           const OrbHeard *heard)
{
    if (!any_matches(session, listening, heard)) {
        if (whole_but_for_keys(session, listening, heard)) {
            return -1;
        }
        const bool enough = heard->bytes->len >= longest_reply(listening) + heard->fence_length;
        return enough && fence_has_passed(heard)
                   ? quiet_us(session, SILENCE_US)
                   : (int64_t)session->options->timeout_ms * ORB_US_PER_MS;
    }
    if (heard->fence_length == 0) {
        return quiet_us(session, SILENCE_US);
    }
    if (session->strays.lingering) {
        return LINGER_US;
    }
    /* Unless the two answers differ, a repeated byte could pass for the end of the fence. */
    const bool unmistakable = heard->fence_length > 1 && heard->fence[0] != heard->fence[1];
    return unmistakable || !listening->careful ? -1 : quiet_us(session, QUIET_US);
}

static bool listen_on_serial(OrbSession *session, const OrbListening *listening, OrbHeard *heard,
                             GError **error)
{
    const int64_t timeout_us = (int64_t)session->options->timeout_ms * ORB_US_PER_MS;
    const size_t byte_limit = longest_reply(listening) + SURPLUS_LIMIT;
    const int64_t deadline_us = MAX(session->line_free_us, orb_link_now_us(session)) +
                                4 * timeout_us +
                                (int64_t)byte_limit * orb_link_byte_time_us(session);
    bool timed_out = false;
    for (int64_t wait_us; (wait_us = patience_us(session, listening, heard)) >= 0;) {
        const bool whole = any_matches(session, listening, heard);
        size_t received;
        if (!orb_link_receive(session, heard->bytes, 0, wait_us, &received, error)) {
            return false;
        }
        /* One more time-out tells a late answer from a missing one. */
        if (received == 0 && (timed_out || wait_us != timeout_us || whole)) {
            break;
        }
        timed_out |= received == 0;
        if (heard->bytes->len > byte_limit || orb_link_now_us(session) > deadline_us) {
            heard->endless = received > 0;
            break;
        }
    }
    heard->late = timed_out && any_matches(session, listening, heard);
    if (orb_heard_ends_with_fence(heard)) {
        session->line_free_us = 0;
    }
    return true;
}

static bool read_i2c(OrbSession *session, GByteArray *bytes, size_t count, GError **error)
{
    size_t received;
    return orb_link_receive(session, bytes, count, 0, &received, error);
}

static bool read_i2c_packets(OrbSession *session, GByteArray *bytes, size_t bare_length,
                             GError **error)
{
    for (bool more = true; more && bytes->len < SURPLUS_LIMIT;) {
        const size_t start = bytes->len;
        if (!read_i2c(session, bytes, ORB_PACKET_HEADER_LENGTH, error)) {
            return false;
        }
        if (!orb_packet_starts(bytes->data + start)) {
            return bytes->len >= bare_length ||
                   read_i2c(session, bytes, bare_length - bytes->len, error);
        }
        const uint8_t size = bytes->data[start + 2];
        more = size & ORB_PACKET_MORE_FLAG;
        if (!read_i2c(session, bytes, (size_t)(size & ~ORB_PACKET_MORE_FLAG), error)) {
            return false;
        }
    }
    return true;
}

static bool listen_on_i2c(OrbSession *session, const OrbListening *listening, OrbHeard *heard,
                          GError **error)
{
    heard->padded = true;
    for (size_t i = 0; i < listening->count; i++) {
        const OrbAnswerKind kind = listening->wanted[i]->answer;
        if (kind == ORB_ANSWER_PACKETS || kind == ORB_ANSWER_PACKETS_OR_NONE) {
            return read_i2c_packets(session, heard->bytes, longest_reply(listening), error);
        }
    }
    return read_i2c(session, heard->bytes, MAX(longest_reply(listening), 1U), error);
}

static bool gather(OrbSession *session, const OrbListening *listening, OrbHeard *heard,
                   GError **error)
{
    if (session->interface == ORB_INTERFACE_I2C) {
        return listen_on_i2c(session, listening, heard, error);
    }
    if (orb_fence_usable(session) && !send_fence(session, heard, error)) {
        return false;
    }
    return listen_on_serial(session, listening, heard, error);
}

bool orb_listen(OrbSession *session, const OrbListening *listening, OrbHeard *heard, GError **error)
{
    *heard = (OrbHeard){.bytes = g_byte_array_new()};
    const bool listened = gather(session, listening, heard, error);
    log_heard(session, heard);
    session->leeway = (OrbLeeway){0};
    return listened;
}

static OrbNoise flow_control_noise(const OrbSession *session)
{
    OrbNoise noise = {0};
    if (session->leeway.flow_control || session->shadow.flow_control) {
        orb_noise_add_flow_control(&noise);
    }
    return noise;
}

static bool gather_fence(OrbSession *session, OrbHeard *heard, GError **error)
{
    if (!send_fence(session, heard, error)) {
        return false;
    }
    if (session->interface == ORB_INTERFACE_I2C) {
        return read_i2c(session, heard->bytes, heard->fence_length, error);
    }
    const OrbNoise noise = flow_control_noise(session);
    const OrbListening listening = {&(const OrbExpectation *){&nothing}, 1, &noise, false};
    return listen_on_serial(session, &listening, heard, error);
}

bool orb_listen_to_fence(OrbSession *session, OrbHeard *heard, GError **error)
{
    *heard = (OrbHeard){.bytes = g_byte_array_new()};
    const bool listened = gather_fence(session, heard, error);
    log_heard(session, heard);
    session->leeway = (OrbLeeway){0};
    return listened;
}

static bool wait_out(OrbSession *session, int64_t duration_us, bool *silent, GError **error)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    const int64_t end_us = MAX(session->line_free_us, orb_link_now_us(session)) + duration_us;
    for (int64_t left_us = duration_us; left_us > 0; left_us = end_us - orb_link_now_us(session)) {
        size_t received;
        if (!orb_link_receive(session, bytes, 0, left_us, &received, error)) {
            return false;
        }
        g_byte_array_set_size(bytes, MIN(bytes->len, (guint)SURPLUS_LIMIT));
    }
    orb_link_log(session, "device", bytes->data, bytes->len, "drained");
    *silent = bytes->len == 0;
    return true;
}

bool orb_linger(OrbSession *session, bool *silent, GError **error)
{
    return wait_out(session, LINGER_US, silent, error);
}

bool orb_outwait_late_replies(OrbSession *session, GError **error)
{
    bool silent;
    return session->interface == ORB_INTERFACE_I2C ||
           wait_out(session, 2 * (int64_t)session->options->timeout_ms * ORB_US_PER_MS, &silent,
                    error);
}

static bool is_padding(const uint8_t *bytes, size_t length)
{
    while (length > 0 && bytes[length - 1] == 0) {
        length--;
    }
    return length == 0;
}

bool orb_drain(OrbSession *session, GByteArray *bytes, bool *quiet, GError **error)
{
    g_autoptr(GByteArray) drained = bytes ? g_byte_array_ref(bytes) : g_byte_array_new();
    const size_t start = drained->len;
    const int64_t deadline_us =
        MAX(session->line_free_us, orb_link_now_us(session)) + DRAIN_LIMIT_US;
    do {
        size_t received;
        const size_t before = drained->len;
        if (!orb_link_receive(session, drained, I2C_DRAIN_CHUNK, quiet_us(session, QUIET_US),
                              &received, error)) {
            return false;
        }
        *quiet = received == 0 || (session->interface == ORB_INTERFACE_I2C &&
                                   is_padding(drained->data + before, received));
        g_byte_array_set_size(drained, (guint)(*quiet ? before : drained->len));
        /* A terminal can hold a good deal of stale input, so only time limits this. */
        g_byte_array_set_size(drained, (guint)MIN(drained->len, start + SURPLUS_LIMIT));
    } while (!*quiet && orb_link_now_us(session) < deadline_us);
    if (!bytes) {
        orb_link_log(session, "device", drained->data, drained->len, "drained");
    }
    return true;
}

/*
 * Zero is the mildest argument: it turns Remember off, unlocks, and names no output. Outside a
 * command it only prints custom glyph 0.
 */
bool orb_send_filler(OrbSession *session, GError **error)
{
    static const uint8_t zeros[ORB_MAX_COMMAND_BYTES] = {0};
    size_t length = LONGEST_FIXED_COMMAND;
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        if (!session->model_confirmed || *model == session->model) {
            length = MAX(length, (size_t)(*model)->columns * (*model)->rows + 1);
        }
    }
    return orb_link_send(session, zeros, length, error);
}

bool orb_ping(OrbSession *session, bool *answered, GError **error)
{
    OrbNoise noise = flow_control_noise(session);
    orb_noise_add_keys(&noise, orb_session_dialect(session));
    if (session->shadow.keys_live && session->interface == ORB_INTERFACE_SERIAL) {
        orb_noise_add_assigned_keys(&noise, orb_session_dialect(session));
    }
    bool quiet;
    g_auto(OrbHeard) heard = {0};
    if (!orb_drain(session, NULL, &quiet, error) || !orb_listen_to_fence(session, &heard, error)) {
        return false;
    }
    *answered = orb_answer_matches(&nothing, &heard, session->options->serial, &noise);
    return true;
}

bool orb_close_open_command(OrbSession *session, GError **error)
{
    return orb_send_filler(session, error) && orb_link_route_replies(session, error);
}

bool orb_resync(OrbSession *session, bool *in_step, GError **error)
{
    *in_step = session->fence.count == 0;
    if (*in_step) {
        bool quiet;
        return orb_send_filler(session, error) &&
               (session->options->write_only || orb_drain(session, NULL, &quiet, error));
    }
    for (unsigned attempt = 0; attempt < RESYNC_ATTEMPTS && !*in_step; attempt++) {
        if (attempt > 0 && !orb_close_open_command(session, error)) {
            return false;
        }
        if (!orb_ping(session, in_step, error)) {
            return false;
        }
    }
    return true;
}
