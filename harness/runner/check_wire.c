#include "harness/runner/check_wire.h"

#include "decoders/support/hex.h"
#include "harness/runner/entry.h"
#include "harness/suite/framing.h"

#include <string.h>

enum {
    LONGEST_QUOTE = 64,
};

static const OrbExpectation nothing = {.answer = ORB_ANSWER_UNSTATED};

void orb_exchange_clear(OrbExchange *exchange)
{
    orb_heard_clear(&exchange->heard);
}

static bool uses_keys(const OrbVector *vector)
{
    return orb_vector_has_step(vector, ORB_STEP_PRESS) ||
           orb_vector_has_step(vector, ORB_STEP_KEY_DOWN);
}

static bool any_stated(const OrbExpectation *const *wanted, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (wanted[i]->answer != ORB_ANSWER_UNSTATED) {
            return true;
        }
    }
    return false;
}

bool orb_exchange_listen(OrbAttempt *attempt, const OrbExpectation *const *wanted, size_t count,
                         OrbExchange *exchange, GError **error)
{
    OrbSession *session = attempt->session;
    const bool stated = any_stated(wanted, count);
    /* An I2C read takes a key or a reply out of the unit, so only a vector may ask for one. */
    if (session->options->write_only || (session->interface == ORB_INTERFACE_I2C && !stated)) {
        return true;
    }
    exchange->leeway = session->leeway;
    exchange->leeway.keys |= session->shadow.keys_live;
    /* How full a real buffer gets is a matter of timing, unless the vector holds the unit still. */
    if (exchange->leeway.flow_control && !orb_vector_has_step(attempt->vector, ORB_STEP_STALL)) {
        orb_noise_add_flow_control(&exchange->noise);
    }
    const OrbListening listening = {wanted, count, &exchange->noise, attempt->vector->is_probe};
    if (!orb_listen(session, &listening, &exchange->heard, error)) {
        return false;
    }
    if (stated || exchange->heard.fence_length > 0) {
        orb_attempt_observed(attempt, "wire");
    }
    const size_t body = orb_heard_body_length(&exchange->heard);
    if (stated && body > 0 && wanted[0]->answer != ORB_ANSWER_SILENCE) {
        json_array_append_new(orb_entry_list(attempt->result, "replies"),
                              orb_hex_to_json(exchange->heard.bytes->data, body));
    }
    return true;
}

static OrbDisturbance find_disturbance(const OrbAttempt *attempt, const OrbExchange *exchange,
                                       const OrbExpectation *expectation)
{
    const OrbSession *session = attempt->session;
    if (session->simulator || session->model->key_count == 0 || uses_keys(attempt->vector)) {
        return ORB_DISTURBANCE_NONE;
    }
    const bool is_i2c = session->interface == ORB_INTERFACE_I2C;
    const bool may_send = exchange->leeway.keys || is_i2c;
    const uint8_t *serial = session->options->serial;
    OrbNoise keys = exchange->noise;
    orb_noise_add_keys(&keys, session->model);
    if (!exchange->leeway.polled_keys && !is_i2c) {
        memset(keys.instead_of_zero, 0, sizeof keys.instead_of_zero);
    }
    OrbNoise polled = exchange->noise;
    memcpy(polled.instead_of_zero, keys.instead_of_zero, sizeof polled.instead_of_zero);

    if (orb_answer_matches(expectation, &exchange->heard, serial, may_send ? &keys : &polled)) {
        return ORB_DISTURBANCE_KEYS;
    }
    if (exchange->leeway.keys) {
        orb_noise_add_assigned_keys(&keys, session->model);
    }
    return orb_answer_matches(expectation, &exchange->heard, serial, &keys)
               ? ORB_DISTURBANCE_DOUBTFUL
               : ORB_DISTURBANCE_NONE;
}

static char *explain_lost_fence(const OrbAttempt *attempt, const OrbHeard *heard)
{
    const size_t length = heard->bytes->len;
    const bool last_answered =
        heard->fence_length > 1 && length > 0 && heard->bytes->data[length - 1] == heard->fence[1];
    if (last_answered) {
        return g_strdup("the query that came next was swallowed, so a command took more argument "
                        "bytes than the manual gives it");
    }
    return g_strdup_printf("the queries that came next were not rightly answered within %u ms, so "
                           "the unit is out of step or has stopped",
                           attempt->session->options->timeout_ms);
}

