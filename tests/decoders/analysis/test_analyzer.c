#include "decoders/support/document.h"
#include "tests/decoders/analysis/script.h"

#include <criterion/criterion.h>

#define LK204 "LK204-7T-1U"
#define FRAME "FE 47 01 01 'One' FE 47 01 02 'Two'"

static const char *basis_of(const json_t *records, const char *key)
{
    return orb_json_string(json_object_get(script_record(records, "detection", 0), "basis"), key);
}

static const char *unknown_row(const json_t *records, size_t row)
{
    const json_t *screen = json_object_get(script_record(records, "summary", 0), "screen");
    return json_string_value(json_array_get(json_object_get(screen, "unknown"), row - 1));
}

Test(analyzer, says_what_arguments_mean)
{
    json_auto_t *vfd = script_decode("VK162-12", "FE 59 03 FE 39 67 FE CA F5 A0 50 FE 59 00");
    script_expect_list(vfd, "command", "meaning",
                       "brightness 3 (25 %, the dimmest)|speed 103 (9600 baud); stored|"
                       "level 80 (settings + commands)|brightness 0 (100 %); ignored: locked");
    json_auto_t *leds = script_decode(LK204, "FE 57 03 FE 56 04");
    script_expect_list(leds, "command", "meaning", "output 3|output 4, LED 2 green");
}

Test(analyzer, finds_the_model)
{
    static const struct {
        const char *script, *model, *basis;
    } cases[] = {
        {"FE 58 FE 37 < 0F", "VK204-25", "measured"},
        {"FE 47 14 04 FE 37 < 3E", "MOS-AL-162A", "measured"},
        {"FE 36 FE 37 < 2B 3B", "VK162-12", "measured"},
        {"FE 59 01 FE 47 01 02", "VK162-12", "guess"},
        {"FE 59 01 FE 4B FE 35 FE 47 01 04", "VK204-25", "guess"},
        {"FE 59 01 FE 48 'twenty letters in it' FE 48", "VK204-25", "guess"},
        {"FE 50 80 FE 47 01 02", "MOS-AL-162A", "guess"},
        {"FE 50 80 FE 47 01 03", LK204, "guess"},
        {"FE 50 80 FE 56 05", LK204, "guess"},
        {"FE 34 12 34", "MOS-AL-162A", "guess"},
        {"FE 35 < 12 34", "MOS-AL-162A", "guess"},
        {"W5C FE 58 P", "VK204-25", "guess"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        json_auto_t *records = script_decode(NULL, cases[i].script);
        script_expect_list(records, "summary", "model", cases[i].model);
        cr_expect_str_eq(basis_of(records, "model"), cases[i].basis, "%s", cases[i].script);
    }
}

static char *repeated(const char *before, const char *middle, size_t count, const char *after)
{
    GString *script = g_string_new(before);
    for (size_t i = 0; i < count; i++) {
        g_string_append(script, middle);
    }
    return g_string_free(g_string_append(script, after), FALSE);
}

Test(analyzer, a_type_reply_beyond_the_look_ahead_is_pointed_out)
{
    g_autofree char *script =
        repeated("FE 58 ", "'0123456789ABCDEF' ", ORB_LOOK_AHEAD / 16, "FE 37 < 3E");
    json_auto_t *records = script_decode(NULL, script);
    script_expect_finding(records, "model-mismatch", "warning", "--model MOS-AL-162A");
}

Test(analyzer, finds_the_display_on_a_shared_bus_and_follows_its_address)
{
    json_auto_t *records = script_decode(
        LK204, "WA0 00 00 'an EEPROM holds text' P W90 01 P R91 FE 58 P W60 FE 58 'A' FE 33 62 P "
               "W62 'B' FE 4B FE 4B FE 4B FE 4B FE 4B P W60 'another device' P W62 'C' P");
    cr_expect_eq(orb_json_integer(script_record(records, "detection", 0), "address7", 0), 0x30);
    cr_expect_str_eq(script_row(records, 1), "ABC                 ");
}

Test(analyzer, finds_a_display_that_is_first_addressed_late)
{
    g_autofree char *script = repeated("", "W90 01 02 P ", ORB_LOOK_AHEAD / 3, "W50 FE 58 'Hi' P");
    json_auto_t *records = script_decode(LK204, script);
    cr_expect_str_eq(script_row(records, 1), "Hi                  ");
    const json_t *addresses = json_object_get(script_record(records, "summary", 0), "addresses");
    cr_expect_eq(orb_json_integer(json_array_get(addresses, 1), "transfers", 0),
                 ORB_LOOK_AHEAD / 3);
}

Test(analyzer, gets_in_step_wherever_the_capture_starts)
{
    static const char *const tails[] = {
        "02 'old'", "47 01 02 'old'", "FE",          "99 FF",
        "FF",       "00 1F FE 1F 1F", "4E 01 1F 1F", "'ld text'",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(tails); i++) {
        g_autofree char *script = g_strconcat(tails[i], " " FRAME, NULL);
        json_auto_t *records = script_decode(LK204, script);
        script_expect_healthy(records);
        script_expect_list(records, "command", "bytes", "FE 47 01 01|FE 47 01 02");
        cr_expect_str_eq(script_row(records, 1), "One                 ", "%s", script);
        cr_expect_str_eq(unknown_row(records, 1), "...?????????????????", "%s", script);
    }
}

Test(analyzer, text_before_any_command_is_drawn_from_home_as_a_guess)
{
    json_auto_t *records = script_decode(LK204, "'Hello' FE 47 01 02 'you' FE 47 01 03 'two'");
    cr_expect_str_eq(script_row(records, 1), "Hello               ");
    cr_expect_str_eq(unknown_row(records, 1), "~~~~~???????????????");
}

Test(analyzer, a_gap_ends_the_open_command_and_casts_doubt_on_the_screen)
{
    json_auto_t *records =
        script_decode(LK204, "FE 58 'Old' FE 47 01 GAP 03 'lost' FE 47 01 02 'New'");
    script_expect_list(
        records, NULL, "type",
        "detection|command|text|unfinished|gap|skipped|command|text|diagnostic|summary");
    script_expect_list(records, "diagnostic", "code", "capture-gap");
    cr_expect_str_eq(script_row(records, 1), "Old                 ");
    cr_expect_str_eq(unknown_row(records, 2), "...~~~~~~~~~~~~~~~~~");
}

static void remember_baud(void *context, double baud)
{
    g_string_append_printf(context, "%.0f ", baud);
}

Test(analyzer, follows_each_baud_change_once_even_while_guessing)
{
    static const char *const models[] = {NULL, LK204};
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        g_autoptr(GString) rates = g_string_new(NULL);
        const ScriptOptions options = {models[i],
                                       {.follow_baud = remember_baud, .follow_context = rates}};
        json_auto_t *records =
            script_run("FE 39 67 FE 39 7A FE 37 < 2B > FE 39 08 FE CA F5 A0 08 FE 39 33", &options);
        cr_expect_str_eq(rates->str, "9600 115200 ");
    }
}

