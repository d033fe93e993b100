#include "harness/manual/findings.h"

#include "decoders/support/hex.h"

#include <criterion/criterion.h>

enum {
    CAPACITY = 8,
};

static char *join_ids(const OrbFinding *const *findings, size_t count)
{
    GString *ids = g_string_new(NULL);
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(ids, "%s%s", i ? " " : "", findings[i]->id);
    }
    return g_string_free(ids, FALSE);
}

Test(findings, a_command_depends_on_a_finding_only_where_it_matters)
{
    static const char *const cases[][3] = {
        {"VK162-12", "42 05", "display-timer"},
        {"VK162-12", "42 00", ""},
        {"VK162-12", "42", ""},
        {"MOS-AL-162A", "42 05", ""},
        {"VK204-25", "42 64", ""},
        {"VK204-25", "42 65", "vk204-25/two-values/longest-display-timer"},
        {"VK204-25", "47 01 02", ""},
        {"VK204-25", "47 01 03", "vk204-25/geometry/cursor-row"},
        {"VK204-25", "47 03 05", ""},
        {"LK204-7T-1U", "47 01 03", ""},
        {"VK204-25", "17", "vk204-25/forms/fe23-in-7.6"},
        {"VK204-25", "23 01 05", ""},
        {"VK162-12", "59 FF", "vk162-12/default/brightness-in-10.4"},
        {"lk204-7t-1u", "58", ""},
    };
    g_autoptr(OrbFindings) findings = orb_findings_load(NULL, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GByteArray) bytes = g_byte_array_new();
        cr_assert(orb_hex_parse(cases[i][1], bytes));
        const OrbFinding *found[CAPACITY];
        const size_t count =
            orb_findings_for_command(findings, cases[i][0], bytes->data[0], bytes->data + 1,
                                     bytes->len - 1, found, CAPACITY);
        g_autofree char *ids = join_ids(found, count);
        cr_expect_str_eq(ids, cases[i][2], "%s %s: %s", cases[i][0], cases[i][1], ids);
    }
}

Test(findings, no_more_are_stored_than_fit)
{
    static const uint8_t transaction[] = {1, 0, 0, 0};
    g_autoptr(OrbFindings) findings = orb_findings_load(NULL, NULL);
    const OrbFinding *found[CAPACITY];
    for (size_t capacity = 0; capacity <= 2; capacity++) {
        cr_expect_eq(orb_findings_for_command(findings, "VK162-12", 0xC8, transaction,
                                              sizeof transaction, found, capacity),
                     capacity);
    }
}

static void expect_touched(const OrbFindings *findings, OrbVectorBasis vector, const char *expected)
{
    g_autoptr(GPtrArray) touched = orb_findings_for_vector(findings, &vector);
    g_autofree char *ids = join_ids((const OrbFinding *const *)touched->pdata, touched->len);
    cr_expect_str_eq(ids, expected, "%s", ids);
}

Test(findings, a_vector_touches_what_it_asks_tests_or_cites)
{
    const char *const timer[] = {"display-timer", NULL};
    const char *const control_characters[] = {"1.5", NULL};
    const char *const specification[] = {"8.1", NULL};
    const uint8_t display_on = 0x42;
    const uint8_t poll = 0x26;
    const uint8_t wrap_off = 0x44;
    g_autoptr(OrbFindings) findings = orb_findings_load(NULL, NULL);

    expect_touched(findings, (OrbVectorBasis){"VK162-12", NULL, &display_on, 1, timer},
                   "display-timer");
    expect_touched(findings, (OrbVectorBasis){"VK162-12", NULL, &display_on, 1, NULL}, "");
    expect_touched(findings, (OrbVectorBasis){"VK204-25", NULL, &poll, 1, NULL},
                   "vk204-25/poll-unbuffered");
    expect_touched(findings, (OrbVectorBasis){"LK204-7T-1U", NULL, &poll, 1, NULL}, "");
    expect_touched(findings, (OrbVectorBasis){"VK204-25", NULL, &wrap_off, 1, NULL},
                   "vk204-25/wrap-off");
    /* That finding cites this manual too, but only for comparison. */
    expect_touched(findings, (OrbVectorBasis){"LK204-7T-1U", NULL, &wrap_off, 1, NULL}, "");
    expect_touched(findings, (OrbVectorBasis){"VK204-25", control_characters, NULL, 0, NULL},
                   "vk204-25/line-feed-row");
    expect_touched(findings, (OrbVectorBasis){"VK204-25", specification, NULL, 0, NULL}, "");
}
