#include "harness/runner/answer.h"

#include "harness/simulator/keypad.h"

#include <string.h>

enum {
    PACKET_TYPE_ONE_WIRE = 0x31,
    FLOW_ALMOST_FULL = 0xFE,
    FLOW_ALMOST_EMPTY = 0xFF,
};

static const OrbNoise no_noise;

void orb_heard_clear(OrbHeard *heard)
{
    g_clear_pointer(&heard->bytes, g_byte_array_unref);
}

bool orb_heard_ends_with_fence(const OrbHeard *heard)
{
    const size_t length = heard->fence_length;
    return length > 0 && heard->bytes->len >= length &&
           memcmp(heard->bytes->data + heard->bytes->len - length, heard->fence, length) == 0;
}

size_t orb_heard_body_length(const OrbHeard *heard)
{
    return heard->bytes->len - (orb_heard_ends_with_fence(heard) ? heard->fence_length : 0);
}

bool orb_packet_starts(const uint8_t *bytes)
{
    return bytes[0] == 0x23 && bytes[1] == 0x2A && (bytes[2] & ~ORB_PACKET_MORE_FLAG) > 0 &&
           bytes[3] == PACKET_TYPE_ONE_WIRE;
}

/* Moves `*at` to the last byte of a chain of packets, if all before that byte is there. */
static bool skip_packets(const GByteArray *bytes, const OrbNoise *noise, size_t *at)
{
    size_t next = 0;
    for (;;) {
        while (next + ORB_PACKET_HEADER_LENGTH <= bytes->len &&
               !orb_packet_starts(bytes->data + next) && noise->skippable[bytes->data[next]]) {
            next++;
        }
        if (next + ORB_PACKET_HEADER_LENGTH > bytes->len ||
            !orb_packet_starts(bytes->data + next)) {
            return false;
        }
        const uint8_t size = bytes->data[next + 2];
        next += ORB_PACKET_HEADER_LENGTH + (size_t)(size & ~ORB_PACKET_MORE_FLAG);
        if (!(size & ORB_PACKET_MORE_FLAG)) {
            *at = next - 1;
            return *at <= bytes->len;
        }
    }
}

static bool slot_takes(OrbSlot slot, uint8_t byte, const uint8_t *serial, const OrbNoise *noise)
{
    if (slot.kind == ORB_SLOT_ANY || slot.kind == ORB_SLOT_ANY_BUT) {
        return slot.kind == ORB_SLOT_ANY || byte != slot.value;
    }
    const uint8_t wanted = orb_slot_value(slot, serial);
    return byte == wanted || (wanted == 0 && noise->instead_of_zero[byte]);
}

/*
 * Optional slots and noise let a byte match in more than one way, so this keeps every position in
 * `slots` that the bytes so far can have reached. All of them lie from `first` to `last`.
 */
static bool slots_match(const GArray *slots, const OrbHeard *heard, size_t start,
                        const uint8_t *serial, const OrbNoise *noise)
{
    const size_t end = slots->len;
    g_autofree bool *reached = g_new0(bool, end + 2);
    size_t first = 0;
    size_t last = 0;
    reached[0] = true;
    for (size_t at = start;; at++) {
        for (size_t i = first; i <= last && i < end; i++) {
            if (reached[i] && g_array_index(slots, OrbSlot, i).optional) {
                reached[i + 1] = true;
                last = MAX(last, i + 1);
            }
        }
        if (at == heard->bytes->len) {
            return reached[end];
        }
        const uint8_t byte = heard->bytes->data[at];
        for (size_t i = last + 1; i-- > first;) {
            if (reached[i] && i < end &&
                slot_takes(g_array_index(slots, OrbSlot, i), byte, serial, noise)) {
                reached[i + 1] = true;
            }
            reached[i] &= noise->skippable[byte] || (i == end && heard->padded && byte == 0);
        }
        last = MIN(last + 1, end);
        while (first < last && !reached[first]) {
            first++;
        }
    }
}

static bool holds_preamble(const GByteArray *bytes)
{
    for (size_t at = 0; at + ORB_PACKET_HEADER_LENGTH <= bytes->len; at++) {
        if (orb_packet_starts(bytes->data + at)) {
            return true;
        }
    }
    return false;
}

/* Whether what was heard from `start` on is `count` slots and then the fence's answers. */
static bool rest_matches(const OrbSlot *wanted, size_t count, const OrbHeard *heard, size_t start,
                         const uint8_t *serial, const OrbNoise *noise)
{
    g_autoptr(GArray) slots = g_array_new(FALSE, FALSE, sizeof(OrbSlot));
    g_array_append_vals(slots, wanted, (guint)count);
    for (size_t i = 0; i < heard->fence_length; i++) {
        const OrbSlot slot = {.kind = ORB_SLOT_BYTE, .value = heard->fence[i]};
        g_array_append_val(slots, slot);
    }
    return slots_match(slots, heard, start, serial, noise);
}

static bool packets_match(const OrbExpectation *expectation, const OrbHeard *heard,
                          const uint8_t *serial, const OrbNoise *noise)
{
    const OrbPattern *bare = &expectation->reply;
    if (holds_preamble(heard->bytes)) {
        /* The manuals lay out only the search packet; a transaction's may count its type byte. */
        const OrbSlot last = {.kind = ORB_SLOT_ANY, .optional = bare->length > 0};
        size_t last_at;
        return skip_packets(heard->bytes, noise, &last_at) &&
               rest_matches(&last, 1, heard, last_at, serial, noise);
    }
    return (expectation->answer == ORB_ANSWER_PACKETS_OR_NONE &&
            rest_matches(NULL, 0, heard, 0, serial, noise)) ||
           (bare->length > 0 && rest_matches(bare->slots, bare->length, heard, 0, serial, noise));
}

bool orb_answer_matches(const OrbExpectation *expectation, const OrbHeard *heard,
                        const uint8_t *serial, const OrbNoise *noise)
{
    if (heard->endless || heard->late) {
        return false;
    }
    noise = noise ? noise : &no_noise;
    const OrbAnswerKind kind = expectation->answer;
    if (kind == ORB_ANSWER_PACKETS || kind == ORB_ANSWER_PACKETS_OR_NONE) {
        return packets_match(expectation, heard, serial, noise);
    }
    return rest_matches(expectation->reply.slots, expectation->reply.length, heard, 0, serial,
                        noise);
}

void orb_noise_add_flow_control(OrbNoise *noise)
{
    noise->skippable[FLOW_ALMOST_FULL] = true;
    noise->skippable[FLOW_ALMOST_EMPTY] = true;
}

void orb_noise_add_keys(OrbNoise *noise, const OrbModel *model)
{
    for (size_t i = 0; i < model->key_count; i++) {
        const uint8_t codes[] = {model->keys[i].code,
                                 (uint8_t)(model->keys[i].code + ORB_KEY_UP_OFFSET)};
        for (size_t j = 0; j < G_N_ELEMENTS(codes); j++) {
            noise->skippable[codes[j]] = true;
            noise->instead_of_zero[codes[j]] = true;
            noise->instead_of_zero[codes[j] | ORB_KEY_MORE_FLAG] = true;
        }
    }
}

void orb_noise_add_assigned_keys(OrbNoise *noise, const OrbModel *model)
{
    if (orb_model_action(model, ORB_ACTION_ASSIGN_KEYS)) {
        memset(noise->skippable, true, sizeof noise->skippable);
    }
}
