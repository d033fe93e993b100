#include "decoders/support/document.h"
#include "tests/decoders/analysis/script.h"

#include <criterion/criterion.h>

#define LK204 "LK204-7T-1U"
#define MOS "MOS-AL-162A"

Test(replies, are_paired_in_order_with_their_latency)
{
    json_auto_t *records = script_decode(LK204, "FE 37 +2 < 2B +10 > FE 36 +4 < 19");
    script_expect_list(records, "reply", "meaning",
                       "type 2B (LK204-7T-1U), after 2 ms|version 1.9, after 4 ms");
    cr_expect_eq(orb_json_integer(script_record(records, "reply", 1), "query_offset", -1), 2);
    const json_t *latency = json_object_get(script_record(records, "summary", 0), "latency");
    cr_expect_float_eq(json_number_value(json_object_get(latency, "mean")), 0.003, 1e-9);
    script_expect_healthy(records);
}

Test(replies, are_told_from_key_presses)
{
    static const struct {
        const char *script, *replies, *keys;
    } cases[] = {
        {"< 42 > FE 37 < 2B 43", "2B", "up|right"},
        {"FE 37 < 42 2B", "2B", "up"},
        {"FE 36 < 42 19", "19", "up"},
        {"FE 36 < 42", "42", ""},
        {"FE 36 +1 < 42 +100 43", "42", "right"},
        {"FE 4F FE 26 < C2 > FE 26 < 43 > FE 26 < 00", "C2|43|00", ""},
        {"FE 35 < 42 '0123456789012345'", "30 31 32 33 34 35 36 37 38 39 30 31 32 33 34 35", "up"},
        {"FE 35 < 'ABCDABCDABCDABCD' 42", "41 42 43 44 41 42 43 44 41 42 43 44 41 42 43 44", "up"},
        {"FE D5 'rstuvwxyz' 'RSTUVWXYZ' < 73 53", "", "up|up"},
        {"W50 FE 58 P R51 C2 P R51 43 P R51 00 P", "00", "up|right"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        json_auto_t *records = script_decode(LK204, cases[i].script);
        script_expect_list(records, "reply", "bytes", cases[i].replies);
        script_expect_list(records, "key", "key", cases[i].keys);
        script_expect_healthy(records);
    }
}

Test(replies, an_unanswered_query_does_not_take_the_next_reply)
{
    json_auto_t *records = script_decode(LK204, "FE 36 +40 FE 37 +1 < 2B");
    script_expect_list(records, "reply", "opcode", "37");
    script_expect_finding(records, "missing-reply", "error", "FE 36");
}

Test(replies, a_locked_query_is_not_waited_for)
{
    json_auto_t *records = script_decode(LK204, "FE CA F5 A0 40 FE 37 FE CA F5 A0 00 FE 36 < 10");
    script_expect_list(records, "reply", "opcode", "36");
    cr_expect_null(script_finding(records, "missing-reply"));
}

Test(replies, flow_control_is_not_a_reply_but_a_blank_serial_number_is)
{
    json_auto_t *records = script_decode(MOS, "FE 3A 10 00 FE 37 < FE FF 3E > FE 35 < FF FF");
    script_expect_list(records, "flow", "meaning", "almost full|almost empty");
    script_expect_list(records, "reply", "bytes", "3E|FF FF");
    script_expect_healthy(records);
}

Test(replies, the_serial_number_echo_is_optional)
{
    json_auto_t *silent = script_decode(MOS, "FE 34 12 34 FE 35 < 12 34");
    json_auto_t *echoed = script_decode(MOS, "FE 34 12 34 < 12 34 > FE 35 < 12 34");
    script_expect_list(silent, "reply", "opcode", "35");
    script_expect_list(echoed, "reply", "opcode", "34|35");
    script_expect_healthy(silent);
    script_expect_healthy(echoed);
}

Test(replies, one_wire_packets_come_one_by_one)
{
    json_auto_t *records = script_decode(
        LK204,
        "FE C8 02 < 23 2A 8A 31 00 28 01 02 03 04 05 06 07 00 42 "
        "23 2A 0A 31 00 10 01 02 03 04 05 06 07 00 > FE C8 01 01 08 08 CC < 23 2A 02 31 00 55");
    script_expect_list(records, "reply", "meaning",
                       "1-Wire device 28 01 02 03 04 05 06 07, more follow|"
                       "1-Wire device 10 01 02 03 04 05 06 07|1-Wire data 55");
    script_expect_list(records, "key", "key", "up");
    script_expect_healthy(records);
}

Test(replies, records_come_in_the_order_in_which_they_began)
{
    json_auto_t *records =
        script_decode(MOS, "FE 35 +1 < 12 > FE 58 'a' < 34 > FE 37 FE 47 01 < 3E > 01");
    script_expect_list(records, NULL, "bytes", "-|FE 35|12 34|FE 58|61|FE 37|FE 47 01 01|3E|-");
}

Test(replies, an_i2c_reply_may_be_read_a_byte_at_a_time)
{
    json_auto_t *records = script_decode(NULL, "W50 FE A0 00 FE 37 FE 36 P R51 3B P R51 57 P");
    script_expect_list(records, "reply", "meaning", "type 3B (VK162-12)|version 5.7");
    script_expect_healthy(records);
}