Test(analyzer, a_window_hides_what_came_before_but_keeps_its_effect)
{
    const ScriptOptions options = {LK204,
                                   {.has_from = true, .from_t = 0.5, .has_to = true, .to_t = 1.5}};
    json_auto_t *records = script_run("FE 58 FE 89 'a' +1000 'b' FE 47 +1000 01 01 'c'", &options);
    script_expect_list(records, NULL, "type", "detection|text|unfinished|summary");
    cr_expect_str_eq(script_row(records, 1), "ab                  ");
}

Test(analyzer, live_use_revises_its_guess_and_repeats_nothing)
{
    const ScriptOptions options = {.options.live = true};
    json_auto_t *records =
        script_run("FE 58 'Hi' FLUSH FE 56 FE 4B FLUSH FE 47 01 04 'Low' FE 56 FE 4B", &options);
    script_expect_list(records, NULL, "type",
                       "detection|command|text|command|text|diagnostic|detection|command|text|"
                       "command|text|diagnostic|summary");
    cr_expect(json_is_true(json_object_get(script_record(records, "diagnostic", 0), "early")));
    cr_expect_eq(orb_json_integer(script_record(records, "diagnostic", 1), "count", 0), 2);
    cr_expect_str_eq(script_row(records, 1), "HiK                 ");
    cr_expect_str_eq(script_row(records, 4), "LowK                ");
}

static char *random_script(GRand *random, bool i2c)
{
    static const char *const pieces[] = {
        "FE",  "FE 47 01 02", "FE 37", "FE 35", "FE 56",  "FE C8 02", "FE 4E 00",
        "00",  "'Hello'",     "'?X'",  "FE 40", "< 2B >", "< 41 >",   "< 23 2A 01 31 00 >",
        "GAP", "FE 98",
    };
    GString *script = g_string_new(i2c ? "W50" : ">");
    for (int i = 0; i < 120; i++) {
        const char *piece = pieces[g_rand_int_range(random, 0, G_N_ELEMENTS(pieces))];
        g_string_append_printf(script, " %s %02X", i2c && *piece == '<' ? "P R51 2B P W50" : piece,
                               g_rand_int_range(random, 0, 256));
        for (int run = g_rand_int_range(random, -1500, 40); run > 0; run--) {
            g_string_append(script, " 'long run'");
        }
    }
    return g_string_free(script, FALSE);
}

Test(analyzer, any_chunking_gives_the_same_records)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    for (int round = 0; round < 24; round++) {
        g_autofree char *script = random_script(random, round % 4 == 3);
        ScriptOptions options = {.model = round % 3 ? LK204 : NULL};
        json_auto_t *whole = script_run(script, &options);
        for (options.chunk = 1; options.chunk < 20; options.chunk = 2 * options.chunk + 1) {
            json_auto_t *pieces = script_run(script, &options);
            cr_assert(json_equal(whole, pieces), "chunks of %zu in: %s", options.chunk, script);
        }
    }
}

Test(analyzer, findings_alone_are_the_same_findings)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(8);
    for (int round = 0; round < 8; round++) {
        g_autofree char *script = random_script(random, round % 4 == 3);
        json_auto_t *full = script_run(script, &(ScriptOptions){LK204});
        json_auto_t *brief = script_run(script, &(ScriptOptions){LK204, {.findings_only = true}});
        g_autofree char *messages = script_list(full, "diagnostic", "message");
        script_expect_list(brief, "diagnostic", "message", messages);
        cr_expect(
            json_equal(script_record(full, "summary", 0), script_record(brief, "summary", 0)));
        cr_expect_null(script_record(brief, "command", 0));
    }
}

Test(analyzer, the_bytes_layer_lists_every_transfer)
{
    const ScriptOptions options = {.options.layer = ORB_LAYER_BYTES};
    json_auto_t *records = script_run("WA0 00 RA1 12 34~ P W42~ P W50 FE", &options);
    script_expect_list(records, "transfer", "data", "00|12 34||FE");
    cr_expect(json_is_true(json_object_get(script_record(records, "transfer", 1), "read")));
    cr_expect(json_is_false(json_object_get(script_record(records, "transfer", 2), "acked")));
    cr_expect_null(script_record(records, "diagnostic", 0));
}
