#include "decoders/support/document.h"
#include "tests/decoders/analysis/script.h"

#include <criterion/criterion.h>

#define VK162 "VK162-12"
#define VK204 "VK204-25"
#define LK204 "LK204-7T-1U"
#define MOS "MOS-AL-162A"

typedef struct {
    const char *model;
    const char *script;
    const char *code;
    const char *severity;
    const char *words;
} Case;

static void check_cases(const Case *cases, size_t count)
{
    for (const Case *each = cases; each < cases + count; each++) {
        json_auto_t *records = script_decode(each->model, each->script);
        script_expect_finding(records, each->code, each->severity, each->words);
        const json_t *cites = json_object_get(script_finding(records, each->code), "cites");
        cr_expect_gt(json_array_size(cites), 0, "%s cites nothing", each->script);
    }
}

/* Symptoms from bug reports and forums, each with its model given and guessed. */
Test(diagnosis, faults_from_the_field)
{
    static const Case cases[] = {
        {MOS, "FE 56 FE 4B", "swallowed-prefix", "error", "Type=lkd"},
        {VK162, "FE 89 00", "unknown-command", "error", "FE 59"},
        {VK162, "3F 58", "mangled-prefix", "error", "ASCII encoder"},
        {VK162, "C3 BE 58", "mangled-prefix", "error", "UTF-8"},
        {LK204, "FE 37 +0.5 FE 36", "late-reply", "warning", "before a reply could arrive"},
        {LK204, "W50 FE 26 P R51 00 P", "i2c-reply-route", "warning", "before it began"},
        {LK204, "WA0~ P", "i2c-address", "error", "Give 0x28"},
        {LK204, "W50 00 48 69 P", "i2c-register-byte", "warning", "register"},
        {LK204, "FE 40 48 69 FE 58", "swallowed-prefix", "error", "whole screen"},
        {LK204, "FE 40 48 69 FE 58", "truncated-command", "warning", "short"},
        {LK204, "+0 W50 FE 58 P", "i2c-timing", "warning",
         "90 us apart; the manual asks for 625 us"},
        {LK204, "80! 00! F8! 80 00! 78!", "baud-mismatch", "warning", "FE 39"},
        {LK204, "80! 41", "line-error", "error", "framing"},
        {LK204, "12 FE 39 7A", "nvm-write", "note", "boot messages"},
        {LK204, "12 FE 39 7A", "argument-range", "error", "manual override"},
        {LK204, "FE 98 10 FE 98 11 FE 98 12 FE 98 13", "nvm-wear", "warning", "25000 captures"},
        {LK204, "FE 51 FE 47 14 04 41", "last-cell-scroll", "warning", "FE 52"},
        {VK162, "FE 59 03", "dimmest-brightness", "note", "backwards"},
        {LK204, "FE 35", "long-reply", "note", "ghost key presses"},
        {LK204, "FF", "rom-character", "note", "solid block"},
    };
    check_cases(cases, G_N_ELEMENTS(cases));
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Case guessed = cases[i];
        guessed.model = NULL;
        check_cases(&guessed, 1);
    }
}

Test(diagnosis, a_hurried_startup_screen)
{
    static const struct {
        const char *model;
        const char *pause;
        bool is_hurried;
    } cases[] = {
        {MOS, "+0", true}, {MOS, "+5", true},    {MOS, "+10", false},
        {MOS, "", false},  {VK162, "+0", false},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) script = g_string_new("FE 40");
        for (unsigned cell = 0; cell < 32; cell++) {
            g_string_append_printf(script, "%s%s 41", *cases[i].pause ? " " : "", cases[i].pause);
        }
        json_auto_t *records = script_decode(cases[i].model, script->str);
        if (cases[i].is_hurried) {
            script_expect_finding(records, "store-timing", "warning", "about 10 ms a character");
        } else {
            cr_expect_null(script_finding(records, "store-timing"), "case %zu", i);
        }
    }
}

