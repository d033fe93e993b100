#include "decoders/display/state.h"
#include "decoders/support/hex.h"
#include "tests/support/rig.h"

#include <criterion/criterion.h>

static OrbDisplay display_of(const char *model)
{
    OrbDisplay display;
    orb_display_init(&display, orb_model_find(model, NULL), ORB_INTERFACE_SERIAL, NULL);
    return display;
}

Test(display, text_flows_by_each_models_rules)
{
    static const char *const cases[][3] = {
        {"VK162-12", "FE 47 0F 02 'abc'", "              ab|c"},
        {"VK162-12", "FE 52 FE 47 0F 02 'abc'", "c|              ab"},
        {"VK162-12", "FE 44 FE 47 10 01 'a0123456789ABCDEFb'", "               a|b"},
        {"LK204-7T-1U", "FE 44 FE 47 14 01 'ab' FE 47 14 03 'cd'",
         "                   a|d|b                  c|"},
        {"LK204-7T-1U", "FE 47 15 01 'a'", "|a||"},
        {"VK204-25", "FE 44 FE 47 14 01 'abc' 0D 'd'", "d                  a|||"},
        {"VK204-25", "'abc' 08 0A 'd' 0D 'e'", "ab|e||"},
        {"VK204-25", "'abc' 0C 'd' FE 48 FE 4C FE 4C 'e'", "d|||                  e"},
        {"MOS-AL-162A", "", "Matrix Orbital|MOS-AL-162"},
        {"MOS-AL-162A", "FE 58 'a' 08 'b'", "a8b|"},
        {"VK162-12", "FE 7C 02 01 00 07 FE 7C 03 02 01 06", " #1| 4#"},
        {"VK162-12", "FE 3D 01 0B FE 3D 02 10 FE 3D 02 01", "2|70"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        OrbDisplay display = display_of(cases[i][0]);
        rig_apply(&display, cases[i][1]);
        rig_expect_screen(&display, cases[i][2]);
    }
}

Test(display, tells_what_each_token_did)
{
    static const struct {
        const char *script;
        unsigned effects;
    } steps[] = {
        {"'a'", ORB_EFFECT_CHANGED},
        {"FE 48 'a'", 0},
        {"FE 59 01", 0},
        {"FE 91 01", ORB_EFFECT_STORED},
        {"FE 93 01 FE 59 01", ORB_EFFECT_STORED},
        {"FE 93 00 FE 59 04", ORB_EFFECT_INVALID},
        {"FE 47 10 02 'z'", ORB_EFFECT_CHANGED | ORB_EFFECT_SCROLLED},
        {"FE 44 FE 47 10 01 'zz'", ORB_EFFECT_TEXT_LOST},
        {"FE 68", ORB_EFFECT_CHANGED},
        {"FE 68", 0},
        {"FE CA F5 A1 FF", ORB_EFFECT_INVALID},
        {"FE CA F5 A0 80 FE 48 'b'", ORB_EFFECT_LOCKED},
        {"FE CA F5 A0 40 'b'", ORB_EFFECT_CHANGED},
        {"FE 37", ORB_EFFECT_LOCKED},
    };
    OrbDisplay display = display_of("VK162-12");
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        cr_assert_eq(rig_apply(&display, steps[i].script), steps[i].effects, "%s", steps[i].script);
    }
    cr_assert_eq(display.memory_writes, 2);
    orb_display_init(&display, display.model, ORB_INTERFACE_I2C, NULL);
    cr_assert_eq(rig_apply(&display, "FE 39 67"), ORB_EFFECT_UNAVAILABLE);
}

Test(display, a_capture_knows_only_what_it_saw)
{
    OrbDisplay display = display_of("MOS-AL-162A");
    orb_display_forget(&display);
    cr_assert_eq(display.glyph_set, ORB_GLYPHS_UNKNOWN);
    rig_apply(&display, "'tail' FE 47 02 02 'a' 01 FE 57 02 FE 4A");
    rig_expect_screen(&display, "tail| a1");
    uint8_t dots[ORB_GLYPH_ROWS];
    cr_assert_not(orb_display_dots(&display, 3, 2, dots));
    cr_assert_not(orb_display_dots(&display, 1, 2, dots));

    json_auto_t *state = orb_display_state(&display);
    g_autofree char *text = json_dumps(state, JSON_COMPACT);
    cr_assert_str_eq(
        text, "{\"screen\":[\"?? ?? ?? ?? ?? ?? ?? ?? ?? ?? ?? ?? ?? ?? ?? ??\","
              "\"?? 61 01 ?? ?? ?? ?? ?? ?? ?? ?? ?? ?? ?? ?? ??\"],"
              "\"cursor\":{\"column\":4,\"row\":2,\"underline\":true},\"outputs\":{\"2\":true}}");
    orb_screen_drop_guesses(&display.screen);
    rig_expect_screen(&display, "| a1");
}

