#include "tests/support/binary.h"
#include "tests/support/waveform.h"

#include <criterion/criterion.h>

#define EXPORTS SHARED_CAPTURES "exports/"

Test(saleae, binary_version_1_with_a_gap)
{
    g_autoptr(GString) file = g_string_new(NULL);
    binary_pack(file, "siiq", "<SALEAE>", 1, 0, 2);
    binary_pack(file, "idddqdd", 1, 1e6, -1e-6, 5e-6, 2, 1e-6, 2e-6);
    binary_pack(file, "idddqd", 0, 1e6, 8e-6, 12e-6, 1, 9e-6);
    g_autoptr(Waveform) read = waveform_read(file->str, file->len, NULL);
    cr_assert_str_empty(read->error);
    cr_assert_str_eq(waveform_changes(read, "Channel 0"),
                     "1@-1000 0@1000 1@2000 x@5000 0@8000 1@9000");
    cr_assert_eq(read->now, 13000000);

    for (size_t length = 3; length < file->len; length++) {
        g_autoptr(Waveform) cut = waveform_read(file->str, length, NULL);
        waveform_assert_has(cut->error, "cut short");
    }
    g_autoptr(Waveform) cut = waveform_read(file->str, file->len - 3, NULL);
    cr_assert_str_eq(cut->error, "in: byte 117: the file is cut short");
    waveform_assert_has(waveform_changes(cut, "0"), "x@5000 0@8000");
}

Test(saleae, binary_analog)
{
    g_autoptr(GString) file = g_string_new(NULL);
    binary_pack(file, "siidqqqffff", "<SALEAE>", 0, 1, 1.0, 2000000, 2, 4, 5.0, 0.0, 0.1, 5.0);
    g_autoptr(Waveform) read = waveform_read(file->str, file->len, NULL);
    cr_assert_str_eq(waveform_changes(read, "0"), "1@1000000000 0@1000001000 1@1000003000");
}

Test(saleae, binary_of_another_version_or_with_bad_times)
{
    g_autoptr(GString) file = g_string_new(NULL);
    binary_pack(file, "siiiddqdd", "<SALEAE>", 0, 0, 1, 0.0, 9.0, 2, 2.0, 1.0);
    g_autoptr(Waveform) backwards = waveform_read(file->str, file->len, NULL);
    waveform_assert_has(backwards->error, "byte 60: time runs backwards");
    file->str[8] = 7;
    g_autoptr(Waveform) newer = waveform_read(file->str, file->len, NULL);
    waveform_assert_has(newer->error, "version 7");
    waveform_assert_has(newer->error, "Export Raw Data");
}

Test(saleae, binary_folder_and_both_kinds_of_csv_agree)
{
    waveform_need_captures();
    static const char *const paths[] = {EXPORTS "saleae2-bin", EXPORTS "saleae2-bin/digital_1.bin",
                                        EXPORTS "saleae2-raw/cap1_digital_iso.csv"};
    g_autoptr(Waveform) csv = waveform_read_file(EXPORTS "saleae2-raw/cap1_digital.csv", NULL);
    cr_assert_str_eq(csv->format, "saleae-csv");
    cr_assert(g_str_has_prefix(waveform_changes(csv, "1"), "0@0 1@16460 0@267100"));
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_autoptr(Waveform) other = waveform_read_file(paths[i], NULL);
        cr_assert_str_empty(other->error);
        cr_assert_str_eq(waveform_changes(other, "Channel 0"), waveform_changes(csv, "Channel 0"));
        cr_assert_str_eq(waveform_changes(other, "Channel 1"), waveform_changes(csv, "Channel 1"));
    }
}

/* Runs of 3 and 297 samples from high, then a chunk that restates low and flips after 10. */
static GString *make_sal(int version, int flags)
{
    g_autoptr(GString) channel = g_string_new(NULL);
    binary_pack(channel, "siibdqdhq", "<SALEAE>", version, 100, 1, 1e6, 0, 0.0, flags, 2);
    if (version == 1) {
        binary_pack(channel, "qqqqqqbbbqqqi", 0, 300, 300, 1000000, 1, 3, 2, 0x42, 0x28, 1, 0, 0,
                    1);
        binary_pack(channel, "qqqqqqbbqqqi", 300, 320, 20, 1000000, 1, 2, 9, 9, 1, 0, 0, 0);
    } else {
        binary_pack(channel, "qqhqbbb", 0, 300, 1, 3, 2, 0x42, 0x28);
        binary_pack(channel, "qqhqbb", 300, 320, 0, 2, 9, 9);
    }
    static const char meta[] = "{\"data\": {\"rowsSettings\": [{\"name\": \"LCD\", \"channel\": "
                               "{\"type\": \"Digital\", \"deviceChannel\": 3}}]}}";
    return binary_zip(
        (BinaryEntry[]){{"digital-3.bin", channel->str, channel->len}, {"meta.json", meta, 0}, {0}},
        true);
}

Test(saleae, sal_versions_1_and_2)
{
    for (int version = 1; version <= 2; version++) {
        g_autoptr(GString) sal = make_sal(version, 0);
        g_autoptr(Waveform) read = waveform_read(sal->str, sal->len, NULL);
        cr_assert_str_empty(read->error);
        cr_assert_str_eq(waveform_names(read), "LCD");
        cr_assert_str_eq(waveform_changes(read, "3"), "1@0 0@3000 1@310000");
        cr_assert_eq(read->now, 320);

        g_autoptr(Waveform) cut = waveform_read(sal->str, sal->len - 200, NULL);
        waveform_assert_has(cut->error, "cut short");
        cr_assert_str_eq(waveform_changes(cut, "3"), "1@0 0@3000 1@310000");
    }
}

Test(saleae, an_unknown_sal_is_refused_with_the_way_to_export)
{
    g_autoptr(GString) newer = make_sal(3, 0);
    g_autoptr(Waveform) read = waveform_read(newer->str, newer->len, NULL);
    waveform_assert_has(read->error, "version 3");
    waveform_assert_has(read->error, "Export Raw Data");
    g_autoptr(GString) flagged = make_sal(2, 1);
    g_autoptr(Waveform) variant = waveform_read(flagged->str, flagged->len, NULL);
    waveform_assert_has(variant->error, "variant");
}

Test(saleae, the_real_sal_spans_what_its_meta_json_says)
{
    waveform_need_captures();
    g_autoptr(Waveform) read =
        waveform_read_file(EXPORTS "saleae-sal/uart_counter_115200.sal", NULL);
    cr_assert_str_empty(read->error);
    cr_assert_str_eq(waveform_names(read), "Channel 0");
    cr_assert_float_eq((double)read->now / read->ticks_per_second, 7.616856064, 1e-9);
}