Test(diagnosis, dialects)
{
    static const Case cases[] = {
        {LK204, "FE 57 FE 47 01 01", "swallowed-prefix", "error", "single-output"},
        {LK204, "FE C0 01 80 FE 58", "dialect", "warning", "fan models"},
        {LK204, "FE C1 01 FE 47 01 01 'Fan 1200'", "swallowed-prefix", "error", "fan models"},
        {LK204, "FE C1 01 FE 58", "swallowed-prefix", "error", "non-volatile"},
        {MOS, "FE D0 10 20 30", "dialect", "warning", "Adafruit"},
        {MOS, "FE D1 10 02", "unknown-command", "error", "screen size"},
        {MOS, "FE D2", "unknown-command", "error", "Adafruit"},
        {MOS, "FE 53 75 72 65", "dialect", "warning", "Sure Electronics"},
        {MOS, "FE 4E 00 01 02 03 04 05 06 07 FE 58", "swallowed-prefix", "error", "only 7"},
        {MOS, "FE 37 < 'lcd2041'", "dialect", "warning", "ASCII"},
        {LK204, "FE 37 < > +500 FE 58", "missing-reply", "error", "Arduino"},
    };
    check_cases(cases, G_N_ELEMENTS(cases));
}

Test(diagnosis, commands_and_text)
{
    static const Case cases[] = {
        {VK204, "FE 99 FF", "other-model-command", "error", "Send FE 59"},
        {VK204, "FE FE 00", "unknown-command", "error", "prefix once"},
        {VK204, "FE 58 FE 00 58 00", "unknown-command", "error", "UTF-16"},
        {VK204, "FE 57 31", "argument-range", "error", "ASCII digit"},
        {VK204, "FE 47 00 00", "argument-range", "error", "counts from 1"},
        {VK204, "FE 47 02 0A", "argument-range", "error", "column first"},
        {LK204, "FE 47 15 01", "argument-range", "warning", "next row"},
        {LK204, "FE 33 29", "argument-range", "error", "even"},
        {LK204, "FE CA F5 A0 01", "argument-range", "error", "only the bits"},
        {LK204, "FE 56 FE FE 58", "argument-range", "error", "254"},
        {LK204, "FE 47 01 FE 58", "swallowed-prefix", "error", "sent 1"},
        {LK204, "FE 47 FE 58", "swallowed-prefix", "error", "sent 0"},
        {LK204, "FE 99 FE 47 01 02 'Hi'", "swallowed-prefix", "warning", "seems"},
        {LK204, "FE 34 12 34 FE 35 FE 58 'Serial set'", "swallowed-prefix", "error",
         "another model"},
        {LK204, "FE 58 FE", "truncated-command", "warning", "1 byte short"},
        {LK204, "FE 47 01 +3000 02", "truncated-command", "warning", "paused for 3 s"},
        {LK204, "FE 58 'a?G' 01 02", "mangled-prefix", "error", "Set Cursor"},
        {LK204, "EF BF BD 58", "mangled-prefix", "error", "decoder"},
        {LK204, "C3 BE C2 99 10", "mangled-prefix", "error", "Set Brightness"},
        {LK204, "7E 58", "mangled-prefix", "error", "7 bits"},
        {LK204, "FE 58 '21' C2 B0 'C'", "text-encoding", "warning", "U+00B0"},
        {MOS, "FE 58 FE 44 'seventeen letters'", "text-lost", "note", "column 16"},
        {MOS, "W50 FE 58 P", "wrong-interface", "warning", "only a serial port"},
        {VK162, "W50 FE 39 67 P", "wrong-interface", "warning", "not available over I2C"},
    };
    check_cases(cases, G_N_ELEMENTS(cases));
}