Test(display, follows_the_glyph_set)
{
    OrbDisplay display = display_of("LK204-7T-1U");
    rig_apply(&display, "FE 73");
    cr_assert_eq(display.glyph_set, ORB_GLYPHS_NARROW_BAR);
    rig_apply(&display, "FE 4E 03 FF 00 00 00 00 00 00 11 03");
    cr_assert_eq(display.glyph_set, ORB_GLYPHS_CUSTOM);
    uint8_t dots[ORB_GLYPH_ROWS];
    cr_assert(orb_display_dots(&display, 1, 1, dots));
    cr_assert_arr_eq(dots, "\x1F\0\0\0\0\0\0\x11", sizeof dots);
    rig_apply(&display, "FE C0 04");
    cr_assert(display.glyph_set == ORB_GLYPHS_BANK && display.glyph_bank == 4);
}

static char *digit_dots(const char *model, const char *script, unsigned digit, unsigned height)
{
    OrbDisplay display = display_of(model);
    g_autofree char *whole = g_strdup_printf("FE 58 %s %02X", script, digit);
    rig_apply(&display, whole);
    GString *shape = g_string_new(NULL);
    for (unsigned row = 1; row <= height; row++) {
        unsigned ink = 0;
        for (unsigned column = 1; column <= ORB_LARGE_DIGIT_WIDTH; column++) {
            uint8_t dots[ORB_GLYPH_ROWS];
            cr_assert(orb_display_dots(&display, column, row, dots));
            for (size_t i = 0; i < sizeof dots; i++) {
                g_string_append_printf(shape, "%02X", dots[i]);
                ink |= dots[i];
            }
        }
        cr_assert_neq(ink, 0, "%s: row %u of %u is blank", model, row, digit);
    }
    return g_string_free(shape, FALSE);
}

Test(display, digits_all_differ_and_have_ink_in_each_row)
{
    static const struct {
        const char *model, *script;
        unsigned height;
    } sets[] = {{"MOS-AL-162A", "FE 6D FE 6F 01 01", 2},
                {"VK162-12", "FE 6D FE 6F 01 01", 2},
                {"VK204-25", "FE 6E FE 23 01", 4}};
    for (size_t i = 0; i < G_N_ELEMENTS(sets); i++) {
        g_autoptr(GHashTable) shapes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
        for (unsigned digit = 0; digit < 10; digit++) {
            cr_assert(g_hash_table_add(
                shapes, digit_dots(sets[i].model, sets[i].script, digit, sets[i].height)));
        }
    }
}

Test(display, real_hosts_leave_their_screens)
{
    static const char *const cases[][3] = {
        {"lcdd-lk204-text.bin", "LK204-7T-1U",
         "Pump station 4|Flow   13.0 l/min|Tank   81 %|State  RUNNING"},
        {"lcdd-mos-type-lcd.bin", "MOS-AL-162A", "Knside  21.5 C|Outside -2.5KCK"},
        {"lcd4linux-vk204.bin", "VK204-25",
         "\xA0G11Backup server|Disk 62 % used|############0|Last run 02:00 OK"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path =
            g_build_filename(ORB_SOURCE_DIR, "../shared/captures/hosts", cases[i][0], NULL);
        g_autofree char *bytes = NULL;
        gsize length;
        if (!g_file_get_contents(path, &bytes, &length, NULL)) {
            cr_skip_test("../shared/captures is absent");
        }
        g_autofree char *script = orb_hex_format((const uint8_t *)bytes, length);
        OrbDisplay display = display_of(cases[i][1]);
        orb_display_forget(&display);
        rig_apply(&display, script);
        rig_expect_screen(&display, cases[i][2]);
    }
}
