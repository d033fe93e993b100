#include "tests/support/binary.h"
#include "tests/support/waveform.h"

#include <criterion/criterion.h>
#include <string.h>

#define BYTES(text) text, sizeof(text) - 1

static void assert_raw(const char *data, size_t length, bool is_guess)
{
    g_autoptr(Waveform) read = waveform_read(data, length, NULL);
    cr_assert_str_empty(read->error, "%s: %s", data, read->error);
    cr_assert_str_eq(read->format, "raw", "%s is read as %s", data, read->format);
    cr_assert_eq(read->bytes->len, length);
    cr_assert_arr_eq(read->bytes->data, data, length);
    cr_assert_eq(strstr(read->notes->str, "guess") != NULL, is_guess, "%s", data);
}

static void assert_refused(const char *data, size_t length, const char *cause)
{
    g_autoptr(Waveform) read = waveform_read(data, length, NULL);
    cr_assert_eq(read->bytes->len, 0, "%s is read as %s", data, read->format);
    waveform_assert_has(read->error, cause);
    g_autoptr(Waveform) forced = waveform_read(data, length, &(OrbReadOptions){.format = "RAW"});
    cr_assert_eq(forced->bytes->len, length);
}

Test(raw, takes_any_host_stream)
{
    assert_raw(BYTES("\xFE\x58"), false);
    assert_raw(BYTES("\xFE\xFF\xFE\x58Hello"), false);
    assert_raw(BYTES("\xFF\xFE\x58Hello"), false);
    assert_raw(BYTES("\0\0\xFE\x4E\0\0\x1F\0\x1F\0\x1F\0\x1F"), false);
    assert_raw(BYTES("\xFE\x58"
                     "12,5\n13,6\n14,7\n"),
               false);
    assert_raw(BYTES("Time [s]\xFE\x47\x01\x02"
                     "12.5"),
               false);
}

Test(raw, takes_a_table_of_all_characters_under_any_name)
{
    char data[2 + 190] = "\xFE\x58";
    for (size_t i = 2; i < sizeof data; i++) {
        data[i] = (char)i;
    }
    assert_raw(data, sizeof data, false);
    g_autoptr(OrbInput) input = orb_input_from_memory("misnamed.csv", data, sizeof data, 0);
    g_autoptr(Waveform) read = waveform_new();
    waveform_read_input(read, input, NULL);
    cr_assert_str_eq(read->format, "raw");
}

Test(raw, says_that_a_stream_without_commands_is_a_guess)
{
    assert_raw(BYTES("H"), true);
    assert_raw(BYTES("\xFE"), true);
    assert_raw(BYTES("Hello, world"), true);
    assert_raw(BYTES("Pump station 4\r\nFlow 13.0 l/min\r\nTank 81 %\r\n"), true);
    assert_raw(BYTES("\x7E\x58Hello\x7E\x47\x01\x02"), true);
    assert_raw(BYTES("\xC3\xBE\x58Hello"), true);
}

Test(raw, is_not_the_fate_of_other_files)
{
    assert_refused("", 0, "is empty");
    assert_refused(BYTES("\x1F\x8B\x08\0\0\xFE\x58"), "gzip -dc");
    assert_refused(BYTES("\x89PNG\r\n\x1A\n"), "PNG");
    assert_refused(BYTES("\x7F\x01\x0A"
                         "Data save2\x01"),
                   ".logicdata");
    assert_refused(BYTES("<SALE"), "cut short");
    assert_refused(BYTES("PK\3"), "ZIP");
    assert_refused(BYTES("PK\3\4\x14\0"), "cut short");
    assert_refused(BYTES("name,age,town\nAda,36,London\nAlan,41,Wilmslow\n"), "is a table");
    assert_refused(BYTES("a;b\n1;20\n7;3\n"), "is a table");
    assert_refused(BYTES("#0\n1!\n#10\n0!\n#20\n1!\n"), "VCD");
    assert_refused(BYTES("$timescale 1 n"), "VCD");
    assert_refused(BYTES("{\"format\": 7, \"units\": []}"), "JSON");
    assert_refused(BYTES("\xFF\xFEH\0e\0l\0l\0o\0"), "Unicode text");
}

Test(raw, is_not_the_fate_of_an_archive_that_lost_its_start)
{
    g_autoptr(GString) zip =
        binary_zip((BinaryEntry[]){{"version", "2", 0}, {"metadata", "[global]", 0}, {0}}, true);
    memset(zip->str, 0, 8);
    assert_refused(zip->str, zip->len, "ZIP archive");
}

Test(raw, is_not_the_fate_of_noise_or_bare_samples)
{
    char data[4096];
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (size_t i = 0; i < sizeof data; i++) {
        data[i] = (char)g_rand_int(random);
    }
    for (size_t length = 128; length <= sizeof data; length *= 2) {
        assert_refused(data, length, "random");
    }
    for (size_t i = 0; i < sizeof data; i++) {
        data[i] = (char)(0xFE | i / 52 % 2);
    }
    assert_refused(data, sizeof data, "--input-format binary");
}

Test(raw, takes_the_real_host_streams)
{
    waveform_need_captures();
    g_autoptr(GDir) folder = g_dir_open(SHARED_CAPTURES "hosts", 0, NULL);
    for (const char *name; (name = g_dir_read_name(folder));) {
        g_autofree char *path = g_strconcat(SHARED_CAPTURES "hosts/", name, NULL);
        g_autofree char *data = NULL;
        gsize length;
        cr_assert(g_file_get_contents(path, &data, &length, NULL));
        assert_raw(data, length, false);
    }
}

Test(raw, a_mistyped_format_gets_a_suggestion)
{
    g_autoptr(GError) error = NULL;
    cr_assert_null(orb_format_find("saleae-cvs", &error));
    waveform_assert_has(error->message, "did you mean saleae-csv?");
    cr_assert_null(orb_format_find("vcd:skip=1", NULL));
}