static char *explain(const OrbAttempt *attempt, const OrbHeard *heard,
                     const OrbExpectation *expectation)
{
    const size_t body = orb_heard_body_length(heard);
    const size_t wanted = expectation->reply.length;
    if (heard->endless) {
        return g_strdup("the unit sent bytes without end");
    }
    if (heard->late) {
        return g_strdup_printf("the answer was right, but later than the --timeout of %u ms",
                               attempt->session->options->timeout_ms);
    }
    if (heard->fence_length > 0 && !orb_heard_ends_with_fence(heard)) {
        return explain_lost_fence(attempt, heard);
    }
    if (expectation->answer == ORB_ANSWER_UNSTATED || expectation->answer == ORB_ANSWER_SILENCE) {
        const bool ended_early = attempt->vector->is_probe &&
                                 !orb_probe_is_plain(attempt->vector) && body == 1 &&
                                 heard->bytes->data[0] == attempt->session->fence.answers[0];
        return g_strdup(ended_early ? "the last argument was taken for a command, so this one "
                                      "takes fewer argument bytes than the manual gives it"
                                    : "the unit sent bytes that were not asked for");
    }
    if (body == 0) {
        return g_strdup("no reply came");
    }
    if (expectation->answer != ORB_ANSWER_REPLY) {
        return g_strdup("the reply is not a whole chain of 1-Wire packets");
    }
    if (body != wanted && !expectation->reply.slots[wanted - 1].optional) {
        return g_strdup_printf("the reply is too %s: %zu bytes instead of %zu",
                               body > wanted ? "long" : "short", body, wanted);
    }
    return g_strdup("the reply is wrong");
}

static char *quote(const OrbHeard *heard)
{
    const size_t body = orb_heard_body_length(heard);
    GString *text = g_string_new(body ? "" : "nothing");
    orb_hex_append(text, heard->bytes->data, MIN(body, (size_t)LONGEST_QUOTE));
    g_string_append(text, body > LONGEST_QUOTE ? " ..." : "");
    return g_string_free(text, FALSE);
}

static char *describe_wanted(const OrbExpectation *expectation, const OrbHeard *heard)
{
    const char *reply = orb_json_string(expectation->source, "reply");
    const bool packets = json_object_get(expectation->source, "packets") != NULL;
    const char *wanted = packets ? "1-Wire packets" : reply;
    if (heard->fence_length == 0 || orb_heard_ends_with_fence(heard)) {
        return g_strdup(wanted ? wanted : "nothing");
    }
    g_autofree char *fence = orb_hex_format(heard->fence, heard->fence_length);
    return g_strdup_printf("%s%s%s in answer to the next queries", wanted ? wanted : "",
                           wanted ? ", then " : "", fence);
}

static bool has_surplus(const OrbHeard *heard, const OrbExpectation *expectation)
{
    const size_t wanted = expectation->answer == ORB_ANSWER_REPLY ? expectation->reply.length : 0;
    return !heard->endless && !heard->late && heard->bytes->len > wanted + heard->fence_length;
}

bool orb_exchange_check(OrbAttempt *attempt, const OrbExchange *exchange,
                        const OrbExpectation *expectation)
{
    const OrbHeard *heard = &exchange->heard;
    if (orb_answer_matches(expectation, heard, attempt->session->options->serial,
                           &exchange->noise)) {
        return true;
    }
    const OrbDisturbance disturbance = find_disturbance(attempt, exchange, expectation);
    attempt->disturbance = disturbance ? disturbance : attempt->disturbance;
    attempt->surplus = disturbance != ORB_DISTURBANCE_KEYS && has_surplus(heard, expectation);
    g_autofree char *expected = describe_wanted(expectation, heard);
    g_autofree char *received = quote(heard);
    g_autofree char *reason = explain(attempt, heard, expectation);
    const bool wants_bytes =
        expectation->answer != ORB_ANSWER_UNSTATED && expectation->answer != ORB_ANSWER_SILENCE;
    attempt->reply_missing = wants_bytes && orb_heard_body_length(heard) == 0;
    orb_attempt_fail(attempt, wants_bytes ? "reply" : "silence", expected, received, reason);
    return false;
}

bool orb_exchange_check_end(OrbAttempt *attempt, GError **error)
{
    OrbSession *session = attempt->session;
    const OrbVector *vector = attempt->vector;
    g_auto(OrbExchange) exchange = {0};
    if (session->interface == ORB_INTERFACE_SERIAL) {
        if (!vector->steps[vector->step_count - 1].expect.source &&
            !orb_exchange_listen(attempt, &(const OrbExpectation *){&nothing}, 1, &exchange,
                                 error)) {
            return false;
        }
    } else if (orb_fence_usable(session) && !uses_keys(vector)) {
        if (!orb_listen_to_fence(session, &exchange.heard, error)) {
            return false;
        }
        orb_attempt_observed(attempt, "wire");
    }
    if (exchange.heard.bytes) {
        orb_exchange_check(attempt, &exchange, &nothing);
    }
    return true;
}
