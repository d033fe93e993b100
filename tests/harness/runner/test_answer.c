#include "decoders/support/hex.h"
#include "harness/runner/answer.h"

#include <criterion/criterion.h>

static const uint8_t fence[] = {0x3B, 0x57};
static const uint8_t serial[] = {0x12, 0x34};

static bool matches(OrbAnswerKind kind, const char *reply, const char *received,
                    const OrbNoise *noise)
{
    g_auto(OrbPattern) pattern = {0};
    cr_assert(!reply || orb_pattern_parse(reply, &pattern, NULL));
    g_auto(OrbHeard) heard = {.bytes = g_byte_array_new(), .fence = fence, .fence_length = 2};
    cr_assert(orb_hex_parse(received, heard.bytes));
    return orb_answer_matches(&(OrbExpectation){.answer = kind, .reply = pattern}, &heard, serial,
                              noise);
}

Test(answer, a_reply_must_be_exact_and_followed_by_the_fence)
{
    cr_assert(matches(ORB_ANSWER_REPLY, "{serial} ??", "12 34 3B 3B 57", NULL));
    cr_assert_not(matches(ORB_ANSWER_REPLY, "{serial} ??", "12 34 3B 57", NULL));
    cr_assert_not(matches(ORB_ANSWER_REPLY, "00", "00 00 3B 57", NULL));
    cr_assert_not(matches(ORB_ANSWER_REPLY, "00", "00 57", NULL));
    cr_assert_not(matches(ORB_ANSWER_SILENCE, NULL, "3B 3B 57", NULL));
    cr_assert_not(matches(ORB_ANSWER_SILENCE, NULL, "3B 57 00", NULL));
}

Test(answer, any_but_one_byte)
{
    cr_assert(matches(ORB_ANSWER_REPLY, "!00", "5E 3B 57", NULL));
    cr_assert_not(matches(ORB_ANSWER_REPLY, "!00", "00 3B 57", NULL));
}

Test(answer, a_range_has_both_ends)
{
    cr_assert_not(matches(ORB_ANSWER_REPLY, "41*2..3", "41 3B 57", NULL));
    cr_assert(matches(ORB_ANSWER_REPLY, "41*2..3", "41 41 3B 57", NULL));
    cr_assert(matches(ORB_ANSWER_REPLY, "41*2..3", "41 41 41 3B 57", NULL));
    cr_assert_not(matches(ORB_ANSWER_REPLY, "41*2..3", "41 41 41 41 3B 57", NULL));
}

Test(answer, key_codes_may_come_anywhere_but_explain_no_missing_byte)
{
    OrbNoise keys = {0};
    orb_noise_add_keys(&keys, orb_model_find("VK162-12", NULL));
    cr_assert(matches(ORB_ANSWER_REPLY, "00", "41 00 3B 62 57 43", &keys));
    cr_assert(matches(ORB_ANSWER_REPLY, "00", "C1 3B 57", &keys));
    cr_assert_not(matches(ORB_ANSWER_REPLY, "19", "41 3B 57", &keys));
    cr_assert_not(matches(ORB_ANSWER_SILENCE, NULL, "7F 3B 57", &keys));
}

Test(answer, packets_must_form_a_whole_chain)
{
#define SEARCH_BODY " 31 00 28 01 02 03 04 05 06 07 00 "
    cr_assert(matches(ORB_ANSWER_PACKETS, NULL,
                      "23 2A 8A" SEARCH_BODY "23 2A 0A" SEARCH_BODY "3B 57", NULL));
    cr_assert_not(matches(ORB_ANSWER_PACKETS, NULL, "23 2A 8A" SEARCH_BODY "3B 57", NULL));
    cr_assert_not(matches(ORB_ANSWER_PACKETS, NULL, "23 2A 0A" SEARCH_BODY "00 3B 57", NULL));
    cr_assert_not(matches(ORB_ANSWER_PACKETS, NULL, "3B 57", NULL));
    cr_assert(matches(ORB_ANSWER_PACKETS_OR_NONE, NULL, "3B 57", NULL));
    cr_assert_not(matches(ORB_ANSWER_PACKETS_OR_NONE, NULL, "23 2A 0A 31 3B 57", NULL));
}
