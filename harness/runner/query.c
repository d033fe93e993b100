#include "harness/runner/query.h"

#include "decoders/support/error.h"
#include "harness/runner/link.h"
#include "harness/runner/listen.h"

enum {
    MOST_ASKED = 8,
    MOST_SILENCES = 2,
};

void orb_query_answer_clear(OrbQueryAnswer *answer)
{
    g_clear_pointer(&answer->bytes, g_byte_array_unref);
    answer->endless = false;
}

static OrbNoise keys_of_any_model(void)
{
    OrbNoise keys = {0};
    for (const OrbModel *const *model = orb_models(); *model; model++) {
        orb_noise_add_keys(&keys, *model);
    }
    return keys;
}

static size_t count_other_than(const GByteArray *bytes, const OrbNoise *noise)
{
    size_t count = 0;
    for (size_t i = 0; i < bytes->len; i++) {
        count += !noise->skippable[bytes->data[i]];
    }
    return count;
}

static void drop(GByteArray *bytes, const OrbNoise *noise)
{
    for (guint i = bytes->len; i-- > 0;) {
        if (noise->skippable[bytes->data[i]]) {
            g_byte_array_remove_index(bytes, i);
        }
    }
}

static bool await(OrbSession *session, int64_t asked_us, const OrbNoise *noise, GByteArray *bytes,
                  GError **error)
{
    const int64_t deadline_us =
        orb_link_now_us(session) + (int64_t)session->options->timeout_ms * ORB_US_PER_MS;
    size_t received;
    do {
        if (!orb_link_receive(session, bytes, 1, MAX(0, deadline_us - orb_link_now_us(session)),
                              &received, error)) {
            return false;
        }
    } while (received > 0 && count_other_than(bytes, noise) == 0 &&
             orb_link_now_us(session) < deadline_us && session->interface != ORB_INTERFACE_I2C);

    if (session->interface == ORB_INTERFACE_I2C && bytes->data[0] == 0) {
        g_byte_array_set_size(bytes, 0);
    }
    if (bytes->len == 1 && received > 0 && session->model) {
        const int64_t latency_us = orb_link_now_us(session) - asked_us;
        g_array_append_val(session->latencies_us, latency_us);
    }
    if (bytes->len > 0) {
        session->line_free_us = 0;
    }
    return true;
}

bool orb_query_once(OrbSession *session, OrbAction action, bool ignore_keys, OrbQueryAnswer *answer,
                    GError **error)
{
    const OrbNoise noise = ignore_keys ? keys_of_any_model() : (OrbNoise){0};
    orb_query_answer_clear(answer);
    answer->bytes = g_byte_array_new();
    bool quiet = true;
    const int64_t asked_us = orb_link_now_us(session);
    if (!orb_link_command(session, action, NULL, 0, error) ||
        !await(session, asked_us, &noise, answer->bytes, error) ||
        (answer->bytes->len > 0 && !orb_drain(session, answer->bytes, &quiet, error))) {
        return false;
    }
    orb_link_log(session, "device", answer->bytes->data, answer->bytes->len, NULL);
    if (count_other_than(answer->bytes, &noise) > 0) {
        drop(answer->bytes, &noise);
    }
    answer->endless = !quiet && answer->bytes->len > 1;
    return true;
}

static bool holds_module_type(const GByteArray *bytes)
{
    return bytes->len == 1 && orb_model_find_by_type(bytes->data[0]);
}

bool orb_query(OrbSession *session, OrbAction action, bool ignore_keys, OrbQueryAnswer *answer,
               GError **error)
{
    bool heard_before[UINT8_MAX + 1] = {0};
    unsigned silences = 0;
    for (unsigned asked = 0; asked < MOST_ASKED && silences < MOST_SILENCES; asked++) {
        if (!orb_query_once(session, action, ignore_keys, answer, error)) {
            return false;
        }
        const GByteArray *bytes = answer->bytes;
        answer->type_heard |= holds_module_type(bytes);
        if (answer->endless || (bytes->len == 1 && heard_before[bytes->data[0]]) ||
            orb_session_interrupted(session)) {
            break;
        }
        if (bytes->len == 1) {
            heard_before[bytes->data[0]] = true;
        } else if (bytes->len == 0) {
            silences++;
            bool quiet;
            if (!orb_close_open_command(session, error) ||
                !orb_drain(session, NULL, &quiet, error)) {
                return false;
            }
        }
    }
    return true;
}