Test(diagnosis, state)
{
    static const Case cases[] = {
        {LK204, "FE 76 FE 7C 01 01 00 20", "glyphs-not-loaded", "error", "FE 68"},
        {LK204, "FE 68 FE 23 01 05", "glyphs-not-loaded", "error", "FE 6E"},
        {LK204, "FE 6F 01 01 05", "glyphs-not-loaded", "warning", "before the capture"},
        {LK204, "FE C0 01 FE 3D 01 08", "glyphs-not-loaded", "warning", "bank"},
        {LK204, "FE 58 03", "glyphs-not-loaded", "note", "character 3"},
        {LK204, "FE CA F5 A0 40 FE 58", "locked", "error", "command lock"},
        {LK204, "FE CA F5 A0 80 'Hi'", "locked", "error", "Text is ignored"},
        {LK204, "FE CA F5 A0 10 FE 99 00", "locked", "error", "FE CA F5 A0 00"},
        {LK204, "FE 93 01 FE 99 01", "nvm-write", "note", "Remember is on"},
        {MOS, "FE 34 12 34", "nvm-write", "note", "never be undone"},
        {LK204, "FE 93 01 FE 99 01 FE 99 02 FE 99 03 FE 99 04", "nvm-wear", "warning", "FE 93 00"},
        /* One write in 0.864 s makes 100,000 a day. */
        {LK204, "FE 98 01 +862.4 FE 98 02 +862.4 FE 98 03 +862.4 FE 98 04", "nvm-wear", "warning",
         "24 hours"},
        {MOS, "FE 3A 02 00 'a' < FE FE FE FE", "buffer-overrun", "error", "almost full"},
        {LK204, "W50 FE 58 41~ P", "buffer-overrun", "error", "byte 41"},
        {LK204, "W50 FE 58 P W50~ P W50 41 P", "buffer-overrun", "warning", "busy"},
        {LK204, "FE 58 BREAK", "line-error", "warning", "break"},
    };
    check_cases(cases, G_N_ELEMENTS(cases));
}

Test(diagnosis, replies_and_addresses)
{
    static const Case cases[] = {
        {LK204, "FE 37 +0.5 FE 36 +3 < 2B 10", "late-reply", "warning", "late, not absent"},
        {LK204, "FE 37 +400 < 2B", "late-reply", "warning", "400 ms"},
        {LK204, "FE 37 +40 FE 36 +1 < 10", "missing-reply", "error",
         "FE 37 (Read Module Type) is absent"},
        {LK204, "FE 56 FE 37 <", "missing-reply", "error", "swallowed"},
        {MOS, "FE 37 <", "missing-reply", "warning", "TTL"},
        {LK204, "FE 35 < 12 34", "missing-reply", "warning", "2 bytes instead of 16"},
        {MOS, "FE 35 < 12 34 56", "unexpected-reply", "warning", "surplus"},
        {MOS, "FE 58 < 41", "unexpected-reply", "warning", "neither"},
        {MOS, "FE 37 < 2B", "model-mismatch", "warning", "--model LK204-7T-1U"},
        {NULL, "FE 37 < 09", "model-mismatch", "warning", "none of the known"},
        {LK204, "FE C8 02 < 23 2A 0A 31 02 00 00 00 00 00 00 00 00 00", "one-wire", "warning",
         "no devices"},
        {LK204, "FE C8 02 < 23 2A 0A 31 00 28 00 00 00 00 00 00 00 07", "one-wire", "warning",
         "CRC"},
        {LK204, "W50 FE A0 00 FE 35 P R51 01 02 P W50 FE 26 P", "long-reply", "warning", "ghost"},
        {LK204, "W50 FE A0 01 FE 37 P R51 00 P", "i2c-reply-route", "error", "FE A0 01"},
        {LK204, "FE A0 00 FE 37", "i2c-reply-route", "error", "sent replies to I2C"},
        {VK204, "W5C FE 37 P R5D 00 P", "i2c-reply-route", "error", "only on its serial port"},
        {LK204, "W28~ P", "i2c-address", "error", "as an 8-bit address"},
        {LK204, "W50~ P W50~ P", "i2c-address", "error", "protocol jumpers"},
        {LK204, "W50 FE 33 52 P W50~ P", "i2c-address", "error", "Use 0x52"},
        {LK204, "WD0 00 01 P", "no-traffic", "warning", "--layer bytes"},
    };
    check_cases(cases, G_N_ELEMENTS(cases));
}

Test(diagnosis, healthy_traffic_raises_nothing)
{
    static const char *const scripts[] = {
        "FE 50 FE",
        "FE 50 FE FE 58",
        "FE 50 FE 'Hello'",
        "FE 50 FE 'X' FE 48",
        "FE 99 FE 'Good morning'",
        "FE 82 FE 58 FE 'Colour'",
        "FE 4E 00 FE FE FE FE FE FE FE FE 00",
        "FE 4E 00 1F FE 58 00 00 00 00 00",
        "FE 4E 00 00 00 00 00 00 00 00 FE 'Hello'",
        "FE 34 FE 58 FE 47 01 01 00 00 00 00 00 00 00 00 00 00",
        "FE 58 'Ready?Y/N  Sure?OK' FE 47 01 02 'Ok?X' FE 48 '?Help'",
        "'What?No ~Home'",
        "FE 58 C2 C3 C4 E2 DF",
        "FE 53 'urgent'",
        "FE C0 01 FE 7C 01 01 00 20 FE 73 FE 3D 01 08 FE 6D FE 6F 01 01 02",
        "FE 51 FE 47 14 04 'runs on' 0A 'and on' 0A",
        "FE 52 FE 47 14 04 41",
        "FE C3 01 01 FE C3 02 01 FE C3 03 01 FE C3 04 01 FE C3 05 01",
        "FE 99 01 FE 99 02 FE 99 03 FE 99 04 FE 99 05",
        "FE CA F5 A0 C0 FE CA F5 A0 00 FE 58 'Hi'",
        "FE 37 FE 36",
        "FE 37 +5000 FE 58",
        "FE CA F5 A0 00 FE 37 +1 < 2B +30 > FE 36 +1 < 10",
        "W50 FE 4F FE A0 00 FE 26 P R51 00 P",
        "W50 FE 26 P R51 00 P W50 FE 26 P R51 41 P",
        "W50 FE 58 FE 4E 00 01 01 01 01 01 01 01 01 P W50 00 'C' P",
        "+0 W50 FE +0.6 58 P +0.4 W50 41 P",
        "W10~ P W12~ P W14~ P W16~ P WA0~ P W50 FE 58 P",
    };
    /* Every stored write is listed, however sound. */
    const ScriptOptions options = {LK204, .options.silenced[ORB_CODE_NVM_WRITE] = true};
    for (size_t i = 0; i < G_N_ELEMENTS(scripts); i++) {
        json_auto_t *records = script_run(scripts[i], &options);
        g_autofree char *codes = script_list(records, "diagnostic", "code");
        cr_expect_str_empty(codes, "%s gives %s", scripts[i], codes);
    }
}

Test(diagnosis, a_repeat_appears_once_with_its_count_and_places)
{
    json_auto_t *records = script_decode(MOS, "FE 58 FE 56 FE 4B FE 56 FE 4B FE 56 FE 47 01 01");
    script_expect_list(records, "diagnostic", "code", "swallowed-prefix");
    const json_t *finding = script_finding(records, "swallowed-prefix");
    cr_expect_eq(orb_json_integer(finding, "count", 0), 3);
    cr_expect_eq(orb_json_integer(finding, "offset", 0), 2);
    cr_expect_eq(orb_json_integer(finding, "last_offset", 0), 10);
}

Test(diagnosis, noise_gives_a_short_list_that_counts_everything)
{
    g_autoptr(GString) script = g_string_new("FE 58");
    for (int opcode = 0xD6; opcode < 0xFE; opcode++) {
        g_string_append_printf(script, " FE %02X", opcode);
    }
    json_auto_t *records = script_decode(LK204, script->str);
    json_int_t total = 0;
    size_t findings = 0;
    for (const json_t *finding; (finding = script_record(records, "diagnostic", findings));
         findings++) {
        total += orb_json_integer(finding, "count", 0);
    }
    cr_expect_eq(findings, 13);
    cr_expect_eq(total, 0xFE - 0xD6);
}

Test(diagnosis, silenced_codes_are_counted_apart)
{
    const ScriptOptions options = {MOS, .options.silenced[ORB_CODE_SWALLOWED_PREFIX] = true};
    json_auto_t *records = script_run("FE 56 FE 4B FF", &options);
    const json_t *counts = json_object_get(script_record(records, "summary", 0), "findings");
    cr_expect_null(script_finding(records, "swallowed-prefix"));
    cr_expect_eq(orb_json_integer(counts, "error", -1), 0);
    cr_expect_eq(orb_json_integer(counts, "ignored", -1), 1);
}
